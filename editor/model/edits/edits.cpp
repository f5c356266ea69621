#include "editor/model/edits/edits.hpp"

#include <algorithm>

#include "core/patch/comments.hpp"
#include "core/patch/endpoints.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// The outputs outside `removed` whose sound reaches this one through the removed nodes.
void trace_back(const Diagram& diagram, const NodeSet& removed, const Endpoint& output, NodeSet& seen,
                std::vector<Endpoint>& found) {
  if (!seen.insert(to_string(output)).second) return;
  if (!removed.contains(output.node)) return found.push_back(output);
  // What a modulator listened to would shake its knob at audio rate.
  if (diagram.find(output.node)->is(Category::modulator)) return;
  const std::string input = diagram.find(output.node)->passed_to(output.port);
  for (const Cable& cable : diagram.cables_into(output.node)) {
    if (cable.wire.to.port == input) trace_back(diagram, removed, cable.wire.from, seen, found);
  }
}

}  // namespace

void move_comment(Patch& patch, const std::string& key, const std::string& new_key) {
  const auto found = patch.comments.find(key);
  if (found == patch.comments.end() || key == new_key) return;
  patch.comments[new_key] = found->second;
  patch.comments.erase(found);
}

Patch empty_patch() {
  Patch patch;
  patch.connect("in -> out");
  patch.layout = {{"in", {0, 0}}, {"out", {640, 0}}};
  return patch;
}

const NodeType& type_called(const std::string& name) {
  const NodeType* type = node_types().find(name);
  if (type == nullptr) throw Error(concat("there is no node type called ", quote(name)));
  return *type;
}

Node& node_called(Patch& patch, const std::string& name) {
  Node* node = patch.find(name);
  if (node == nullptr) throw Error(concat(quote(name), " cannot be changed"));
  return *node;
}

void take_suggestions(Node& node, const NodeType& type) {
  for (const Parameter& parameter : type.parameters) {
    if (!parameter.suggested.empty() && node.find(parameter.name) == nullptr)
      node.set(parameter.name, parameter.suggested);
  }
}

std::string add_node(Patch& patch, const NodeType& type, Position corner) {
  const std::string name = free_name(patch, type.name);
  take_suggestions(patch.add(name, type.name), type);
  patch.layout[name] = corner;
  return patch.nodes.back().name;
}

std::string add_patch_node(Patch& patch, const std::string& use, Position corner) {
  const bool is_own = inner_called(patch, use) != nullptr;
  const std::string name = free_name(patch, plain_word(is_own ? use : std::filesystem::path(use).stem().string()));
  patch.add(name, std::string(patch_type_name)).set("use", use);
  patch.layout[name] = corner;
  return patch.nodes.back().name;
}

Losses remove_nodes(Patch& patch, const NodeSet& names, Heal heal) {
  const Diagram before(patch);
  const std::vector<Macro> macros = patch.macros;
  NodeSet removed;
  for (const std::string& name : names) {
    if (patch.find(name) != nullptr) removed.insert(name);
  }
  std::erase_if(patch.nodes, [&](const Node& node) { return removed.contains(node.name); });
  std::erase_if(patch.wires,
                [&](const Wire& wire) { return removed.contains(wire.from.node) || removed.contains(wire.to.node); });
  std::erase_if(patch.layout,
                [&](const std::pair<const std::string, Position>& place) { return removed.contains(place.first); });
  forget_knobs(patch, [&](const Endpoint& knob) { return removed.contains(knob.node); });
  Losses lost;
  for (const Macro& macro : macros) {
    if (patch.find_macro(macro.name) == nullptr) lost.push_back("the macro " + quote(title_of(macro)));
  }
  if (heal == Heal::no) return lost;
  for (const Cable& cable : before.cables) {
    if (!removed.contains(cable.wire.from.node) || removed.contains(cable.wire.to.node)) continue;
    NodeSet seen;
    std::vector<Endpoint> sources;
    trace_back(before, removed, cable.wire.from, seen, sources);
    for (const Endpoint& source : sources) {
      if (why_not(patch, {source, cable.wire.to}).empty())
        patch.wires.push_back(before.shortened({source, cable.wire.to}));
    }
  }
  const Diagram after(patch);
  for (const Cable& cable : before.cables) {
    const auto feeds_it = [&](const Cable& other) { return other.wire.to == cable.wire.to; };
    if (!cable.into_knob && !removed.contains(cable.wire.to.node) && std::ranges::none_of(after.cables, feeds_it))
      lost.push_back("the sound into " + to_string(before.shortened(cable.wire).to));
  }
  return lost;
}

void rename_node(Patch& patch, const std::string& name, const std::string& new_name) {
  if (new_name == name) return;
  if (const std::optional<std::string> fault = fault_in_node_name(new_name)) throw Error(*fault);
  if (patch.find(new_name) != nullptr) throw Error(concat("there is already a node called ", quote(new_name)));
  // "a.b" could not be told from port b of node a.
  if (new_name.find('.') != std::string::npos) throw Error("a node's name cannot hold a dot here");
  const auto follow = [&](Endpoint& end) { end.node = end.node == name ? new_name : end.node; };
  Node& node = node_called(patch, name);
  const std::string old_key = comment_key(node);
  node.name = new_name;
  move_comment(patch, old_key, comment_key(node));
  for (Wire& wire : patch.wires) {
    const std::string key = comment_key(wire);
    follow(wire.from);
    follow(wire.to);
    move_comment(patch, key, comment_key(wire));
  }
  rename_in_controls(patch, name, new_name);
  patch.layout[new_name] = patch.layout[name];
  patch.layout.erase(name);
}

void set_bypass(Patch& patch, const NodeSet& names, bool bypass) {
  for (Node& node : patch.nodes) {
    if (!names.contains(node.name)) continue;
    node.erase("bypass");
    if (bypass) node.set("bypass", "true");
  }
}

void set_oversampling(Patch& patch, int factor) {
  for (const Face& face : Diagram(patch).faces) {
    if (factor > 1 && face.type != nullptr && wants_oversampling(*face.type) &&
        face.written.find("oversample") == nullptr)
      patch.find(face.name())->set("oversample", factor);
  }
}

void set_antialiasing(Patch& patch) {
  for (const Face& face : Diagram(patch).faces) {
    const bool takes_it = face.type != nullptr && find_parameter(*face.type, "antialias") != nullptr;
    if (takes_it && face.written.find("antialias") == nullptr) patch.find(face.name())->set("antialias", "true");
  }
}

Names errors_in(const Patch& patch) {
  Report report("");
  try {
    resolve_patch(patch, report);
  } catch (const Error&) {
    return {};  // There are too many to tell old from new.
  }
  Names messages;
  for (const Diagnostic& found : report.sorted()) {
    if (found.severity == Severity::error) messages.push_back(found.message);
  }
  return messages;
}

std::string why_not(const Patch& patch, const Wire& wire) {
  const Diagram diagram(patch);
  const std::optional<Wire> full = diagram.spelt_out(wire);
  if (!full) return "a wire runs from an output to an input or a knob";
  if (std::ranges::find(diagram.cables, *full, &Cable::wire) != diagram.cables.end()) return "these are already wired";
  Patch trial = patch;
  trial.wires.push_back(*full);
  const Names after = errors_in(trial);
  const Names before = after.empty() ? after : errors_in(patch);
  const auto added =
      std::ranges::find_if(after, [&](const std::string& message) { return !contains(before, message); });
  return added == after.end() ? "" : *added;
}

void connect(Patch& patch, const Wire& wire) {
  if (const std::string refusal = why_not(patch, wire); !refusal.empty()) throw Error(refusal);
  patch.wires.push_back(Diagram(patch).shortened(wire));
}

void disconnect(Patch& patch, const Wire& wire) {
  const Diagram diagram(patch);
  const std::optional<Wire> full = diagram.spelt_out(wire);
  std::erase_if(patch.wires, [&](const Wire& other) { return full && diagram.spelt_out(other) == full; });
}

void remove_loose_ends(Patch& patch) {
  const Diagram diagram(patch);
  std::erase_if(patch.wires, [&](const Wire& wire) { return !diagram.spelt_out(wire); });
  forget_knobs(patch, [&](const Endpoint& knob) { return !diagram.has_knob(knob); });
}

}  // namespace patchfuse::editor
