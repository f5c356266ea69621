#pragma once

#include "core/graph/graph.hpp"
#include "core/lower/phase_walk.hpp"

namespace patchfuse {

/// Where a node lies in a program, for code that people read.
struct BuiltNode {
  std::uint32_t origin;
  GraphNode node;
  ValueId first;  ///< Earlier values of its origin gather its wires.
  ValueId end;
  std::vector<Phases> outputs;
};

struct LowerOptions {
  std::optional<double> sample_rate{};      ///< If absent, the program works at any rate.
  int oversample = 1;                       ///< For each clipper and shaper that does not state its own.
  bool exposed_knobs_only = false;          ///< Makes the other knobs constants.
  bool offline = false;                     ///< Latency costs nothing.
  int channels = 1;                         ///< A mono patch becomes one program for so many.
  bool antialias = false;                   ///< For each curve that does not state its own.
  std::vector<BuiltNode>* built = nullptr;  ///< If set, each node is added to it.
  /// Lets those channels stay one channel's program, where links are all that joins them. Only the engine runs that.
  bool may_join_voices = false;
  Rolling rolling = rolling_for_speed;
  /// Keeps the nodes' probes, as "node.probe". A node that has no outputs is then built too.
  bool probes = false;
};

/// Turns a sound graph into signal IR, with its paths aligned and its resamplers spelt out.
std::unique_ptr<Program> lower(const Graph& graph, const LowerOptions& options, Report& report);

}  // namespace patchfuse
