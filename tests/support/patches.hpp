#pragma once

#include "tests/support/signals.hpp"

namespace patchfuse::test {

/// The node `n` with its default settings, then with each other choice and each end of each whole-number setting.
std::vector<Node> variants_of(const NodeType& type);
/// A stereo patch that feeds all the node's inputs and hears all its outputs, each at its own level.
Patch wired_up(const Node& node);

/// Words from the one error that `check` must give for such a change to a node, or an empty string if it must give
/// none. The sweeps leave out these cases and no others, so a new type that refuses either must be added to them.
std::string refusal_of_knob_wire(const Node& node);
std::string refusal_of_oversampling(const Node& node);
/// Whether `check` takes the patch. Throws unless that is as `refusal` says.
bool is_taken(const Patch& patch, const std::string& refusal);

/// Nodes and wires alone: any types and values, drawn from the registry's descriptions, with modulation, feedback,
/// mixed oversampling, bypass, side-chains and stereo.
Patch random_patch(unsigned seed, unsigned most_nodes = 8);
/// The same with all else that a file can say, and with other patches inside it. The files that it names go in
/// `folder`.
Patch random_whole_patch(unsigned seed, const std::filesystem::path& folder);

/// Its names would break or collide in C++ and Turtle, if they were pasted in.
Patch oddly_named();

/// A value well inside the knob's range and near its default, where the node is well conditioned.
double nudged(const KnobInfo& knob);

}  // namespace patchfuse::test
