#include "editor/model/edits/placing.hpp"

#include <cmath>

#include "core/graph/components.hpp"
#include "core/patch/comments.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {
namespace {

Harness audio_wires(const Diagram& diagram, Endpoint Wire::* end, const Endpoint& port) {
  Harness wires;
  for (const Cable& cable : diagram.cables) {
    if (cable.wire.*end == port && !cable.into_knob) wires.push_back(cable.wire);
  }
  return wires;
}

std::vector<Harness> sides_at(const Diagram& diagram, Endpoint Wire::* end, const std::string& node, Names ports) {
  if (ports != Names{"left", "right"}) ports.resize(1);
  std::vector<Harness> sides;
  for (const std::string& port : ports) {
    if (Harness wires = audio_wires(diagram, end, {node, port}); !wires.empty()) sides.push_back(std::move(wires));
  }
  return sides;
}

std::vector<Harness> sides_after(const Diagram& diagram, const Face& face) {
  const std::vector<Cable> leaving = diagram.cables_from(face.name());
  if (leaving.empty()) return {};
  if (face.tint == Tint::modulation) return {{leaving.front().wire}};
  if (face.splits().empty()) return sides_at(diagram, &Wire::from, face.name(), face.ports.outputs);
  // After a crossover is where its bands meet again.
  const auto band =
      std::ranges::find_if(leaving, [](const Cable& cable) { return cable.tint != Tint::audio && !cable.into_knob; });
  if (band == leaving.end()) return {};
  Endpoint next = band->wire.to;
  for (NodeSet seen; diagram.find(next.node)->tint != Tint::audio && seen.insert(next.node).second;) {
    const std::vector<Cable> onward = diagram.cables_from(next.node);
    if (onward.empty()) return {};
    next = onward.front().wire.to;
  }
  return sides_at(diagram, &Wire::to, next.node, {next.port});
}

/// The two halves stand where the wires stood, so that the file keeps its chains and its comments.
void splice(Patch& patch, const Harness& harness, const std::string& name, const Names& inputs, const Names& outputs) {
  const Diagram diagram(patch);
  std::vector<Wire> wires;
  const auto add = [&](const Wire& whole) {
    if (std::ranges::find(wires, diagram.shortened(whole)) == wires.end()) wires.push_back(diagram.shortened(whole));
  };
  bool found = false;
  for (const Wire& wire : patch.wires) {
    const std::optional<Wire> whole = diagram.spelt_out(wire);
    if (!whole || std::ranges::find(harness, *whole) == harness.end()) {
      wires.push_back(wire);
      continue;
    }
    found = true;
    move_comment(patch, comment_key(wire), comment_key(diagram.shortened({whole->from, {name, inputs.front()}})));
    for (const std::string& input : inputs) add({whole->from, {name, input}});
    for (const std::string& output : outputs) add({{name, output}, whole->to});
  }
  if (!found) throw Error("there is no such wire");
  patch.wires = std::move(wires);
}

void make_room_in(Patch& patch, const std::string& name, const Harness& harness) {
  const Diagram diagram(patch);
  const auto width_of = [&](const Wire& wire) {
    return diagram.find(wire.to.node)->box.x - diagram.find(wire.from.node)->box.right();
  };
  make_room(patch, name, std::ranges::min(harness, {}, width_of));
}

void insert_into_harness(Patch& patch, const std::string& name, const Harness& harness) {
  const Face face = *Diagram(patch).find(name);
  if (!can_insert(face)) throw Error(concat(quote(name), " cannot go into a wire"));
  // A stereo patch is made to hear both sides.
  splice(patch, harness, name, face.used ? face.ports.inputs : Names{face.ports.inputs.front()}, face.main_outputs());
  add_dry_wire(patch, name);
  make_room_in(patch, name, harness);
}

std::string make_at(Patch& patch, const MakeNode& make, Position centre) {
  const std::string name = make(patch);
  const Box box = Diagram(patch).find(name)->box;
  patch.layout[name] = {std::round(centre.x - box.width / 2), std::round(centre.y - box.height / 2)};
  return patch.find(name)->name;
}

/// Up the first wires, to a crossover or to a source. Only a crossover's own outputs are in phase with its bands.
std::optional<Endpoint> dry_source(const Diagram& diagram, const Face& blend) {
  NodeSet seen;
  for (Endpoint input{blend.name(), blend.ports.inputs.front()}; seen.insert(input.node).second;) {
    const Harness wires = audio_wires(diagram, &Wire::to, input);
    if (wires.empty()) break;
    const Endpoint& source = wires.front().from;
    const Face& face = *diagram.find(source.node);
    if (face.tint == Tint::modulation) break;
    if (!face.splits().empty())
      return face.tint_of(source.port) == blend.tint ? source : Endpoint{source.node, face.ports.outputs.back()};
    const bool keeps_sides = contains(face.ports.inputs, source.port);
    if (face.ports.inputs.empty() || (face.ports.outputs.size() > 1 && !keeps_sides)) return source;
    input = {source.node, keeps_sides ? source.port : face.ports.inputs.front()};
  }
  return std::nullopt;
}

bool is_clipping_curve(const Face& face) { return face.is(Category::clipper) && face.type->curve; }

}  // namespace

Spot spot_after(const Diagram& diagram, const Face* node) {
  std::vector<Harness> sides = node == nullptr ? std::vector<Harness>() : sides_after(diagram, *node);
  if (sides.empty()) sides = sides_at(diagram, &Wire::to, "out", diagram.faces.back().ports.inputs);
  if (sides.empty()) return {diagram.bounds().centre()};
  const Harness& wires = sides.front();
  const bool is_sum = wires.front().from != wires.back().from;
  return {diagram.find(is_sum ? wires.front().to.node : wires.front().from.node)->box.centre(), sides};
}

NodeSet place_node(Patch& patch, const MakeNode& make, const Spot& spot) {
  const std::string name = make_at(patch, make, spot.centre);
  const Face face = *Diagram(patch).find(name);
  // A modulator in an audio wire would replace the sound.
  if (spot.sides.empty() || !can_insert(face) || face.is(Category::modulator)) {
    step_aside(patch, name);
    return {name};
  }
  const Ports ports = face.used ? Ports{{"left", "right"}, {"left", "right"}} : face.ports;
  if (spot.sides.size() == 2 && ports.inputs.size() == 2 && ports.outputs.size() == 2) {
    for (std::size_t side = 0; side < 2; ++side)
      splice(patch, spot.sides[side], name, {ports.inputs[side]}, {ports.outputs[side]});
    make_room_in(patch, name, spot.sides.front());
    return {name};
  }
  NodeSet added;
  for (const Harness& side : spot.sides) {
    const std::string next = added.empty() ? name : make_at(patch, make, spot.centre);
    insert_into_harness(patch, next, side);
    added.insert(next);
  }
  return added;
}

bool can_insert(const Face& face) { return !face.wired && !face.ports.inputs.empty() && !face.ports.outputs.empty(); }

void insert_into(Patch& patch, const std::string& name, const Wire& wire) {
  insert_into_harness(patch, name, {Diagram(patch).spelt_out(wire).value_or(wire)});
}

void add_dry_wire(Patch& patch, const std::string& name) {
  const Diagram diagram(patch);
  const Face& face = *diagram.find(name);
  if (face.role().blend.empty() || face.ports.inputs.size() != 2) return;
  const Endpoint input{name, face.ports.inputs.back()};
  const std::optional<Endpoint> source = dry_source(diagram, face);
  if (source && audio_wires(diagram, &Wire::to, input).empty() && why_not(patch, {*source, input}).empty())
    connect(patch, {*source, input});
}

std::string add_modulator(Patch& patch, const NodeType& type, const Endpoint& knob) {
  const Diagram diagram(patch);
  const auto [target, described] = diagram.knob_at(knob);
  const std::string name = add_node(patch, type, {target.box.x - 168, target.box.bottom() + 16});
  if (const Parameter* depth = find_parameter(type, type.role.depth)) {
    const DialScale scale(target, described);
    const double value = target.settings.number(knob.port);
    const double below = value - scale.value_at(scale.position_of(value) - 0.25);
    const double above = scale.value_at(scale.position_of(value) + 0.25) - value;
    // A value at the foot of its dial can only rise, and one at the top only fall.
    const double reach = below < 1e-9 ? above : above < 1e-9 ? -below : std::min(below, above);
    patch.find(name)->set(depth->name, value_text(*depth, std::clamp(reach, depth->minimum, depth->maximum), ""));
  }
  if (!Diagram(patch).find(name)->ports.inputs.empty()) connect(patch, {{"in"}, {name}});
  connect(patch, {{name}, knob});
  step_aside(patch, name);
  return patch.find(name)->name;
}

NodeSet nodes_in_feedback(const Diagram& diagram) {
  const auto index_of = [&](const Endpoint& end) {
    return static_cast<std::size_t>(diagram.find(end.node) - diagram.faces.data());
  };
  Needs sources(diagram.faces.size());
  std::vector<std::size_t> targets;
  targets.reserve(diagram.cables.size());
  for (const Cable& cable : diagram.cables) {
    targets.push_back(index_of(cable.wire.to));
    sources[targets.back()].push_back(index_of(cable.wire.from));
  }
  NodeSet names;
  for (const Component& component : components(sources, targets)) {
    if (!component.cyclic) continue;
    for (const std::size_t member : component.members) names.insert(diagram.faces[member].name());
  }
  return names;
}

void start_clean(Patch& patch, const std::string& name) {
  const Diagram diagram(patch);
  Node& node = *patch.find(name);
  const bool is_stated = node.find("oversample") != nullptr || node.find("antialias") != nullptr;
  if (is_clipping_curve(*diagram.find(name)) && !is_stated && !nodes_in_feedback(diagram).contains(name))
    node.set("oversample", 2).set("antialias", "true");
}

Losses leave_feedback_plain(Patch& patch, const NodeSet& in_feedback_before) {
  const Diagram diagram(patch);
  Losses lost;
  for (const std::string& name : nodes_in_feedback(diagram)) {
    const Face& face = *diagram.find(name);
    if (in_feedback_before.contains(name) || !is_clipping_curve(face) || face.settings.text("antialias") != "true")
      continue;
    Node& node = *patch.find(name);
    node.erase("antialias");
    if (const Assignment* factor = node.find("oversample"); factor != nullptr && factor->value == "2")
      node.erase("oversample");
    lost.push_back(concat("the anti-aliasing of ", name, ", which feedback cannot wait for"));
  }
  return lost;
}

}  // namespace patchfuse::editor
