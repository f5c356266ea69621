#include "editor/sound/metering.hpp"

#include <cmath>
#include <set>

#include "editor/model/edits/clipboard.hpp"
#include "editor/sound/rerouting.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::string_view peak_probe = "peak";
constexpr std::string_view high_probe = "high";
/// A probe keeps the largest value, so this one is given the negated signal.
constexpr std::string_view low_probe = "low";

const std::string level_meter = "editor_level_meter";
const std::string swing_meter = "editor_swing_meter";

void add_meter_types(Registry& types) {
  const auto add = [&types](const std::string& name, const std::function<void(NodeContext&)>& build) {
    const auto ports = [](const Settings&) { return Ports{{"in"}, {}}; };
    types.add({.name = name, .category = Category::level, .build = build, .ports = ports});
  };
  add(level_meter, [](NodeContext& node) { node.probe(peak_probe, abs(node.input())); });
  add(swing_meter, [](NodeContext& node) {
    node.probe(high_probe, node.input());
    node.probe(low_probe, -node.input());
  });
}

/// How the names of the nodes at the end of a trail start, in the flat graph.
std::string prefix_of(const Trail& trail) { return trail.empty() ? "" : join(trail, "/") + "/"; }

struct Watched {
  Endpoint port;
  bool feeds_a_curve = false;
};

/// Gives what each meter watches, by its name.
std::map<std::string, Watched> add_meters(Patch& patch) {
  const Diagram diagram(patch);
  std::map<std::string, std::vector<Endpoint>> sources;
  for (const Cable& cable : diagram.cables) sources[to_string(cable.wire.to)].push_back(cable.wire.from);
  std::map<std::string, Watched> meters;
  const auto add = [&](const std::string& type, const Watched& watched, const std::vector<Endpoint>& outputs) {
    if (outputs.empty()) return;
    const std::string name = free_name(patch, concat("meter", meters.size()));
    patch.add(name, type);
    for (const Endpoint& output : outputs) patch.wires.push_back({output, {name, "in"}});
    meters[name] = watched;
  };
  for (const Face& face : diagram.faces) {
    const auto add_at_input = [&](const std::string& type, const std::string& port, bool feeds_a_curve) {
      add(type, {{face.name(), port}, feeds_a_curve}, sources[to_string(Endpoint{face.name(), port})]);
    };
    for (const std::string& port : face.ports.outputs) add(level_meter, {{face.name(), port}}, {{face.name(), port}});
    for (const std::string& port : face.is_terminal() ? face.ports.inputs : Names())
      add_at_input(level_meter, port, false);
    if (face.bypass) continue;
    if (has_a_curve(face) && !face.ports.inputs.empty()) add_at_input(swing_meter, face.ports.inputs.front(), true);
    for (const Parameter* knob : face.all_knobs()) add_at_input(swing_meter, knob->name, false);
  }
  return meters;
}

/// Names each meter after its port, so that a probe tells its own meaning whatever has been edited since. One at a
/// curve takes the curve's oversampling: it then shares its resampler, and sees the very samples that are shaped.
void fit_meters(Graph& graph, const std::string& prefix, const std::map<std::string, Watched>& meters) {
  std::map<std::string, std::optional<int>> factors;
  for (const GraphNode& node : graph.nodes)
    factors[node.name()] = node.oversample ? node.oversample : node.default_oversample;
  for (GraphNode& node : graph.nodes) {
    const auto found = node.name().starts_with(prefix) ? meters.find(node.name().substr(prefix.size())) : meters.end();
    if (found == meters.end()) continue;
    const Watched& watched = found->second;
    node.written.name = prefix + to_string(watched.port);
    if (watched.feeds_a_curve) node.oversample = factors[prefix + watched.port.node];
  }
}

/// A capture, a circuit or a response takes much time, and a side-chain would make the patch ask for one.
bool runs_only_if_heard(const GraphNode& node) {
  return node.type != nullptr && !node.bypass &&
         (std::ranges::any_of(node.type->parameters, names_a_file) || node.channel_use() == ChannelUse::sidechain);
}

/// Bypasses each meter that would make such a node run.
void spare_unheard_nodes(Graph& graph) {
  std::set<std::size_t> heard;
  for (const Component& group : graph.heard()) heard.insert(group.members.begin(), group.members.end());
  std::vector<std::size_t> meters;
  for (std::size_t index = Graph::output_node + 1; index < graph.nodes.size(); ++index) {
    if (graph.nodes[index].ports.outputs.empty()) meters.push_back(index);
  }
  std::set<std::size_t> spared;
  const auto must_be_spared = [&](std::size_t index) {
    const GraphNode& node = graph.nodes[index];
    return (!heard.contains(index) && runs_only_if_heard(node)) ||
           std::ranges::any_of(node.links, [&spared](const Link& link) { return spared.contains(link.source); });
  };
  for (const Component& group : components(graph.needs(), meters)) {
    if (std::ranges::any_of(group.members, must_be_spared)) spared.insert(group.members.begin(), group.members.end());
  }
  for (const std::size_t meter : meters) {
    if (!spared.contains(meter)) continue;
    graph.nodes[meter].bypass = true;
    graph.nodes[meter].links.clear();
  }
}

/// With no knob on offer, no time goes on trying their ranges in feedback. The analyst gives those warnings.
Graph graph_to_play(const Patch& patch, Report& report, const Registry& types) {
  Graph graph = resolve_patch(patch, report, types);
  report.throw_if_failed();
  for (KnobInfo& knob : graph.knobs) knob.exposed = false;
  return graph;
}

}  // namespace

Processor compile_quickly(const Patch& patch, double sample_rate) {
  Report report("");
  return compile(graph_to_play(patch, report, node_types()), {.sample_rate = sample_rate, .channels = 2, .quick = true},
                 report);
}

Processor compile_with_meters(Patch patch, const Trail& trail, double sample_rate, Kernels kernels) {
  Registry types;
  for (const NodeType* known : node_types().types()) types.add(*known);
  add_meter_types(types);
  std::map<std::string, Watched> meters;
  change_own_copy(patch, trail, Route::as_wired, [&meters](Patch& shown) { meters = add_meters(shown); });
  Report report("");
  Graph graph = graph_to_play(patch, report, types);
  fit_meters(graph, prefix_of(trail), meters);
  spare_unheard_nodes(graph);
  return compile_with_probes(
      std::move(graph), {.sample_rate = sample_rate, .channels = 2, .quick = kernels == Kernels::general_only}, report);
}

// After the prefix, a name is "node.port.probe" for a meter, "node.probe", or "node/..." from further inside.
Measured measured_at(const Trail& trail, const ProbeValues& values) {
  const std::string prefix = prefix_of(trail);
  Measured measured;
  for (const auto& [name, value] : values) {
    if (!name.starts_with(prefix) || !std::isfinite(value)) continue;
    const std::size_t dot = name.rfind('.');
    const std::string probe = name.substr(dot + 1);
    const std::string place = name.substr(prefix.size(), dot - prefix.size());
    const std::string node = place.substr(0, place.find_first_of("./"));
    if (probe == reduction_probe) measured.reductions[node] = std::max(measured.reductions[node], value);
    if (!place.starts_with(node + ".")) continue;
    if (probe == peak_probe) measured.levels[node] = std::max(measured.levels[node], value);
    if (probe == high_probe) measured.swings[place].reach(value);
    if (probe == low_probe) measured.swings[place].reach(-value);
  }
  return measured;
}

}  // namespace patchfuse::editor
