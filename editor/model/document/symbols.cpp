#include "editor/model/document/symbols.hpp"

#include <ranges>

#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "jit/cpp/class_names.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// In the order of an export.
std::vector<Endpoint> controls_in(const Patch& patch) {
  std::vector<Endpoint> controls;
  for (const InnerKnob& knob : inner_knobs(patch, Outline(patch, node_types()))) controls.push_back(knob.inside);
  return controls;
}

Names symbols_for(const Patch& patch, const std::vector<Endpoint>& controls) {
  std::vector<KnobInfo> knobs;
  knobs.reserve(controls.size());
  for (const Endpoint& control : controls)
    knobs.push_back({.name = to_string(control), .symbol = stated_symbol(patch, control)});
  return param_names(knobs);
}

/// Those that the patch would offer if it had no `expose` list.
std::vector<Endpoint> free_knobs(Patch patch) {
  patch.expose.reset();
  return exposed_knobs(patch, Diagram(patch));
}

bool lists_every_knob(const Patch& patch) {
  return patch.expose && std::ranges::is_permutation(*patch.expose, free_knobs(patch));
}

bool lists_a_symbol(const Patch& patch) {
  return std::ranges::any_of(patch.controls, [](const Control& control) { return !control.symbol.empty(); });
}

/// Only a list can state a knob's symbol. One that may be there for that alone must not hide the knobs that come later.
void offer_new_knobs(const Patch& before, Patch& after) {
  if (!after.expose || !lists_a_symbol(before) || !lists_every_knob(before)) return;
  // What an ungrouped patch hid stays hidden.
  const auto is_dissolved = [&after](const Node& node) {
    return !use_of(node).empty() && after.find(node.name) == nullptr;
  };
  if (std::ranges::any_of(before.nodes, is_dissolved)) return;
  for (const Endpoint& knob : free_knobs(after)) {
    if (std::ranges::find(*before.expose, knob) == before.expose->end()) set_exposed(after, knob, true);
  }
}

void drop_needless_list(const Patch& before, Patch& after) {
  const auto is_on_the_list = [](const std::string& key) { return key.starts_with("expose"); };
  if (lists_a_symbol(before) && std::ranges::all_of(after.controls, &Control::states_nothing) &&
      std::ranges::none_of(std::views::keys(after.comments), is_on_the_list) && lists_every_knob(after)) {
    after.expose.reset();
    after.controls.clear();
  }
}

struct Kept {
  Endpoint was;
  std::string symbol;
};

/// By their new names.
std::map<std::string, Kept> kept_controls(const Patch& before, const KnobMoves& moves) {
  const std::vector<Endpoint> controls = controls_in(before);
  const Names symbols = symbols_for(before, controls);
  std::map<std::string, Kept> kept;
  for (std::size_t i = 0; i < controls.size(); ++i) {
    const KnobMoves::const_iterator move = moves.find(to_string(controls[i]));
    if (move == moves.end()) {
      kept.emplace(to_string(controls[i]), Kept{controls[i], symbols[i]});
    } else if (const std::optional<Endpoint>& now = move->second) {
      kept[to_string(*now)] = {controls[i], symbols[i]};
    }
  }
  return kept;
}

}  // namespace

std::map<std::string, std::string> symbols_of(const Patch& patch) {
  std::map<std::string, std::string> symbols;
  for (const auto& [name, control] : kept_controls(patch, {})) symbols[name] = control.symbol;
  return symbols;
}

std::string stated_symbol(const Patch& patch, const Endpoint& control) {
  if (control.port.empty()) {
    const Macro* macro = patch.find_macro(control.node);
    return macro == nullptr ? "" : macro->symbol;
  }
  const Control* entry = patch.find_control(control);
  return entry == nullptr ? "" : entry->symbol;
}

void state_symbol(Patch& patch, const Endpoint& control, const std::string& symbol) {
  if (symbol == stated_symbol(patch, control)) return;
  (control.port.empty() ? macro_called(patch, control.node).symbol : control_of(patch, control).symbol) = symbol;
}

void keep_symbols(const Patch& before, Patch& after, const KnobMoves& moves, const Symbols& known) {
  offer_new_knobs(before, after);
  const std::map<std::string, Kept> kept = kept_controls(before, moves);
  const std::vector<Endpoint> controls = controls_in(after);
  Names wanted(controls.size());  // Empty where any will do.
  std::vector<Endpoint> newcomers;
  Symbols taken;
  for (std::size_t i = 0; i < controls.size(); ++i) {
    const std::map<std::string, Kept>::const_iterator found = kept.find(to_string(controls[i]));
    if (found == kept.end()) {
      newcomers.push_back(controls[i]);
      continue;
    }
    const Kept& old = found->second;
    const std::string stated = stated_symbol(before, old.was);
    if (old.was == controls[i] && stated != stated_symbol(after, controls[i])) continue;  // The edit is of the symbol.
    taken.insert(old.symbol);
    if (known.contains(old.symbol) || !stated.empty()) wanted[i] = old.symbol;
    if (old.was != controls[i]) state_symbol(after, controls[i], "");
  }
  for (const Endpoint& control : newcomers) {
    if (!taken.insert(stated_symbol(after, control)).second) state_symbol(after, control, "");
  }
  // To state one symbol can push aside a control whose name gave the same, so it goes round until none is new.
  for (bool stated_more = true; std::exchange(stated_more, false);) {
    const Names symbols = symbols_for(after, controls);
    for (std::size_t i = 0; i < controls.size(); ++i) {
      if (wanted[i].empty() || wanted[i] == symbols[i]) continue;
      state_symbol(after, controls[i], std::exchange(wanted[i], ""));
      stated_more = true;
    }
  }
  drop_needless_list(before, after);
}

}  // namespace patchfuse::editor
