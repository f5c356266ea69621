#include "core/graph/knob_style.hpp"

#include "core/graph/patch_loader.hpp"

namespace patchfuse {

const Assignment* assignment_of(const NodeOutline& node, const std::string& parameter) {
  if (const Assignment* given = node.written.find(parameter)) return given;
  if (!node.used || !node.used->outline) return nullptr;
  for (const InnerKnob& knob : node.used->knobs) {
    if (knob.parameter.name != parameter || knob.inside.port.empty()) continue;
    if (const std::optional<std::size_t> index = node.used->outline->index_of(knob.inside.node))
      return assignment_of(node.used->outline->nodes()[*index], knob.inside.port);
  }
  return nullptr;
}

bool is_share(const NodeOutline& node, const std::string& parameter) {
  if (!node.used || !node.used->outline) return parameter == node.role().blend;
  for (const InnerKnob& knob : node.used->knobs) {
    if (knob.parameter.name != parameter) continue;
    const std::optional<std::size_t> index = node.used->outline->index_of(knob.inside.node);
    return knob.inside.port.empty() || (index && is_share(node.used->outline->nodes()[*index], knob.inside.port));
  }
  return false;
}

bool reads_in_percent(const Outline& outline, const Endpoint& knob) {
  if (knob.port.empty()) return true;
  const std::optional<std::size_t> index = outline.index_of(knob.node);
  if (!index) return false;
  const NodeOutline& node = outline.nodes()[*index];
  const Assignment* given = assignment_of(node, knob.port);
  return is_share(node, knob.port) || (given != nullptr && given->value.ends_with('%'));
}

}  // namespace patchfuse
