#include <set>
#include <span>

#include "core/graph/flatten.hpp"
#include "core/graph/inner_graph.hpp"
#include "core/graph/knob_rules.hpp"
#include "core/patch/endpoints.hpp"
#include "core/types/usual_range.hpp"

namespace patchfuse {
namespace {

Names knob_names(const GraphNode& node) {
  Names names;
  for (const auto& [name, index] : node.knobs) names.push_back(name);
  return names;
}

/// Checks an outline and completes it. A node has the same index in both, until the graph is flattened.
class Resolver {
 public:
  Resolver(const Patch& patch, const Outline& outline, const Overrides& overrides, const Surroundings& surroundings,
           Report& report)
      : patch_(patch), outline_(outline), overrides_(overrides), surroundings_(surroundings), report_(report) {}

  Graph resolve() {
    check_identity(patch_, report_);
    for (const Macro& macro : patch_.macros)
      graph_.knobs.push_back(resolve_macro(overrides_.applied_to(macro), patch_, report_));
    add({outline_.nodes()[Graph::input_node]});
    add({outline_.nodes()[Graph::output_node]});
    for (const Node& node : patch_.nodes) add_node(node);
    for (const Wire& wire : patch_.wires) add_wire(wire);
    for (std::uint32_t macro = 0; macro < patch_.macros.size(); ++macro) {
      for (const Turn& turn : patch_.macros[macro].turns) add_turn(macro, turn);
    }
    if (patch_.expose) expose(*patch_.expose);
    // A wire into a knob adds to what its macro gives, so the wires are led inside first.
    flatten(graph_, inners_, report_);
    hand_to_macros(graph_, turned_);
    return std::move(graph_);
  }

 private:
  void add(GraphNode node) {
    names_.push_back(node.name());
    graph_.nodes.push_back(std::move(node));
  }

  void add_node(const Node& written) {
    if (const std::optional<std::string> fault = fault_in_node_name(written.name)) {
      return report_.error(written.location, *fault, written.name);
    }
    const std::size_t index = graph_.nodes.size();
    if (outline_.index_of(written.name) != index) {
      return report_.error(written.location, concat("two nodes are called ", quote(written.name), "; rename one"),
                           written.name);
    }
    GraphNode node = resolve_node(overrides_.applied_to(outline_.nodes()[index]), patch_.file, surroundings_, report_);
    if (node.type != nullptr && node.used) {
      inners_[index] = resolve_inner(node, patch_.file, graph_.knobs, surroundings_, report_);
      for (const auto& [name, knob] : node.knobs) graph_.knobs[knob].exposed = !patch_.expose;
    } else if (node.type != nullptr) {
      add_knobs(node);
      surroundings_.try_out(node, report_);
    }
    add(std::move(node));
  }

  void add_knobs(GraphNode& node) {
    for (const Parameter& parameter : node.type->parameters) {
      if (node.find_knob(parameter.name) == nullptr) continue;
      node.knobs[parameter.name] = static_cast<std::uint32_t>(graph_.knobs.size());
      const double value = node.settings.number(parameter.name);
      graph_.knobs.push_back({concat(node.name(), ".", parameter.name), value, parameter.minimum, parameter.maximum,
                              parameter.unit, parameter.taper, !patch_.expose, usual_range(parameter, value)});
    }
  }

  /// Null if there is no such node. It is also null for an unknown type, which has been reported.
  GraphNode* find(const Endpoint& endpoint) {
    const std::optional<std::size_t> index = outline_.index_of(endpoint.node);
    if (!index) {
      const std::string hint = suggestion(endpoint.node, names_);
      report_.error(endpoint.location, concat("there is no node called ", quote(endpoint.node),
                                              hint.empty() ? "; add it under 'nodes'" : hint));
      return nullptr;
    }
    GraphNode& node = graph_.nodes[*index];
    return node.type != nullptr || *index <= Graph::output_node ? &node : nullptr;
  }

  void report_port(const GraphNode& node, const Endpoint& endpoint, std::string_view kind, const Names& known) {
    const Parameter* parameter =
        node.type == nullptr || kind == "output" ? nullptr : find_parameter(*node.type, endpoint.port);
    std::string message =
        concat(quote(node.name()), " has no ", kind, endpoint.port.empty() ? "" : " " + quote(endpoint.port));
    if (parameter != nullptr && parameter->kind != ParameterKind::knob) {
      message = concat(to_string(endpoint), " is a setting, not a knob, so it cannot change while audio runs");
    } else if (parameter != nullptr) {
      message += concat(": that is for ", parameter->condition, " only");
    } else if (node.type == nullptr && !known.empty() && patch_.channels == Channels::mono) {
      message += "; a patch has left and right only with 'channels: stereo'";
    } else {
      message += known.empty() ? "" : suggestion(endpoint.port, known);
    }
    report_.error(endpoint.location, message, node.name());
  }

  bool check_source(const Endpoint& from) {
    const GraphNode* node = find(from);
    if (node == nullptr) return false;
    if (node->find_output(from.port)) return true;
    report_port(*node, from, "output", node->ports.outputs);
    return false;
  }

  bool check_target(const Endpoint& to) {
    const GraphNode* node = find(to);
    if (node == nullptr) return false;
    const Names& inputs = node->ports.inputs;
    const std::optional<std::string> port = node->find_target(to.port);
    if (!port) {
      Names known = knob_names(*node);
      known.insert(known.begin(), inputs.begin(), inputs.end());
      report_port(*node, to, to.port.empty() ? "input" : "input or knob", known);
      return false;
    }
    if (contains(inputs, *port)) return true;
    const Parameter& knob = *node->find_knob(*port);
    const std::string refusal = knob.refuses_wire ? knob.refuses_wire(node->settings) : "";
    if (!refusal.empty()) report_.error(to.location, concat(to_string(to), " takes no wire: ", refusal), node->name());
    return refusal.empty();
  }

  void add_wire(const Wire& wire) {
    // The middle of a chain ends one wire and starts the next, and a wrong name there is one fault.
    const bool reported = !outline_.index_of(wire.from.node) && wire.from.node == last_target_;
    last_target_ = wire.to.node;
    const bool has_source = !reported && check_source(wire.from);
    const bool has_target = check_target(wire.to);
    const std::optional<Connection> found = outline_.connection_of(wire);
    if (!has_source || !has_target || !found) return;
    GraphNode& target = graph_.nodes[found->target];
    const bool matters = !target.bypass || contains(target.ports.bypass, found->port);
    if (matters && linked_.emplace(found->source, found->output, found->target, found->port).second)
      target.links.push_back({found->source, found->output, found->port, found->into_knob, wire.to.location});
  }

  /// The index of a knob that `section` names. If there is none, that is reported.
  std::optional<std::uint32_t> knob_named(const Endpoint& knob, std::string_view section, std::string_view fate) {
    const GraphNode* node = find(knob);
    if (node == nullptr) return std::nullopt;
    if (const auto found = node->knobs.find(knob.port); found != node->knobs.end()) return found->second;
    const Parameter* parameter = node->type == nullptr ? nullptr : find_parameter(*node->type, knob.port);
    if (knob.port.empty()) {
      report_.error(knob.location,
                    concat(quote(section), " takes knobs, as node.knob, and ", quote(knob.node), " is a node"),
                    node->name());
    } else if (parameter != nullptr && parameter->kind == ParameterKind::knob) {
      report_.warning(knob.location,
                      concat(to_string(knob), " is not ", fate, ": it is for ", parameter->condition, " only"),
                      node->name());
    } else {
      report_port(*node, knob, "knob", knob_names(*node));
    }
    return std::nullopt;
  }

  /// Whether no macro turns the knob. If one does, that is reported.
  bool check_free(std::uint32_t index, const Endpoint& knob, std::string_view rule) {
    const auto found = turned_.find(index);
    if (found == turned_.end()) return true;
    report_.error(
        knob.location,
        concat("the macro ", quote(graph_.knobs[found->second.macro].name), " turns ", to_string(knob), ", so ", rule),
        knob.node);
    return false;
  }

  void add_turn(std::uint32_t macro, const Turn& turn) {
    const std::optional<std::uint32_t> index = knob_named(turn.knob, "turns", "turned");
    if (!index || !check_free(*index, turn.knob, "it cannot be turned twice; keep one")) return;
    const std::optional<Turning> turning = resolve_turn(turn, *find(turn.knob)->find_knob(turn.knob.port), report_);
    if (turning) turned_[*index] = {macro, *turning};
  }

  void mark_as_listed(std::size_t owner, std::uint32_t knob) {
    const auto inner = inners_.find(owner);
    for (GraphNode& node :
         inner == inners_.end() ? std::span(&graph_.nodes[owner], 1) : std::span(inner->second.nodes)) {
      for (const auto& [port, index] : node.knobs) {
        if (index == knob) node.listed_knobs.insert(port);
      }
    }
  }

  void expose(const std::vector<Endpoint>& knobs) {
    for (const Endpoint& knob : knobs) {
      if (knob.port.empty() && patch_.find_macro(knob.node) != nullptr) {
        report_.warning(knob.location,
                        concat("the macro ", quote(knob.node), " is always exposed, and has its label under 'macros'"));
        continue;
      }
      const std::optional<std::uint32_t> index = knob_named(knob, "expose", "exposed");
      if (!index || !check_free(*index, knob, "it cannot also be exposed; remove it from one of the two")) continue;
      graph_.knobs[*index].exposed = true;
      mark_as_listed(static_cast<std::size_t>(find(knob) - graph_.nodes.data()), *index);
      if (const Control* control = patch_.find_control(knob))
        apply_control(*control, *find(knob)->find_knob(knob.port), graph_.knobs[*index], report_);
    }
  }

  const Patch& patch_;
  const Outline& outline_;
  const Overrides& overrides_;
  const Surroundings& surroundings_;
  Report& report_;
  Graph graph_;
  InnerGraphs inners_;
  std::map<std::uint32_t, TurnedKnob> turned_;
  Names names_;
  std::set<std::tuple<std::size_t, std::size_t, std::size_t, std::string>> linked_;
  std::string last_target_;
};

}  // namespace

Needs Graph::needs() const {
  Needs all(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (const Link& link : nodes[i].links) all[i].push_back(link.source);
  }
  return all;
}

Needs Graph::needs_within_a_frame() const {
  Needs all(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    for (const Link& link : nodes[i].links) {
      if (link.into_knob || !nodes[i].closes_cycles()) all[i].push_back(link.source);
    }
  }
  return all;
}

Graph resolve_part(const Patch& patch, const Outline& outline, const Overrides& overrides,
                   const Surroundings& surroundings, Report& report) {
  return Resolver(patch, outline, overrides, surroundings, report).resolve();
}

Graph resolve(const Patch& patch, const Surroundings& surroundings, Report& report) {
  if (patch.nodes.size() > limits::nodes)
    report.error({}, concat("the patch has more nodes than the limit of ", limits::nodes));
  if (patch.wires.size() > limits::wires)
    report.error({}, concat("the patch has more wires than the limit of ", limits::wires));
  if (patch.nodes.size() > limits::nodes || patch.wires.size() > limits::wires) return {};
  const Outline outline(patch, surroundings.types);
  Graph graph = resolve_part(patch, outline, {}, surroundings, report);
  for (const GraphNode& node : graph.nodes) {
    if (node.nesting && !outline.index_of(node.name())) report.place(node.name(), *node.nesting);
  }
  check_wiring(graph, report);
  return graph;
}

}  // namespace patchfuse
