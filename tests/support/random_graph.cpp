#include <algorithm>

#include "host/library.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

/// A node by itself, with its file read.
GraphNode resolved_alone(const Node& node, Channels channels) {
  Report report("");
  const Graph graph = resolve_patch({.channels = channels, .nodes = {node}}, report);
  report.throw_if_failed();
  return graph.nodes.back();
}

bool is_sidechain(const NodeType& type) {
  return type.channels && type.channels(lenient_settings(type, {})) == ChannelUse::sidechain;
}

class RandomGraph {
 public:
  explicit RandomGraph(unsigned seed) : dice_(seed) {
    if (dice_.chance(0.3)) patch_.channels = Channels::stereo;
    sources_ = patch_.channels == Channels::stereo ? Names{"in.left", "in.right"} : Names{"in"};
  }

  Patch make(unsigned most_nodes) {
    for (unsigned left = most_nodes - dice_.below(most_nodes * 3 / 4); left > 0; --left) {
      if (dice_.chance(0.15)) {
        add_feedback();
      } else {
        add_node(*dice_.pick(node_types().types()));
      }
    }
    if (dice_.chance(0.2)) add_node(type_where(is_sidechain));
    for (const std::string& out : patch_.channels == Channels::stereo ? Names{"out.left", "out.right"} : Names{"out"}) {
      wire(sources_.back(), out);
      wire(dice_.pick(sources_), out);
      if (may_be_silent_) wire(sources_.front(), out);
    }
    return patch_;
  }

 private:
  std::string fresh_name() const { return concat("n", patch_.nodes.size()); }
  std::string source() { return dice_.chance(0.6) ? sources_.back() : dice_.pick(sources_); }
  void wire(const std::string& from, const std::string& to) {
    Patch chain{.nodes = patch_.nodes};
    chain.connect(from + " -> " + to);
    for (const Wire& each : chain.wires) add_once(patch_.wires, each);
  }

  const NodeType& type_where(const std::function<bool(const NodeType&)>& suits) {
    std::vector<const NodeType*> types = node_types().types();
    std::erase_if(types, [&](const NodeType* type) { return !suits(*type); });
    return *dice_.pick(types);
  }

  /// Its file comes first, since that may give it more knobs.
  GraphNode draw_node(const NodeType& type) {
    Node node = variants_of(type).front();
    node.name = fresh_name();
    for (const Parameter& parameter : type.parameters) {
      if (names_a_file(parameter)) node.set(parameter.name, dice_.value_for(parameter, 0));
    }
    const GraphNode start = resolved_alone(node, patch_.channels);
    for (const Parameter& parameter : start.type->parameters) {
      const bool is_drawn = parameter.kind == ParameterKind::knob || find_parameter(type, parameter.name) != nullptr;
      if (is_drawn && !names_a_file(parameter) && applies(parameter, lenient_settings(*start.type, node)) &&
          dice_.chance(0.45))
        node.set(parameter.name, dice_.value_for(parameter, start.settings.number(parameter.name)));
    }
    if (dice_.chance(0.08)) node.set("bypass", "true");
    const GraphNode drawn = resolved_alone(node, patch_.channels);
    if (!drawn.has_latency && dice_.chance(0.35)) node.set("oversample", dice_.pick(std::vector{2, 2, 2, 4, 4, 8, 16}));
    patch_.nodes.push_back(node);
    // One signal into two inputs may cancel, and a node with none may give nothing.
    may_be_silent_ = may_be_silent_ || drawn.ports.inputs.size() != 1 || drawn.bypass;
    for (const std::string& port : drawn.ports.inputs) {
      wire(source(), concat(node.name, ".", port));
      if (dice_.chance(0.25)) wire(dice_.pick(sources_), concat(node.name, ".", port));
    }
    return drawn;
  }

  void add_node(const NodeType& type) {
    const GraphNode node = draw_node(type);
    for (const Parameter* knob : node.all_knobs()) {
      const bool takes_wire = !knob->refuses_wire || knob->refuses_wire(node.settings).empty();
      if (takes_wire && dice_.chance(0.2))
        modulate(concat(node.name(), ".", knob->name), node.settings.number(knob->name));
    }
    for (const std::string& port : node.ports.outputs) sources_.push_back(concat(node.name(), ".", port));
  }

  void modulate(const std::string& knob, double value) {
    const std::string name =
        draw_node(type_where([](const NodeType& type) { return type.category == Category::modulator; })).name();
    patch_.add(name + "_depth", "gain").set("gain", value == 0 ? 0.1 : std::clamp(0.2 * value, -1000.0, 1000.0));
    wire(name, concat(name, "_depth -> ", knob));
  }

  /// The gain round it stays under 1, since `float` and `double` cannot agree on a sound that feeds itself.
  void add_feedback() {
    const NodeType& shaper = type_where([this](const NodeType& type) {
      return (type.category == Category::clipper || type.category == Category::filter) &&
             !resolved_alone(variants_of(type).front(), patch_.channels).has_latency;
    });
    const NodeType& delay = type_where([](const NodeType& type) { return type.closes_cycles; });
    const std::string name = fresh_name();
    patch_.add(name, "gain").set("gain", dice_.pick(std::vector{0.4, -0.35}));
    patch_.nodes.back().set("oversample", dice_.pick(std::vector{1, 1, 2, 4}));
    patch_.nodes.emplace_back(variants_of(shaper).front()).name = name + "_shape";
    Node& closing = patch_.add(name + "_delay", delay.name);
    for (const Parameter& parameter : delay.parameters) {
      if (parameter.unit == Unit::milliseconds)
        closing.set(parameter.name, dice_.pick(std::vector{0.0, 0.1, 1.4, 5.0, 17.0}));
    }
    wire(source(), concat(name, " -> ", name, "_shape -> ", name, "_delay -> ", name));
    sources_.push_back(dice_.pick(Names{name, name + "_shape", name + "_delay"}));
  }

  Dice dice_;
  Patch patch_;
  Names sources_;
  bool may_be_silent_ = false;
};

}  // namespace

Patch random_patch(unsigned seed, unsigned most_nodes) { return RandomGraph(seed).make(most_nodes); }

}  // namespace patchfuse::test
