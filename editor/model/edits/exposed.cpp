#include "editor/model/edits/exposed.hpp"

#include "core/types/usual_range.hpp"
#include "editor/model/edits/macros.hpp"

namespace patchfuse::editor {
namespace {

Ends usual_ends(const Face& face, const Parameter& knob) {
  const UsualRange usual = usual_range(knob, face.settings.number(knob.name));
  const std::string style = shown_value(face, knob);
  return {value_text(knob, usual.minimum, style), value_text(knob, usual.maximum, style)};
}

}  // namespace

std::vector<Endpoint> exposed_knobs(const Patch& patch, const Diagram& diagram) {
  std::vector<Endpoint> knobs;
  if (patch.expose) {
    std::ranges::copy_if(*patch.expose, std::back_inserter(knobs),
                         [&](const Endpoint& knob) { return diagram.has_knob(knob); });
    return knobs;
  }
  for (const Face& face : diagram.faces) {
    for (const Parameter* knob : face.all_knobs()) {
      if (macro_turning(patch, {face.name(), knob->name}) == nullptr) knobs.push_back({face.name(), knob->name});
    }
  }
  return knobs;
}

bool is_exposed(const Patch& patch, const Endpoint& knob) {
  if (!patch.expose) return macro_turning(patch, knob) == nullptr;
  return std::ranges::find(*patch.expose, knob) != patch.expose->end();
}

void set_exposed(Patch& patch, const Endpoint& knob, bool exposed) {
  if (const Macro* macro = macro_turning(patch, knob); macro != nullptr && exposed)
    throw Error(concat("the macro ", quote(title_of(*macro)), " turns this knob, and is offered in its place"));
  if (!patch.expose) patch.expose = exposed_knobs(patch, Diagram(patch));
  if (exposed == is_exposed(patch, knob)) return;
  if (exposed) return patch.expose->push_back(knob);
  std::erase(*patch.expose, knob);
  std::erase_if(patch.controls, [&](const Control& control) { return control.knob == knob; });
}

Control& control_of(Patch& patch, const Endpoint& knob) {
  set_exposed(patch, knob, true);
  const auto found = std::ranges::find(patch.controls, knob, &Control::knob);
  return found != patch.controls.end() ? *found : patch.controls.emplace_back(Control{knob});
}

std::string exposed_label(const Patch& patch, const Face& face, const Parameter& knob) {
  const Control* control = patch.find_control({face.name(), knob.name});
  if (control != nullptr && !control->label.empty()) return control->label;
  std::string label = concat(face.name(), " ", title_of(face, knob));
  if (knob.name == face.role().level || knob.name == face.role().blend) label = face.name();
  if (title_of(face, knob).ends_with(face.name())) label = title_of(face, knob);
  return replace_all(label, "_", " ");
}

void label_exposed(Patch& patch, const Endpoint& knob, const std::string& label) {
  control_of(patch, knob).label = label;
}

UsualRange exposed_range(const Patch& patch, const Face& face, const Parameter& knob) {
  const double value = face.settings.number(knob.name);
  const Control* control = patch.find_control({face.name(), knob.name});
  if (control == nullptr || !control->range) return usual_range(knob, value);
  const double from = number_in(knob, control->range->from).value_or(value);
  const double to = number_in(knob, control->range->to).value_or(value);
  return {std::min({from, to, value}), std::max({from, to, value})};
}

Ends exposed_ends(const Patch& patch, const Face& face, const Parameter& knob) {
  const Control* control = patch.find_control({face.name(), knob.name});
  return control != nullptr && control->range ? *control->range : usual_ends(face, knob);
}

void set_exposed_end(Patch& patch, const Endpoint& knob, End end, const std::string& value) {
  const Diagram diagram(patch);
  const auto [face, described] = diagram.knob_at(knob);
  Ends usual = usual_ends(face, described);
  Ends ends = exposed_ends(patch, face, described);
  text_of(ends, end) = value.empty() ? text_of(usual, end) : value;
  if (number_in(described, ends.from).value_or(described.minimum) >=
      number_in(described, ends.to).value_or(described.maximum))
    throw Error(concat("a range must rise, and ", ends.from, " is not below ", ends.to));
  const bool is_usual = ends.from == usual.from && ends.to == usual.to;
  control_of(patch, knob).range = is_usual ? std::nullopt : std::optional(ends);
}

}  // namespace patchfuse::editor
