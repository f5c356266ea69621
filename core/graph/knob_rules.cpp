#include "core/graph/knob_rules.hpp"

#include <cmath>

#include "core/graph/patch_type.hpp"
#include "core/ir/program.hpp"
#include "core/patch/endpoints.hpp"
#include "core/patch/identity.hpp"
#include "core/text/symbols.hpp"
#include "core/types/quantity.hpp"

namespace patchfuse {
namespace {

std::optional<double> checked_number(const std::string& text, Location location, const Parameter& parameter,
                                     const Endpoint& knob, Report& report) {
  const Parsed<double> parsed = parse_number(text, parameter);
  if (const double* number = std::get_if<double>(&parsed)) return *number;
  report.error(location, concat(to_string(knob), ": ", std::get<std::string>(parsed)),
               knob.port.empty() ? "" : knob.node);
  return std::nullopt;
}

std::optional<std::pair<double, double>> checked_ends(const Ends& ends, const Parameter& parameter,
                                                      const Endpoint& knob, Report& report) {
  const std::optional<double> from = checked_number(ends.from, ends.from_location, parameter, knob, report);
  const std::optional<double> to = checked_number(ends.to, ends.to_location, parameter, knob, report);
  if (!from || !to) return std::nullopt;
  return std::pair(*from, *to);
}

double starting_value(const GraphNode& node, const std::string& port, const std::vector<KnobInfo>& knobs) {
  const auto turning = node.turnings.find(port);
  if (turning == node.turnings.end()) return knobs[node.knobs.at(port)].initial;
  return Program::constant_of(turning->second.at(starting_value(node, macro_port(port), knobs))).value_or(0);
}

}  // namespace

Signal Turning::at(Signal macro) const {
  const Signal value = logarithmic ? from * exp(std::log(to / from) * macro) : from + (to - from) * macro;
  return clamp(value, std::min(from, to), std::max(from, to));  // Rounding must not leave the knob's range.
}

KnobInfo resolve_macro(const Macro& macro, const Patch& patch, Report& report) {
  if (const std::optional<std::string> fault = fault_in_macro_name(macro.name)) report.error(macro.location, *fault);
  if (std::ranges::count(patch.macros, macro.name, &Macro::name) > 1)
    report.error(macro.location, concat("two macros are called ", quote(macro.name), "; rename one"));
  KnobInfo knob{.name = macro.name, .label = macro.label, .symbol = macro.symbol};
  if (!macro.value.empty())
    knob.initial =
        checked_number(macro.value, macro.value_location, macro_parameter(), {macro.name}, report).value_or(0);
  return knob;
}

std::optional<Turning> resolve_turn(const Turn& turn, const Parameter& target, Report& report) {
  const std::optional<std::pair<double, double>> ends = checked_ends(turn.ends, target, turn.knob, report);
  if (!ends) return std::nullopt;
  const auto [from, to] = *ends;
  return Turning{from, to, target.taper == Taper::logarithmic && from > 0 && to > 0};
}

void apply_control(const Control& control, const Parameter& parameter, KnobInfo& knob, Report& report) {
  if (!control.label.empty()) knob.label = control.label;
  if (!control.symbol.empty()) knob.symbol = control.symbol;
  if (!control.range) return;
  const std::optional<std::pair<double, double>> ends = checked_ends(*control.range, parameter, control.knob, report);
  if (!ends) return;
  if (ends->first >= ends->second) {
    return report.error(control.range->from_location,
                        concat(knob.name, ": a range goes from its low end to a higher one"), control.knob.node);
  }
  knob.usual = {std::min(ends->first, knob.initial), std::max(ends->second, knob.initial)};
}

void check_identity(const Patch& patch, Report& report) {
  for (const std::optional<std::string>& fault : {fault_in_id(patch.id), fault_in_colour(patch.colour)}) {
    if (fault) report.error({}, *fault);
  }
  std::map<std::string, std::string> owners;
  const auto check = [&](const std::string& symbol, const std::string& knob, Location location) {
    if (symbol.empty()) return;
    if (const std::optional<std::string> fault = fault_in_symbol(symbol)) report.error(location, *fault);
    const std::string& owner = owners.emplace(symbol, knob).first->second;
    if (owner != knob)
      report.error(location, concat(owner, " and ", knob, " both have the symbol ", quote(symbol), "; change one"));
  };
  for (const Macro& macro : patch.macros) check(macro.symbol, macro.name, macro.location);
  for (const Endpoint& knob : patch.expose.value_or(std::vector<Endpoint>())) {
    if (const Control* control = patch.find_control(knob)) check(control->symbol, to_string(knob), knob.location);
  }
}

void hand_to_macros(Graph& graph, const std::map<std::uint32_t, TurnedKnob>& turned) {
  if (turned.empty()) return;
  std::vector<KnobInfo> kept;
  std::vector<std::uint32_t> new_index;
  for (std::uint32_t index = 0; index < graph.knobs.size(); ++index) {
    const auto found = turned.find(index);
    // Macros come first, so they keep their indices.
    new_index.push_back(found == turned.end() ? static_cast<std::uint32_t>(kept.size()) : found->second.macro);
    if (found == turned.end()) kept.push_back(std::move(graph.knobs[index]));
  }
  graph.knobs = std::move(kept);
  for (GraphNode& node : graph.nodes) {
    for (const auto& [port, index] : std::exchange(node.knobs, {})) {
      node.knobs[port] = new_index[index];
      const auto found = turned.find(index);
      if (found == turned.end() || !node.turnings.emplace(port, found->second.turning).second) continue;
      node.knobs[macro_port(port)] = found->second.macro;
    }
    // A node's warnings go by its settings.
    for (const auto& [port, turning] : node.turnings)
      node.settings.set(port, {starting_value(node, port, graph.knobs)});
  }
}

}  // namespace patchfuse
