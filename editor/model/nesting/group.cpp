#include <span>

#include "core/patch/comments.hpp"
#include "core/types/registry.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/nesting/groups.hpp"

namespace patchfuse::editor {
namespace {

/// Wires that can share one port of a patch, because each of the sources feeds each of the targets.
struct Bundle {
  std::vector<Endpoint> sources;
  std::vector<Endpoint> targets;
};

/// The `near` ends that have the same far ends make one bundle.
std::vector<Bundle> bundles_by(const std::vector<Wire>& wires, Endpoint Wire::* near, Endpoint Wire::* far) {
  std::vector<Bundle> bundles;
  std::vector<Endpoint> seen;
  for (const Wire& wire : wires) {
    if (std::ranges::find(seen, wire.*near) != seen.end()) continue;
    seen.push_back(wire.*near);
    std::vector<Endpoint> reached;
    for (const Wire& other : wires) {
      if (other.*near == wire.*near) reached.push_back(other.*far);
    }
    auto same = std::ranges::find_if(
        bundles, [&](const Bundle& bundle) { return std::ranges::is_permutation(bundle.targets, reached); });
    if (same == bundles.end()) same = bundles.insert(same, {{}, reached});
    same->sources.push_back(wire.*near);
  }
  if (near == &Wire::to) {
    for (Bundle& bundle : bundles) std::swap(bundle.sources, bundle.targets);
  }
  return bundles;
}

std::vector<Bundle> fewest_bundles(const std::vector<Wire>& wires, std::string_view direction) {
  std::vector<Bundle> bundles = bundles_by(wires, &Wire::from, &Wire::to);
  if (std::vector<Bundle> other = bundles_by(wires, &Wire::to, &Wire::from); other.size() < bundles.size())
    bundles = std::move(other);
  if (bundles.size() > 2) {
    Names examples;
    for (const Bundle& bundle : std::span(bundles).first(std::min<std::size_t>(bundles.size(), 4)))
      examples.push_back(concat(to_string(bundle.sources.front()), " → ", to_string(bundle.targets.front())));
    throw Error(concat("These nodes cannot be grouped: ", bundles.size(), " different signals ", direction, " (",
                       join(examples, ", "), "), and a patch has ports for two. Select more nodes, or fewer."));
  }
  // A stereo pair keeps its sides.
  std::ranges::stable_partition(bundles, [](const Bundle& bundle) {
    return bundle.sources.front().port != "right" && bundle.targets.front().port != "right";
  });
  return bundles;
}

/// How the wires of a patch lie to the nodes that are being grouped. Each has both ports named.
struct Border {
  Border(const Patch& patch, const Diagram& diagram, const NodeSet& names) {
    std::vector<Wire> entering;
    std::vector<Wire> leaving;
    for (const Wire& written : patch.wires) {
      const bool from_inside = names.contains(written.from.node);
      const bool to_inside = names.contains(written.to.node);
      if (!from_inside && !to_inside) continue;
      const std::optional<Wire> wire = diagram.spelt_out(written);
      if (!wire) {
        throw Error(concat("These nodes cannot be grouped: the wire ", to_string(written.from), " → ",
                           to_string(written.to), " has a loose end. Mend it or remove it first."));
      }
      const bool into_knob = !contains(diagram.find(wire->to.node)->ports.inputs, wire->to.port);
      std::vector<Wire>& kind = !to_inside ? leaving : from_inside ? within : into_knob ? into_knobs : entering;
      if (std::ranges::find(kind, *wire) == kind.end()) kind.push_back(*wire);
    }
    inputs = fewest_bundles(entering, "go in");
    outputs = fewest_bundles(leaving, "come out");
  }

  std::vector<Bundle> inputs;
  std::vector<Bundle> outputs;
  std::vector<Wire> within;
  std::vector<Wire> into_knobs;  ///< From outside. They go to the new node's knobs, and so need no port.
};

std::string port_of(Channels channels, std::size_t index) {
  if (channels == Channels::mono) return "";
  return index == 0 ? "left" : "right";
}

Patch wiring_inside(const Border& border, const Diagram& diagram, Channels channels) {
  Patch inner{.channels = channels};
  for (std::size_t i = 0; i < border.inputs.size(); ++i) {
    for (const Endpoint& target : border.inputs[i].targets)
      inner.wires.push_back({{"in", port_of(channels, i)}, diagram.shortened({{}, target}).to});
  }
  for (const Wire& wire : border.within) inner.wires.push_back(diagram.shortened(wire));
  for (std::size_t i = 0; i < border.outputs.size(); ++i) {
    for (const Endpoint& source : border.outputs[i].sources)
      inner.wires.push_back({diagram.shortened({source, {}}).from, {"out", port_of(channels, i)}});
  }
  return inner;
}

/// Mono if that will do. A node's own ports may depend on the channels of the patch that it is in.
Channels channels_for(const Patch& patch, const Diagram& diagram, const NodeSet& names, const Border& border) {
  const auto keeps_ports = [&](Channels channels) {
    Patch trial = patch;
    trial.channels = channels;
    const Diagram after(trial);
    return std::ranges::all_of(names, [&](const std::string& name) {
      return after.find(name)->ports.outputs == diagram.find(name)->ports.outputs;
    });
  };
  if (border.inputs.size() <= 1 && border.outputs.size() <= 1 && keeps_ports(Channels::mono)) return Channels::mono;
  if (keeps_ports(Channels::stereo)) return Channels::stereo;
  throw Error("These nodes cannot be grouped: they need a stereo patch's ports, and one of them is for a mono patch.");
}

/// Brings what was to the right of the nodes up to the one that has replaced them, unless anything would overlap.
void close_gap(Patch& patch, const std::string& name, const Box& was) {
  Patch closed = patch;
  const double saved = was.width - Diagram(patch).find(name)->box.width;
  for (auto& [other, place] : closed.layout) {
    if (place.x >= was.right()) place.x -= saved;
  }
  const Diagram diagram(closed);
  for (const Face& moved : diagram.faces) {
    if (moved.box.x == patch.layout[moved.name()].x) continue;
    for (const Face& face : diagram.faces) {
      if (patch.layout[face.name()].x < was.right() && face.box.overlaps(moved.box)) return;
    }
  }
  patch.layout = std::move(closed.layout);
}

void carry_comment(Patch& from, Patch& to, const std::string& key) { to.comments.insert(from.comments.extract(key)); }

}  // namespace

Box bounds_of(const Diagram& diagram, const NodeSet& names) {
  Box all = diagram.find(*names.begin())->box;
  for (const std::string& name : names) all = all.joined_with(diagram.find(name)->box);
  return all;
}

Regrouped enclose(Patch& patch, const NodeSet& names, Patch inner, const std::string& wanted_name) {
  const Box was = bounds_of(Diagram(patch), names);
  const auto is_enclosed = [&](const Node& node) { return names.contains(node.name); };
  const std::ptrdiff_t place = std::ranges::find_if(patch.nodes, is_enclosed) - patch.nodes.begin();
  const std::string use = free_patch_name(patch, wanted_name);
  std::ranges::copy_if(patch.nodes, std::back_inserter(inner.nodes), is_enclosed);
  for (const Node& node : inner.nodes) {
    inner.layout.insert(patch.layout.extract(node.name));
    carry_comment(patch, inner, comment_key(node));
  }
  for (const Wire& wire : inner.wires) carry_comment(patch, inner, comment_key(wire));
  // The first node most likely stands level with the wire that runs through them all.
  const double level = inner.layout[inner.nodes.front().name].y;
  inner.layout["in"] = {was.x - 110, level};
  inner.layout["out"] = {was.right() + 52, level};

  Node node{free_name(patch, use), std::string(patch_type_name)};
  node.set("use", use);
  std::erase_if(patch.nodes, is_enclosed);
  patch.nodes.insert(patch.nodes.begin() + place, node);
  patch.patches.push_back({use, std::move(inner)});
  Regrouped result{{node.name}, {}};
  for (const auto& [key, knob] : offered_knobs(patch_run_by(patch, node)))
    result.moves[to_string(knob)] = Endpoint{node.name, key};
  follow_knobs(patch, result.moves);

  patch.layout[node.name] = {was.x, level};
  close_gap(patch, node.name, was);
  return result;
}

Regrouped group_nodes(Patch& patch, const NodeSet& names) {
  if (names.empty()) throw Error("Select the nodes to group first.");
  const Names faults_before = errors_in(patch);
  const Diagram diagram(patch);
  const Border border(patch, diagram, names);
  const Channels channels = channels_for(patch, diagram, names, border);
  std::erase_if(patch.wires,
                [&](const Wire& wire) { return names.contains(wire.from.node) || names.contains(wire.to.node); });
  for (const Wire& wire : border.into_knobs) patch.wires.push_back(diagram.shortened(wire));
  Regrouped result = enclose(patch, names, wiring_inside(border, diagram, channels), "group");
  const std::string& name = *result.added.begin();
  for (std::size_t i = 0; i < border.inputs.size(); ++i) {
    for (const Endpoint& source : border.inputs[i].sources)
      patch.wires.push_back(diagram.shortened({source, {name, port_of(channels, i)}}));
  }
  for (std::size_t i = 0; i < border.outputs.size(); ++i) {
    for (const Endpoint& target : border.outputs[i].targets)
      patch.wires.push_back(diagram.shortened({{name, port_of(channels, i)}, target}));
  }
  step_aside(patch, name);
  if (const Names faults = errors_in(patch); faults_before.empty() && !faults.empty())
    throw Error("These nodes cannot be grouped: " + faults.front());
  return result;
}

}  // namespace patchfuse::editor
