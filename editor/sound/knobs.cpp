#include "editor/sound/knobs.hpp"

#include "core/graph/graph.hpp"
#include "core/graph/patch_loader.hpp"
#include "editor/model/diagram/values.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

Patch without_knob_values(const Patch& patch, const Outline& outline) {
  Patch bare{.channels = patch.channels,
             .nodes = patch.nodes,
             .wires = patch.wires,
             .expose = patch.expose,
             .macros = patch.macros,
             .controls = patch.controls};
  for (Node& node : bare.nodes) {
    const std::optional<std::size_t> index = outline.index_of(node.name);
    const NodeType* type = index ? outline.nodes()[*index].type : nullptr;
    std::erase_if(node.parameters, [type](const Assignment& given) {
      const Parameter* parameter = type == nullptr ? nullptr : find_parameter(*type, given.name);
      return parameter != nullptr && parameter->kind == ParameterKind::knob && fits(*parameter, given.value);
    });
  }
  for (Macro& macro : bare.macros) {
    macro.label = macro.symbol = "";
    if (fits(macro_parameter(), macro.value)) macro.value.clear();
  }
  for (Control& control : bare.controls) control.label = control.symbol = "";
  return bare;
}

void add_structure(const Patch& patch, const Outline& outline, std::set<const UsedPatch*>& seen, std::string& text) {
  text += patch.file.parent_path().string() + to_yaml(without_knob_values(patch, outline));
  for (const NodeOutline& node : outline.nodes()) {
    if (!node.used || !seen.insert(node.used.get()).second) continue;
    for (const Diagnostic& fault : node.used->faults) text += fault.message;
    if (node.used->outline) add_structure(node.used->patch, *node.used->outline, seen, text);
  }
}

/// No knob depends on what is in an audio file, or on building a node, and both would take long.
Graph graph_for_knobs(const Patch& patch) {
  const Surroundings quick{node_types(), [](const auto&...) { return std::make_shared<const Recording>(); },
                           [](GraphNode&, Report&) {}};
  try {
    Report report("");
    return resolve(patch, quick, report);
  } catch (const Error&) {
    return {};  // The last good patch plays on, with its knobs where they were.
  }
}

}  // namespace

std::string structure_of(const Patch& patch) {
  std::set<const UsedPatch*> seen;
  std::string text;
  add_structure(patch, Outline(patch, node_types()), seen, text);
  return text;
}

std::vector<KnobValue> knobs_of(const Patch& patch) {
  std::vector<KnobValue> knobs;
  for (const KnobInfo& knob : graph_for_knobs(patch).knobs)
    knobs.push_back({knob.name, static_cast<float>(knob.initial)});
  return knobs;
}

std::vector<KnobValue> knobs_that_open_gates(const Patch& patch) {
  const Graph graph = graph_for_knobs(patch);
  std::vector<KnobValue> knobs;
  for (const GraphNode& node : graph.nodes) {
    const std::string& floor = node.role().floor;
    if (node.knobs.contains(floor) && !node.turnings.contains(floor))
      knobs.push_back({graph.knobs[node.knobs.at(floor)].name, 1});
  }
  return knobs;
}

}  // namespace patchfuse::editor
