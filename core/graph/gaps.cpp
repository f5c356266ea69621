#include "core/graph/gaps.hpp"

#include <algorithm>
#include <cmath>

namespace patchfuse {
namespace {

/// A level falls by more than 100 dB in this many time constants.
constexpr double time_constants = 12;

/// The seconds that a node's knobs of one unit stand for. A wire may take a knob to its slowest.
double seconds_in_knobs(const GraphNode& node, Unit unit) {
  double seconds = 0;
  for (const Parameter* knob : node.all_knobs()) {
    if (knob->unit != unit) continue;
    const bool wired = std::ranges::count(node.links, knob->name, &Link::port) > 0;
    const double stated = node.settings.number(knob->name);
    seconds += unit == Unit::hertz ? 1 / (wired ? knob->minimum : stated) : (wired ? knob->maximum : stated) / 1000;
  }
  return seconds;
}

}  // namespace

Gaps gaps_of(const Graph& graph) {
  bool feeds_back = false;
  bool runs_by_itself = false;
  double turns = 0;
  double recoveries = 0;
  for (const Component& group : graph.heard()) {
    feeds_back = feeds_back || group.cyclic;
    for (const std::size_t member : group.members) {
      const GraphNode& node = graph.nodes[member];
      if (node.type == nullptr || node.bypass) continue;
      runs_by_itself = runs_by_itself || node.ports.inputs.empty();
      if (node.ports.inputs.empty()) turns += seconds_in_knobs(node, Unit::hertz);
      recoveries += seconds_in_knobs(node, Unit::milliseconds);
    }
  }
  return {runs_by_itself ? HUGE_VAL : time_constants * recoveries, feeds_back ? turns + recoveries : 0};
}

}  // namespace patchfuse
