#include "editor/model/edits/losses.hpp"

#include "editor/model/edits/macros.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::size_t most_named_losses = 4;

Losses all_wires(const Patch& patch) {
  Losses wires;
  for (const Wire& wire : patch.wires)
    wires.push_back(concat("the wire ", to_string(wire.from), " → ", to_string(wire.to)));
  return wires;
}

Losses all_controls(const Patch& patch) {
  std::vector<Endpoint> knobs = patch.expose.value_or(std::vector<Endpoint>());
  for (const Macro& macro : patch.macros) std::ranges::transform(macro.turns, std::back_inserter(knobs), &Turn::knob);
  Losses controls;
  for (const Endpoint& knob : knobs) std::ranges::move(controls_of(patch, knob), std::back_inserter(controls));
  return controls;
}

}  // namespace

std::string text_of(const Diagram& diagram, const Wire& wire) {
  const Wire brief = diagram.shortened(wire);
  return concat(to_string(brief.from), " → ", to_string(brief.to));
}

Losses controls_of(const Patch& patch, const Endpoint& knob) {
  if (const Macro* macro = macro_turning(patch, knob))
    return {concat("the macro ", quote(title_of(*macro)), " on ", to_string(knob))};
  if (!patch.expose || std::ranges::find(*patch.expose, knob) == patch.expose->end()) return {};
  const Control* control = patch.find_control(knob);
  return {
      concat(control == nullptr || control->label.empty() ? to_string(knob) : quote(control->label), " on the panel")};
}

Losses lost_between(const Patch& before, const Patch& after) {
  Losses lost;
  for (Losses (*const list)(const Patch&) : {all_wires, all_controls}) {
    const Losses had = list(before);
    const Losses has = list(after);
    if (has.size() < had.size())
      std::ranges::copy_if(had, std::back_inserter(lost), [&](const std::string& one) { return !contains(has, one); });
  }
  return lost;
}

std::string sentence_of(const Losses& losses) {
  if (losses.empty()) return "";
  Losses named = losses;
  if (named.size() > most_named_losses + 1) {
    named.resize(most_named_losses);
    named.push_back(concat(losses.size() - most_named_losses, " more"));
  }
  return concat("Could not keep ", list_of(named, "and"), ". Undo brings ", losses.size() > 1 ? "them" : "it",
                " back.");
}

}  // namespace patchfuse::editor
