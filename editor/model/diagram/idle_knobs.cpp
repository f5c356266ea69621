#include "editor/model/diagram/idle_knobs.hpp"

#include "core/ir/analysis.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

Names find_idle_knobs(const Face& face, const Node& node) {
  Patch alone{.nodes = {node}};
  for (const std::string& port : face.ports.inputs) alone.wires.push_back({{"in"}, {node.name, port}});
  for (const std::string& port : face.ports.outputs) alone.wires.push_back({{node.name, port}, {"out"}});
  try {
    Report report("");
    const std::unique_ptr<Program> program = lower_patch(alone, {48000}, report);
    Names idle;
    for (const Parameter* knob : face.all_knobs()) idle.push_back(knob->name);
    for (const ValueId id : find_live(*program, program->roots).values) {
      const Value& value = (*program)[id];
      if (value.op == Op::knob || value.op == Op::stepped_knob)
        std::erase(idle, program->knobs[value.index].name.substr(node.name.size() + 1));
    }
    return idle;
  } catch (const Error&) {
    return {};
  }
}

}  // namespace

Names idle_knobs(const Face& face) {
  if (face.all_knobs().size() < 2) return {};
  Node settings{"node", face.written.type};
  std::string key = settings.type;
  for (const Assignment& given : face.written.parameters) {
    const Parameter* parameter = find_parameter(*face.type, given.name);
    if (parameter == nullptr || parameter->kind == ParameterKind::knob) continue;
    settings.parameters.push_back(given);
    key += concat("\n", given.name, "=", given.value);
  }
  thread_local std::map<std::string, Names> known;
  if (!known.contains(key)) known[key] = find_idle_knobs(face, settings);
  return known[key];
}

}  // namespace patchfuse::editor
