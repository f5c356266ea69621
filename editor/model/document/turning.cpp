#include "editor/model/document/turning.hpp"

#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"

namespace patchfuse::editor {

bool only_turns(const Patch& patch, const Diagram& diagram, const Endpoint& control, const std::string& value) {
  const bool is_macro = control.port.empty();
  if (is_macro ? patch.find_macro(control.node) == nullptr : !diagram.has_knob(control)) return false;
  const Parameter& knob = is_macro ? macro_parameter() : diagram.knob_at(control).knob;
  const std::optional<std::string> given = written_value(patch, control);
  return fits(knob, value) && (!given || fits(knob, *given));
}

std::vector<KnobValue> turn_in_place(Patch& patch, Diagram& diagram, const Endpoint& control,
                                     const std::string& value) {
  write_value(patch, control, value);
  if (control.port.empty()) {
    diagram.take_value_from(*patch.find_macro(control.node));
    return {{control.node, static_cast<float>(diagram.macros.at(control.node))}};
  }
  const Face& face = *diagram.find(control.node);
  const Settings before = face.settings;
  diagram.take_knobs_from(*patch.find(control.node));
  std::vector<KnobValue> turned;
  for (const Parameter* knob : face.all_knobs()) {
    const double number = face.settings.number(knob->name);
    if (number != before.number(knob->name))
      turned.push_back({concat(control.node, ".", knob->name), static_cast<float>(number)});
  }
  return turned;
}

}  // namespace patchfuse::editor
