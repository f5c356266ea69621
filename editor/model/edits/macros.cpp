#include "editor/model/edits/macros.hpp"

#include <cmath>

#include "core/patch/comments.hpp"
#include "core/patch/endpoints.hpp"
#include "editor/model/edits/exposed.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::string_view made_up_stem = "macro_";

std::string name_for(const std::string& label) {
  return replace_all(replace_all(replace_all(lowercase(trim(label)), " ", "_"), ".", "_"), "=", "_");
}

Ends& ends_to_change(Patch& patch, const Endpoint& knob) {
  const Macro* macro = macro_turning(patch, knob);
  if (macro == nullptr) throw Error(concat("no macro turns ", quote(to_string(knob))));
  return std::ranges::find(macro_called(patch, macro->name).turns, knob, &Turn::knob)->ends;
}

std::optional<std::string> fault_in_name(const Patch& patch, const std::string& name) {
  if (std::optional<std::string> fault = fault_in_macro_name(name)) return fault;
  const auto is_same = [&](const Macro& other) { return lowercase(other.name) == lowercase(name); };
  if (std::ranges::any_of(patch.macros, is_same)) return concat("there is already a macro called ", quote(name));
  return std::nullopt;
}

/// The part of a dial that a macro can cross, as a sweep that stands at the knob's value.
Sweep whole_dial(const Parameter& knob, UsualRange range, double value) {
  // Ends that both came out above 0 would bend a straight sweep, so a logarithmic one stays above 0 if it can.
  if (knob.taper == Taper::logarithmic && range.minimum <= 0 && value > 0) range.minimum = value / 100;
  Sweep dial{"", &knob, range.minimum, range.maximum, "", 0};
  dial.share = dial.share_for(value);
  return dial;
}

Ends ends_between(const Sweep& dial, double from, double to, std::string_view style) {
  const auto text_at = [&](double share) {
    Sweep moved = dial;
    moved.share = std::clamp(share, 0.0, 1.0);
    return value_text(*dial.knob, moved.value(), style, Digits::fine);
  };
  return {text_at(from), text_at(to)};
}

// With the knob at p on its dial and the macro at v, the ends are p - v·s and p + (1 - v)·s. The slope s is the
// steepest that keeps both on the dial. It falls only where a rising one would leave the knob hardly any travel.
Ends ends_through(const Sweep& dial, double macro, std::string_view style) {
  const auto slope_within = [macro](double below, double above) {
    return std::min(macro > 0 ? below / macro : 1, macro < 1 ? above / (1 - macro) : 1);
  };
  const double rising = slope_within(dial.share, 1 - dial.share);
  const double falling = slope_within(1 - dial.share, dial.share);
  const double slope = rising < 0.05 && falling > rising ? -falling : rising;
  return ends_between(dial, dial.share - macro * slope, dial.share + (1 - macro) * slope, style);
}

/// A knob as it stands before it joins a macro.
struct Joiner {
  Joiner(const Patch& patch, const Endpoint& at) : diagram(patch) {
    const auto [face, knob] = diagram.knob_at(at);
    dial = whole_dial(knob, exposed_range(patch, face, knob), face.settings.number(knob.name));
    style = shown_value(face, knob);
  }

  Diagram diagram;  ///< It may own the knob's description.
  Sweep dial{};
  std::string style;
};

/// A knob with no value of its own starts at its twin's, which is about to change.
void hold_twins(Patch& patch, const Face& face, const std::string& knob) {
  Node& node = *patch.find(face.name());
  for (const Parameter* other : face.all_knobs()) {
    if (other->twin == knob && node.find(other->name) == nullptr && face.find_sweep(other->name) == nullptr)
      node.set(other->name, value_text(*other, face.settings.number(other->name), "", Digits::fine));
  }
}

/// Writes into their nodes the values that macros now give these knobs.
void hold_swept_values(Patch& patch, const std::function<bool(const Endpoint&)>& is_held) {
  for (const Diagram diagram(patch); const Face& face : diagram.faces) {
    for (const Sweep& sweep : face.sweeps) {
      const std::string& knob = sweep.knob->name;
      if (!is_held({face.name(), knob})) continue;
      hold_twins(patch, face, knob);
      patch.find(face.name())->set(knob, value_text(*sweep.knob, sweep.value(), sweep.style, Digits::fine));
    }
  }
}

void join_macro(Patch& patch, const Endpoint& knob, const std::string& macro, Ends ends) {
  hold_twins(patch, *Diagram(patch).find(knob.node), knob.port);
  forget_knobs(patch, [&](const Endpoint& other) { return other == knob; });
  patch.find(knob.node)->erase(knob.port);
  macro_called(patch, macro).turns.push_back({knob, std::move(ends)});
}

}  // namespace

std::string title_of(const Macro& macro) { return macro.label.empty() ? macro.name : macro.label; }

Macro& macro_called(Patch& patch, const std::string& name) {
  const auto found = std::ranges::find(patch.macros, name, &Macro::name);
  if (found == patch.macros.end()) throw Error(concat("there is no macro called ", quote(name)));
  return *found;
}

const Macro* macro_turning(const Patch& patch, const Endpoint& knob) {
  const auto found = std::ranges::find_if(patch.macros, [&](const Macro& macro) {
    return std::ranges::find(macro.turns, knob, &Turn::knob) != macro.turns.end();
  });
  return found == patch.macros.end() ? nullptr : &*found;
}

const Ends* ends_of(const Patch& patch, const Endpoint& knob) {
  const Macro* macro = macro_turning(patch, knob);
  return macro == nullptr ? nullptr : &std::ranges::find(macro->turns, knob, &Turn::knob)->ends;
}

std::string free_macro_name(const Patch& patch, const std::string& wanted) {
  if (patch.macros.size() >= limits::macros) throw Error(concat("a patch holds at most ", limits::macros, " macros"));
  std::string name = wanted;
  for (int number = 1; fault_in_name(patch, name); ++number) name = concat(made_up_stem, number);
  return name;
}

std::string add_macro(Patch& patch, const Endpoint& knob) {
  const Joiner joiner(patch, knob);
  const Control* control = patch.find_control(knob);
  const auto [face, described] = joiner.diagram.knob_at(knob);
  std::string label = title_of(face, described) == knob.port ? "" : title_of(face, described);
  if (control != nullptr && !control->label.empty()) label = control->label;
  std::string name = free_macro_name(patch, name_for(label));
  patch.macros.push_back({name, label, value_text(macro_parameter(), joiner.dial.share, "%", Digits::fine)});
  join_macro(patch, knob, name, ends_between(joiner.dial, 0, 1, joiner.style));
  return name;
}

void add_to_macro(Patch& patch, const Endpoint& knob, const std::string& macro) {
  if (macro_turning(patch, knob) == &macro_called(patch, macro)) return;
  const Joiner joiner(patch, knob);
  join_macro(patch, knob, macro, ends_through(joiner.dial, share_of(macro_called(patch, macro)), joiner.style));
}

void take_out_of_macro(Patch& patch, const Endpoint& knob) {
  const auto is_it = [&](const Endpoint& other) { return other == knob; };
  hold_swept_values(patch, is_it);
  forget_knobs(patch, is_it);
}

void remove_macro(Patch& patch, const std::string& macro) {
  const std::vector<Turn> turns = macro_called(patch, macro).turns;
  hold_swept_values(patch,
                    [&](const Endpoint& knob) { return std::ranges::find(turns, knob, &Turn::knob) != turns.end(); });
  std::erase_if(patch.macros, [&](const Macro& other) { return other.name == macro; });
}

void rename_macro(Patch& patch, const std::string& macro, const std::string& new_name) {
  Macro& renamed = macro_called(patch, macro);
  const std::string old_key = comment_key(renamed);
  renamed.name.clear();  // So that it may change its letter case.
  if (const std::optional<std::string> fault = fault_in_name(patch, new_name)) throw Error(*fault);
  renamed.name = new_name;
  for (const auto& [key, comment] : std::map(patch.comments)) {
    if (key == old_key || key.starts_with(old_key + "/"))
      move_comment(patch, key, comment_key(renamed) + key.substr(old_key.size()));
  }
}

void label_macro(Patch& patch, const std::string& macro, const std::string& label) {
  macro_called(patch, macro).label = label;
}

std::string name_after_label(const Patch& patch, const Macro& macro, const std::string& label) {
  const bool is_numbered =
      macro.name.starts_with(made_up_stem) && std::ranges::all_of(macro.name.substr(made_up_stem.size()), is_digit);
  const std::string stem = name_for(label);
  if ((!is_numbered && macro.name != name_for(macro.label)) || stem == macro.name || fault_in_macro_name(stem))
    return macro.name;
  std::string name = stem;
  for (int number = 2; fault_in_name(patch, name); ++number) name = concat(stem, "_", number);
  return name;
}

void set_macro_value(Patch& patch, const std::string& macro, const std::string& value) {
  macro_called(patch, macro).value = value;
}

void set_end(Patch& patch, const Endpoint& knob, End end, const std::string& value) {
  text_of(ends_to_change(patch, knob), end) = value;
}

void reverse_ends(Patch& patch, const Endpoint& knob) {
  Ends& ends = ends_to_change(patch, knob);
  std::swap(ends.from, ends.to);
}

void forget_knobs(Patch& patch, const std::function<bool(const Endpoint&)>& is_lost) {
  if (patch.expose) std::erase_if(*patch.expose, is_lost);
  std::erase_if(patch.controls, [&](const Control& control) { return is_lost(control.knob); });
  const auto is_lost_turn = [&](const Turn& turn) { return is_lost(turn.knob); };
  std::erase_if(patch.macros, [&](const Macro& macro) {
    return !macro.turns.empty() && std::ranges::all_of(macro.turns, is_lost_turn);
  });
  for (Macro& macro : patch.macros) std::erase_if(macro.turns, is_lost_turn);
}

void refit_ranges(Patch& patch, const std::string& node) {
  const Diagram diagram(patch);
  const auto misfits = [&](const Endpoint& at, const Ends& ends) {
    const Parameter* knob = at.node == node ? diagram.find(node)->find_knob(at.port) : nullptr;
    return knob != nullptr && !(fits(*knob, ends.from) && fits(*knob, ends.to));
  };
  for (Control& control : patch.controls) {
    if (control.range && misfits(control.knob, *control.range)) control.range.reset();
  }
  for (Macro& macro : patch.macros) {
    for (Turn& turn : macro.turns) {
      if (!misfits(turn.knob, turn.ends)) continue;
      const Joiner joiner(patch, turn.knob);
      turn.ends = ends_through(joiner.dial, share_of(macro), joiner.style);
    }
  }
}

void rename_in_controls(Patch& patch, const std::string& node, const std::string& new_name) {
  const auto follow = [&](Endpoint& knob, const auto& key) {
    const std::string old_key = key();
    if (knob.node == node) knob.node = new_name;
    move_comment(patch, old_key, key());
  };
  for (Macro& macro : patch.macros) {
    for (Turn& turn : macro.turns) follow(turn.knob, [&] { return comment_key(macro, turn); });
  }
  for (Control& control : patch.controls) follow(control.knob, [&] { return comment_key(control.knob); });
  if (!patch.expose) return;
  for (Endpoint& knob : *patch.expose) follow(knob, [&] { return comment_key(knob); });
}

}  // namespace patchfuse::editor
