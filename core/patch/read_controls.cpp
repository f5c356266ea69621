#include "core/patch/read_controls.hpp"

#include "core/patch/comments.hpp"
#include "core/patch/patch_file.hpp"
#include "core/text/symbols.hpp"

namespace patchfuse {

void ControlsReader::read_macros(const Entry& section) {
  if (section.value->items.size() > 2 * limits::macros)
    fail(section.location, concat("the patch has more macros than the limit of ", limits::macros));
  for (const Entry& entry : entries(*section.value, KeyCase::kept, "'macros'"))
    patch_.macros.push_back(read_macro(entry));
}

Macro ControlsReader::read_macro(const Entry& entry) {
  Macro macro{.name = entry.key, .location = entry.location, .value_location = entry.location};
  lines_.emplace(entry.location.line, comment_key(macro));
  const std::string what = concat("macro ", quote(entry.key), ", as in {value: 50%, turns: {drive.amount: [1, 16]}},");
  for (const Entry& field : entries(*entry.value, KeyCase::ignored, what)) {
    lines_.emplace(field.location.line, concat(comment_key(macro), "/", field.key));
    if (field.key == "label") {
      macro.label = optional_text(field);
    } else if (field.key == "symbol") {
      macro.symbol = checked_text(field, fault_in_symbol);
    } else if (field.key == "value") {
      macro.value = scalar(field).value_or("");
      macro.value_location = field.value->location;
    } else if (field.key == "turns") {
      read_turns(field, macro);
    } else {
      report_key(field, macro_keys());
    }
  }
  return macro;
}

void ControlsReader::read_turns(const Entry& section, Macro& macro) {
  for (const Entry& entry : entries(*section.value, KeyCase::kept, "'turns', as in drive.amount: [1, 16],")) {
    const std::optional<Ends> ends = read_ends(entry);
    if (!ends) continue;
    macro.turns.push_back({parser_.endpoint(entry.key, entry.location), *ends});
    lines_.emplace(entry.location.line, comment_key(macro, macro.turns.back()));
  }
}

void ControlsReader::read_expose(const Entry& section) {
  std::vector<Endpoint> knobs;
  for (const YamlItem& item : list(section, "[drive.amount, mix.mix]")) {
    if (item.kind != Kind::map) {
      knobs.push_back(parser_.endpoint(item.text, item.location));
    } else if (const std::optional<Control> control = read_control(item)) {
      knobs.push_back(control->knob);
      if (!control->states_nothing()) patch_.controls.push_back(*control);
    }
  }
  // A list of bare knobs is saved in one line where it fits, so its comments belong to the whole.
  if (!patch_.controls.empty()) {
    for (const Endpoint& knob : knobs) lines_.emplace(knob.location.line, comment_key(knob));
  }
  patch_.expose = std::move(knobs);
}

std::optional<Control> ControlsReader::read_control(const YamlItem& item) {
  Control control;
  for (const Entry& field : entries(item, KeyCase::ignored, "an entry of 'expose'")) {
    if (field.key == "knob") {
      control.knob = parser_.endpoint(scalar(field).value_or(""), field.value->location);
    } else if (field.key == "label") {
      control.label = optional_text(field);
    } else if (field.key == "symbol") {
      control.symbol = checked_text(field, fault_in_symbol);
    } else if (field.key == "range") {
      control.range = read_ends(field);
    } else {
      report_key(field, control_keys());
    }
  }
  if (!control.knob.node.empty()) return control;
  report_.error(item.location, "this entry names no knob; write it as {knob: drive.amount, label: Drive}");
  return std::nullopt;
}

std::optional<Ends> ControlsReader::read_ends(const Entry& entry) {
  const std::vector<YamlItem>& ends = entry.value->items;
  if (entry.value->kind == Kind::list && ends.size() == 2 && ends[0].kind == Kind::scalar &&
      ends[1].kind == Kind::scalar)
    return Ends{ends[0].text, ends[1].text, ends[0].location, ends[1].location};
  report_.error(entry.location, concat(quote(entry.key), " takes two ends, such as [1, 16] or [800 Hz, 2.5 kHz]"));
  return std::nullopt;
}

void ControlsReader::report_key(const Entry& entry, const Names& known) {
  const std::string hint =
      entry.value->kind == Kind::empty ? "; put a value with commas in quotes" : suggestion(entry.key, known);
  report_.error(entry.location, concat("unknown key ", quote(entry.key), hint));
}

}  // namespace patchfuse
