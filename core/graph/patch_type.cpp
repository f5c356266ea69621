#include "core/graph/patch_type.hpp"

#include <algorithm>

#include "core/text/identifiers.hpp"
#include "core/text/symbols.hpp"
#include "core/types/quantity.hpp"

namespace patchfuse {
namespace {

std::optional<double> number_in(const std::string& text, const Parameter& parameter) {
  const Parsed<double> parsed = parse_number(text, parameter);
  const double* number = std::get_if<double>(&parsed);
  return number == nullptr ? std::nullopt : std::optional(*number);
}

void refuse_wires(Parameter& parameter, const std::string& why) {
  parameter.refuses_wire = [why](const Settings&) { return why; };
}

std::string wire_refusal(const NodeOutline& node, const Parameter& knob) {
  return knob.refuses_wire ? knob.refuses_wire(node.settings) : "";
}

InnerKnob macro_knob(const Macro& macro, const Outline& outline) {
  InnerKnob knob{{macro.name}, macro.label, macro_parameter()};
  knob.parameter.initial = number_in(macro.value, knob.parameter).value_or(0);
  for (const Turn& turn : macro.turns) {
    const std::optional<std::size_t> index = outline.index_of(turn.knob.node);
    const Parameter* target = index ? outline.nodes()[*index].find_knob(turn.knob.port) : nullptr;
    const std::string refusal = target == nullptr ? "" : wire_refusal(outline.nodes()[*index], *target);
    if (!refusal.empty()) refuse_wires(knob.parameter, concat("it turns ", to_string(turn.knob), ", and ", refusal));
  }
  return knob;
}

InnerKnob exposed_knob(const NodeOutline& node, const Parameter& parameter, const Patch& patch) {
  InnerKnob knob{{node.name(), parameter.name}, "", parameter};
  knob.parameter.initial = node.settings.number(parameter.name);
  knob.parameter.applies = nullptr;
  knob.parameter.condition.clear();
  if (node.written.find(parameter.name) != nullptr) knob.parameter.twin.clear();
  refuse_wires(knob.parameter, wire_refusal(node, parameter));
  const Control* control = patch.expose ? patch.find_control(knob.inside) : nullptr;
  if (control == nullptr) return knob;
  knob.label = control->label;
  if (!control->range) return knob;
  const std::optional<double> from = number_in(control->range->from, parameter);
  const std::optional<double> to = number_in(control->range->to, parameter);
  if (from && to && *from < *to) knob.parameter.usual = UsualRange{*from, *to};
  return knob;
}

void name_parameters(std::vector<InnerKnob>& knobs) {
  Names inside;
  for (const InnerKnob& knob : knobs) inside.push_back(to_string(knob.inside));
  const Names symbols = numbered_symbols(inside);
  Identifiers taken;
  for (const char* common : {"type", "bypass", "oversample"}) taken.reserve(common);
  for (const Parameter& setting : plain_patch_type().parameters) taken.reserve(setting.name);
  std::map<std::string, std::string> given;
  for (std::size_t i = 0; i < knobs.size(); ++i) {
    Parameter& parameter = knobs[i].parameter;
    parameter.name = given[inside[i]] = taken.take(lowercase(symbols[i]));
    if (!parameter.twin.empty()) parameter.twin = given[concat(knobs[i].inside.node, ".", parameter.twin)];
  }
}

}  // namespace

const Parameter& macro_parameter() {
  static const Parameter macro{.name = "value", .help = "A macro: it turns other knobs."};
  return macro;
}

const NodeType& plain_patch_type() {
  static const NodeType type{
      .name = std::string(patch_type_name),
      .category = Category::level,
      .summary = "Runs another patch",
      .help =
          "It has that patch's ports. Its knobs are that patch's macros, and its exposed knobs as NODE_PARAM. Its "
          "'oversample' is for each clipper and shaper inside that does not state its own.",
      .parameters = {{.name = "use",
                      .kind = ParameterKind::text,
                      .help = "A name in this file's 'patches', else a path, else a preset's name."},
                     {.name = "channels",
                      .kind = ParameterKind::choice,
                      .help = "With stereo, a mono patch runs on left and right, with one set of knobs.",
                      .choices = {"mono", "stereo"}},
                     {.name = "antialias",
                      .kind = ParameterKind::choice,
                      .help = "For each node inside that has this setting and does not state it.",
                      .choices = {"false", "true"}}}};
  return type;
}

NodeType patch_type(const UsedPatch& used, bool on_both_sides) {
  NodeType type = plain_patch_type();
  if (!used.patch.name.empty()) type.summary = used.patch.name;
  if (!used.patch.description.empty()) type.help = used.patch.description;
  const bool stereo = used.patch.channels == Channels::stereo;
  if (stereo || on_both_sides)
    std::ranges::reverse(std::ranges::find(type.parameters, "channels", &Parameter::name)->choices);
  for (const InnerKnob& knob : used.knobs) type.parameters.push_back(knob.parameter);
  type.ports = [stereo](const Settings& settings) {
    return stereo || settings.text("channels") == "stereo" ? Ports{{"left", "right"}, {"left", "right"}} : Ports{};
  };
  return type;
}

std::vector<InnerKnob> inner_knobs(const Patch& patch, const Outline& outline) {
  std::vector<InnerKnob> knobs;
  std::set<std::string> turned;
  for (const Macro& macro : patch.macros) {
    knobs.push_back(macro_knob(macro, outline));
    for (const Turn& turn : macro.turns) turned.insert(to_string(turn.knob));
  }
  std::set<std::string> listed;
  for (const Endpoint& knob : patch.expose.value_or(std::vector<Endpoint>())) listed.insert(to_string(knob));
  for (const NodeOutline& node : outline.nodes()) {
    for (const Parameter* parameter : node.all_knobs()) {
      const std::string name = concat(node.name(), ".", parameter->name);
      if (!turned.contains(name) && (!patch.expose || listed.contains(name)))
        knobs.push_back(exposed_knob(node, *parameter, patch));
    }
  }
  name_parameters(knobs);
  return knobs;
}

std::size_t copies_in(const NodeOutline& node) {
  return node.used->patch.channels == Channels::mono ? node.ports.inputs.size() : 1;
}

}  // namespace patchfuse
