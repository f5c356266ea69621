#pragma once

#include "core/graph/graph.hpp"

// One program over several channels. It is all done on the graph, so that what passes between channels is aligned and
// resampled as any wire is.
namespace patchfuse {

/// Whether it is a mono patch whose channels are linked or differ, so that each cannot run by itself.
bool needs_channels_together(const Graph& graph);

/// A mono patch with a twin of every node for each channel, and as many ports on `in` and `out`. Twins share knobs.
Graph spread_over(const Graph& graph, std::size_t channels);

/// In a stereo patch, a node with no twin that is heard only on the right is on channel 1.
void find_right_side(Graph& graph);

/// In a stereo patch, warns of each node that is told to link its channels, but has only one.
void check_links(const Graph& graph, Report& report);

/// Sets `channels_in_use` on each heard node whose work depends on its channel.
void find_channels_in_use(Graph& graph);

/// Wires the inputs of all its twins into each linked node, at `linked_port`. Reports a cycle that this closes.
void link_twins(Graph& graph, Report& report);

/// Instead of twins, gives each linked node of a mono patch so many voices to join. False, with no change, if some
/// node's work depends on its channel, or a linked one is in feedback, where no insert can be.
bool join_voices(Graph& graph, std::size_t channels);

/// Where a linked node has an input of one of its twins, who are counted from 0.
std::string linked_port(std::string_view port, std::size_t twin);

}  // namespace patchfuse
