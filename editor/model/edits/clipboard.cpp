#include "editor/model/edits/clipboard.hpp"

#include <algorithm>
#include <limits>

#include "core/patch/endpoints.hpp"
#include "core/patch/named_files.hpp"
#include "core/patch/patch_file.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// The pasted knobs keep their values: they join a macro of the same name only if it stands where theirs did.
void paste_macro(Patch& patch, Macro macro) {
  if (macro.turns.empty()) return;
  const auto same = std::ranges::find(patch.macros, macro.name, &Macro::name);
  if (same != patch.macros.end() && share_of(*same) == share_of(macro)) {
    same->turns.insert(same->turns.end(), macro.turns.begin(), macro.turns.end());
    return;
  }
  macro.name = free_macro_name(patch, macro.name);
  patch.macros.push_back(std::move(macro));
}

}  // namespace

std::string free_name(const Patch& patch, const std::string& wanted) {
  if (patch.nodes.size() >= limits::nodes) throw Error(concat("a patch holds at most ", limits::nodes, " nodes"));
  const EndpointParser taken(patch);
  if (!taken.node(wanted)) return wanted;
  const std::size_t end = wanted.find_last_not_of("0123456789");
  const std::string stem = end != std::string::npos && wanted[end] == '_' ? wanted.substr(0, end) : wanted;
  int number = 2;
  while (taken.node(concat(stem, "_", number))) ++number;
  return concat(stem, "_", number);
}

std::string copy_nodes(const Patch& patch, const NodeSet& names) {
  Patch part{.channels = patch.channels, .file = patch.file};
  std::ranges::copy_if(patch.nodes, std::back_inserter(part.nodes),
                       [&](const Node& node) { return names.contains(node.name); });
  std::ranges::copy_if(patch.wires, std::back_inserter(part.wires), [&](const Wire& wire) {
    return names.contains(wire.from.node) && names.contains(wire.to.node);
  });
  for (const auto& [name, position] : patch.layout) {
    if (names.contains(name)) part.layout[name] = position;
  }
  part.macros = patch.macros;
  forget_knobs(part, [&](const Endpoint& knob) { return !names.contains(knob.node); });
  part.patches = patch.patches;
  remove_unused_patches(part);
  move_patch(part, {}, node_types());
  return to_yaml(part);
}

NodeSet paste_nodes(Patch& patch, std::string_view yaml, Position corner) {
  Report report("");
  Patch part = read_patch(yaml, node_types(), report);
  report.throw_if_failed();
  if (part.nodes.empty()) throw Error("there are no nodes to paste");
  place_unplaced(part);
  move_patch(part, patch.file, node_types());
  adopt_patches(patch, part);
  Position origin = part.layout[part.nodes.front().name];
  for (const Node& node : part.nodes)
    origin = {std::min(origin.x, part.layout[node.name].x), std::min(origin.y, part.layout[node.name].y)};

  std::map<std::string, std::string> new_names{{"in", "in"}, {"out", "out"}};
  NodeSet added;
  for (Node node : part.nodes) {
    if (const std::optional<std::string> fault = fault_in_node_name(node.name)) throw Error(*fault);
    const Position position = part.layout[node.name];
    std::string name = free_name(patch, node.name);
    new_names[node.name] = name;
    node.name = std::move(name);
    patch.layout[node.name] = {corner.x + position.x - origin.x, corner.y + position.y - origin.y};
    added.insert(node.name);
    patch.nodes.push_back(std::move(node));
  }
  const Diagram diagram(patch);
  for (const Wire& wire : part.wires) {
    const Wire renamed{{new_names[wire.from.node], wire.from.port}, {new_names[wire.to.node], wire.to.port}};
    const bool touches_new_node = added.contains(renamed.from.node) || added.contains(renamed.to.node);
    if (touches_new_node && diagram.spelt_out(renamed)) patch.wires.push_back(renamed);
  }
  for (Macro& macro : part.macros) {
    for (Turn& turn : macro.turns) turn.knob.node = new_names[turn.knob.node];
    std::erase_if(macro.turns, [&](const Turn& turn) { return !diagram.has_knob(turn.knob); });
    paste_macro(patch, std::move(macro));
  }
  step_aside_together(patch, added);
  return added;
}

}  // namespace patchfuse::editor
