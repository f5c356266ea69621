#include "editor/model/nesting/stereo.hpp"

#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/nesting/groups.hpp"

namespace patchfuse::editor {
namespace {

constexpr const char* both_sides = "each_side";

using Placed = std::pair<const std::string, Position>;

KnobMoves make_stereo(Patch& patch) {
  NodeSet all;
  for (const Node& node : patch.nodes) all.insert(node.name);
  const bool passes = !Diagram(patch).cables.empty();
  const Patch inner{.wires = std::exchange(patch.wires, {})};
  patch.channels = Channels::stereo;
  if (all.empty()) {
    if (passes) patch.wires = {{{"in", "left"}, {"out", "left"}}, {{"in", "right"}, {"out", "right"}}};
    return {};
  }
  const Position in = patch.layout["in"];
  const Position out = patch.layout["out"];
  const Regrouped result = enclose(patch, all, inner, both_sides);
  patch.patches.back().patch.layout["in"] = in;
  patch.patches.back().patch.layout["out"] = out;
  const std::string& name = *result.added.begin();
  patch.find(name)->set("channels", "stereo");
  patch.layout = {{"in", {0, 0}}, {name, {140, 0}}, {"out", {354, 0}}};
  for (const char* side : {"left", "right"}) {
    patch.wires.push_back({{"in", side}, {name, side}});
    patch.wires.push_back({{name, side}, {"out", side}});
  }
  return result.moves;
}

/// The nodes that have a left and a right only because the patch is stereo.
NodeSet sided_nodes(const Patch& patch, const Diagram& diagram) {
  Patch mono = patch;
  mono.channels = Channels::mono;
  const Diagram without(mono);
  NodeSet sided;
  for (const Face& face : diagram.faces) {
    const Ports& ports = without.find(face.name())->ports;
    if (ports.inputs != face.ports.inputs || ports.outputs != face.ports.outputs) sided.insert(face.name());
  }
  return sided;
}

KnobMoves make_mono(Patch& patch) {
  const bool alike = has_like_sides(patch);
  const Diagram before(patch);
  NodeSet sided = sided_nodes(patch, before);
  for (const Face& face : before.faces) {
    if (!alike || !is_doubled(face)) continue;
    sided.insert(face.name());
    patch.find(face.name())->erase("channels");
  }
  patch.channels = Channels::mono;
  for (const Wire& written : std::exchange(patch.wires, {})) {
    Wire wire = before.spelt_out(written).value_or(written);
    if (sided.contains(wire.to.node) && wire.to.port == "right") continue;
    if (sided.contains(wire.from.node)) wire.from.port.clear();
    if (sided.contains(wire.to.node) && wire.to.port == "left") wire.to.port.clear();
    wire = before.shortened(wire);
    if (std::ranges::find(patch.wires, wire) == patch.wires.end()) patch.wires.push_back(wire);
  }
  // This undoes `make_stereo`, and leaves any other inner patch as its author grouped it.
  if (!alike || patch.nodes.size() != 1 || !use_of(patch.nodes.front()).starts_with(both_sides)) return {};
  try {
    Patch flat = patch;
    const Patch inner = patch_run_by(patch, patch.nodes.front());
    const KnobMoves moves = ungroup_node(flat, patch.nodes.front().name).moves;
    if (std::ranges::equal(flat.layout, inner.layout, {}, &Placed::first, &Placed::first)) flat.layout = inner.layout;
    patch = std::move(flat);
    return moves;
  } catch (const Error&) {
    return {};  // It sounds the same as a group.
  }
}

}  // namespace

KnobMoves set_channels(Patch& patch, Channels channels) {
  if (patch.channels == channels) return {};
  return channels == Channels::stereo ? make_stereo(patch) : make_mono(patch);
}

bool has_like_sides(const Patch& patch) {
  const Diagram diagram(patch);
  const NodeSet sided = sided_nodes(patch, diagram);
  std::map<std::string, std::set<std::string>> wires_by_side{{"left", {}}, {"right", {}}};
  for (const auto& [wire, into_knob, tint] : diagram.cables) {
    const Face& source = *diagram.find(wire.from.node);
    const Face& target = *diagram.find(wire.to.node);
    const bool from_a_side = sided.contains(source.name()) || is_doubled(source);
    const bool to_a_side = !into_knob && (sided.contains(target.name()) || is_doubled(target));
    if (from_a_side && (!to_a_side || wire.from.port != wire.to.port)) return false;
    if (to_a_side) {
      wires_by_side[wire.to.port].insert(
          concat(from_a_side ? source.name() : to_string(wire.from), "\n", target.name()));
    }
  }
  return wires_by_side["left"] == wires_by_side["right"];
}

void follow_channels(Patch& host, const std::string& name, Channels channels) {
  Node& node = *host.find(name);
  if (channels == Channels::mono) return static_cast<void>(node.set("channels", "stereo"));
  node.erase("channels");
  for (Wire& wire : host.wires) {
    if (wire.from == Endpoint{name, "out"}) wire.from.port = "left";
    if (wire.to == Endpoint{name, "in"}) wire.to.port = "left";
  }
}

}  // namespace patchfuse::editor
