#pragma once

#include "core/graph/graph.hpp"

// What `macros` and `expose` say of knobs.
namespace patchfuse {

/// Checks the macro's name and value.
KnobInfo resolve_macro(const Macro& macro, const Patch& patch, Report& report);
/// Checks the ends against the target's unit and range.
std::optional<Turning> resolve_turn(const Turn& turn, const Parameter& target, Report& report);
/// Gives a knob its stated label and range.
void apply_control(const Control& control, const Parameter& parameter, KnobInfo& knob, Report& report);

/// Checks the id, the colour and the symbols. The reader has seen to the form of those that come from a file.
void check_identity(const Patch& patch, Report& report);

struct TurnedKnob {
  std::uint32_t macro = 0;  ///< Index into `Graph::knobs`.
  Turning turning{};
};

/// Makes the nodes read each of these knobs from its macro, and drops it from `Graph::knobs`.
void hand_to_macros(Graph& graph, const std::map<std::uint32_t, TurnedKnob>& turned);

}  // namespace patchfuse
