#include "core/graph/outline.hpp"

#include <algorithm>

#include "core/graph/patch_loader.hpp"
#include "core/graph/patch_type.hpp"
#include "core/limits.hpp"
#include "core/patch/endpoints.hpp"
#include "core/patch/named_files.hpp"
#include "core/types/quantity.hpp"

namespace patchfuse {
namespace {

Names channel_ports(Channels channels, std::string_view mono_name) {
  return channels == Channels::stereo ? Names{"left", "right"} : Names{std::string(mono_name)};
}

NodeOutline outline_of(const Node& written, const NodeType* type, std::shared_ptr<const ReadFile> file = nullptr) {
  NodeOutline node{.written = written, .type = type, .file = std::move(file)};
  if (node.type == nullptr) return node;
  node.read_settings();
  node.ports = ports_of(*node.type, node.settings);
  const Assignment* bypass = written.find("bypass");
  node.bypass = bypass != nullptr && parse_flag(bypass->value) == Parsed<bool>(true);
  return node;
}

NodeOutline outline_with_file(const Node& written, const NodeType* type, const PatchScope& scope, PatchLoader& loader) {
  const Parameter* parameter = type == nullptr ? nullptr : file_parameter(*type);
  const Assignment* name = parameter == nullptr ? nullptr : written.find(parameter->name);
  if (name == nullptr || name->value.empty()) return outline_of(written, type);
  const std::shared_ptr<const ReadFile> file = loader.read(*type, find_named_file(name->value, scope.file));
  return outline_of(written, &file->type, file);
}

void complete_bypass_routes(NodeOutline& node) {
  Names& routes = node.ports.bypass;
  if (routes.empty() && !node.is(Category::modulator)) routes = node.ports.inputs;
  routes.resize(node.ports.outputs.size());
}

/// The limit that a size is past, or an empty string.
std::string limit_passed(const FlatSize& size) {
  if (size.nodes > limits::nodes) return concat(limits::nodes, " nodes");
  if (size.wires > limits::wires) return concat(limits::wires, " wires");
  if (size.macros > limits::macros) return concat(limits::macros, " macros");
  return size.patch_nodes > limits::patch_nodes ? concat(limits::patch_nodes, " patch nodes") : "";
}

bool has_wire_at_a_side(const Patch& patch, const Node& node) {
  const auto at_a_side = [&node](const Endpoint& end) {
    return (end.port == "left" || end.port == "right") && end.node == node.name;
  };
  return std::ranges::any_of(patch.wires, [&](const Wire& wire) { return at_a_side(wire.from) || at_a_side(wire.to); });
}

}  // namespace

void NodeOutline::read_settings() {
  settings = lenient_settings(*type, written);
  if (!file) return;
  const std::string& parameter = file_parameter(*type)->name;
  settings.set(parameter, {.text = settings.text(parameter), .contents = file->contents});
}

const Role& NodeOutline::role() const {
  static const Role none;
  return type == nullptr ? none : type->role;
}

std::vector<const Parameter*> NodeOutline::all_knobs() const {
  std::vector<const Parameter*> all;
  if (type == nullptr) return all;
  for (const Parameter& parameter : type->parameters) {
    if (parameter.kind == ParameterKind::knob && applies(parameter, settings)) all.push_back(&parameter);
  }
  return all;
}

const Parameter* NodeOutline::find_knob(std::string_view knob) const {
  const Parameter* found = type == nullptr ? nullptr : find_parameter(*type, knob);
  return found != nullptr && found->kind == ParameterKind::knob && applies(*found, settings) ? found : nullptr;
}

Names NodeOutline::splits() const {
  Names in_use;
  for (const std::string& knob : role().splits) {
    if (find_knob(knob) != nullptr && in_use.size() + 1 < ports.outputs.size()) in_use.push_back(knob);
  }
  return in_use;
}

std::optional<std::size_t> NodeOutline::find_output(std::string_view port) const {
  const auto found = port.empty() ? ports.outputs.begin() : std::ranges::find(ports.outputs, port);
  if (found == ports.outputs.end()) return std::nullopt;
  return found - ports.outputs.begin();
}

std::optional<std::string> NodeOutline::find_target(std::string_view port) const {
  if (port.empty() && !ports.inputs.empty()) return ports.inputs.front();
  if (contains(ports.inputs, port) || find_knob(port) != nullptr) return std::string(port);
  return std::nullopt;
}

Outline::Outline(const Patch& patch, const Registry& types) {
  PatchLoader loader(types, patch.file);
  fill({&patch, patch.file}, loader);
}

Outline::Outline(const PatchScope& scope, PatchLoader& loader) { fill(scope, loader); }

void Outline::fill(const PatchScope& scope, PatchLoader& loader) {
  const Patch& patch = *scope.patch;
  const Registry& types = loader.types;
  for (const Node& node : patch.nodes) ++(types.is_patch_node(node) ? size_.patch_nodes : size_.nodes);
  for (const Wire& wire : patch.wires) size_.wires += wire.from.node != "in" && wire.to.node != "out" ? 1 : 0;
  size_.macros = patch.macros.size();
  add({.written = {"in"}, .ports = {{}, channel_ports(patch.channels, "out")}});
  add({.written = {"out"}, .ports = {channel_ports(patch.channels, "in"), {}}});
  for (const Node& node : patch.nodes) {
    if (fault_in_node_name(node.name)) continue;
    add(types.is_patch_node(node) ? patch_node(node, scope, loader)
                                  : outline_with_file(node, types.find(node.type), scope, loader));
  }
  for (NodeOutline& node : nodes_) {
    if (node.channel_use() == ChannelUse::sidechain) node.ports.outputs = channel_ports(patch.channels, "out");
  }
  for (const Wire& wire : patch.wires) {
    adopt_port(wire.from, &Ports::outputs);
    adopt_port(wire.to, &Ports::inputs);
  }
  std::ranges::for_each(nodes_, complete_bypass_routes);
}

NodeOutline Outline::patch_node(const Node& written, const PatchScope& scope, PatchLoader& loader) {
  const Assignment* use = written.find("use");
  // Once past a limit, nothing more is read or built, so that nesting cannot multiply the work.
  std::shared_ptr<const UsedPatch> used =
      limit_passed(size_).empty() ? loader.load(use == nullptr ? "" : use->value, scope) : nullptr;
  NodeOutline node{.written = written};
  if (used && used->outline) {
    const bool on_both_sides = scope.patch->channels == Channels::stereo && has_wire_at_a_side(*scope.patch, written);
    const std::shared_ptr<const NodeType> type = std::make_shared<const NodeType>(patch_type(*used, on_both_sides));
    node = outline_of(written, type.get());
    node.own_type = type;
    node.used = used;
    const FlatSize& inner = used->outline->flat_size();
    const std::size_t copies = copies_in(node);
    size_ = {size_.nodes + copies * inner.nodes, size_.wires + copies * inner.wires, size_.macros + inner.macros,
             size_.patch_nodes + inner.patch_nodes, std::max(size_.depth, inner.depth + 1)};
  }
  if (const std::string limit = limit_passed(size_); !limit.empty() && (!used || used->outline)) {
    used = refused_patch(concat("with its patches written out, the patch is past the limit of ", limit),
                         Refusal::past_a_limit);
    node = {.written = written};
  }
  node.used = used;
  return node;
}

void Outline::add(NodeOutline node) {
  if (indices_.emplace(node.name(), nodes_.size()).second) nodes_.push_back(std::move(node));
}

// A misspelt type is one fault, and must not cut the node's wires as well.
void Outline::adopt_port(const Endpoint& end, Names Ports::* side) {
  const std::optional<std::size_t> index = end.port.empty() ? std::nullopt : index_of(end.node);
  if (!index || *index <= output_node || nodes_[*index].type != nullptr) return;
  Names& ports = nodes_[*index].ports.*side;
  if (!contains(ports, end.port)) ports.push_back(end.port);
}

std::optional<std::size_t> Outline::index_of(std::string_view name) const {
  const auto found = indices_.find(name);
  if (found == indices_.end()) return std::nullopt;
  return found->second;
}

std::optional<Connection> Outline::connection_of(const Wire& wire) const {
  const std::optional<std::size_t> source = index_of(wire.from.node);
  const std::optional<std::size_t> target = index_of(wire.to.node);
  if (!source || !target) return std::nullopt;
  const std::optional<std::size_t> output = nodes_[*source].find_output(wire.from.port);
  const std::optional<std::string> port = nodes_[*target].find_target(wire.to.port);
  if (!output || !port) return std::nullopt;
  return Connection{*source, *output, *target, *port, !contains(nodes_[*target].ports.inputs, *port)};
}

}  // namespace patchfuse
