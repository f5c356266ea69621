#include "core/lower/channels.hpp"

namespace patchfuse {
namespace {

constexpr std::size_t first_plain_node = Graph::output_node + 1;

std::vector<bool> needed_by(const Graph& graph, const std::vector<std::size_t>& starts) {
  std::vector<bool> needed(graph.nodes.size());
  for (const Component& component : components(graph.needs(), starts)) {
    for (const std::size_t member : component.members) needed[member] = true;
  }
  return needed;
}

std::vector<bool> heard_at(const Graph& graph, const std::string& port) {
  std::vector<std::size_t> sources;
  for (const Link& link : graph.nodes[Graph::output_node].links) {
    if (link.port == port) sources.push_back(link.source);
  }
  return needed_by(graph, sources);
}

bool uses_channels(const GraphNode& node, ChannelUse use) { return !node.bypass && node.channel_use() == use; }

/// The setting that the patch states, and whose other choices would leave a linked node unlinked.
const Assignment* stated_link(const GraphNode& node) {
  for (const Parameter& parameter : node.type->parameters) {
    Settings changed = node.settings;
    for (const std::string& choice : parameter.choices) {
      changed.set(parameter.name, {.text = choice});
      if (node.type->channels(changed) != ChannelUse::linked) return node.written.find(parameter.name);
    }
  }
  return nullptr;
}

/// A node's type, and the files that it names.
Names type_and_files(const GraphNode& node) {
  Names names{node.type->name};
  for (const Parameter& parameter : node.type->parameters) {
    if (names_a_file(parameter)) names.push_back(node.settings.text(parameter.name));
  }
  return names;
}

double loudness_weight_of(const Graph& graph, std::size_t channel) {
  return channel < graph.loudness_weights.size() ? graph.loudness_weights[channel] : 1;
}

}  // namespace

bool needs_channels_together(const Graph& graph) {
  const Names& ports = graph.nodes[Graph::output_node].ports.inputs;
  if (ports.size() != 1) return false;
  const std::vector<bool> heard = heard_at(graph, ports.front());
  for (std::size_t index = 0; index < graph.nodes.size(); ++index) {
    const GraphNode& node = graph.nodes[index];
    if (heard[index] && (uses_channels(node, ChannelUse::own) || uses_channels(node, ChannelUse::linked))) return true;
  }
  return false;
}

Graph spread_over(const Graph& graph, std::size_t channels) {
  Graph spread = graph;
  spread.nodes.resize(first_plain_node);
  spread.nodes[Graph::input_node].ports.outputs.clear();
  spread.nodes[Graph::output_node].ports.inputs.clear();
  spread.nodes[Graph::output_node].links.clear();
  for (std::size_t channel = 0; channel < channels; ++channel) {
    const auto move_over = [&](Link& link) {
      if (link.source == Graph::input_node) {
        link.output = channel;
      } else {
        link.source += channel * (graph.nodes.size() - first_plain_node);
      }
    };
    for (std::size_t index = first_plain_node; index < graph.nodes.size(); ++index) {
      GraphNode& twin = spread.nodes.emplace_back(graph.nodes[index]);
      twin.first_twin = twin.first_twin.value_or(index);
      twin.channel = channel;
      std::ranges::for_each(twin.links, move_over);
    }
    const std::string port = concat(channel);
    spread.nodes[Graph::input_node].ports.outputs.push_back(port);
    spread.nodes[Graph::output_node].ports.inputs.push_back(port);
    for (Link link : graph.nodes[Graph::output_node].links) {
      move_over(link);
      link.port = port;
      spread.nodes[Graph::output_node].links.push_back(link);
    }
  }
  return spread;
}

void find_right_side(Graph& graph) {
  const Names& sides = graph.nodes[Graph::output_node].ports.inputs;
  const std::vector<bool> on_the_left = heard_at(graph, sides.front());
  for (std::size_t index = first_plain_node; index < graph.nodes.size(); ++index) {
    if (!graph.nodes[index].first_twin && !on_the_left[index]) graph.nodes[index].channel = 1;
  }
}

void check_links(const Graph& graph, Report& report) {
  for (const GraphNode& node : graph.nodes) {
    if (node.first_twin || !uses_channels(node, ChannelUse::linked)) continue;
    const Assignment* link = stated_link(node);
    if (link == nullptr) continue;
    report.warning(link->name_location,
                   concat(node.name(), ".", link->name,
                          " has no effect: in a stereo patch, a node has only the one channel that is wired to it; to "
                          "link the sides, put it in a mono patch, and run that on both with one 'patch' node"),
                   node.name());
  }
}

void find_channels_in_use(Graph& graph) {
  const std::vector<bool> heard = needed_by(graph, {Graph::output_node});
  std::map<Names, std::vector<std::size_t>> families;
  for (std::size_t index = 0; index < graph.nodes.size(); ++index) {
    const GraphNode& node = graph.nodes[index];
    if (heard[index] && uses_channels(node, ChannelUse::own)) families[type_and_files(node)].push_back(index);
  }
  for (const auto& [names, members] : families) {
    std::set<std::size_t> channels;
    for (const std::size_t member : members) channels.insert(graph.nodes[member].channel);
    for (const std::size_t member : members)
      graph.nodes[member].channels_in_use.assign(channels.begin(), channels.end());
  }
}

void link_twins(Graph& graph, Report& report) {
  std::map<std::size_t, std::vector<std::size_t>> families;
  for (std::size_t index = 0; index < graph.nodes.size(); ++index) {
    const GraphNode& node = graph.nodes[index];
    if (node.first_twin && uses_channels(node, ChannelUse::linked)) families[*node.first_twin].push_back(index);
  }
  for (const auto& [first, twins] : families) {
    std::vector<Link> shared;
    std::vector<double> weights;
    for (std::size_t twin = 0; twin < twins.size(); ++twin) {
      weights.push_back(loudness_weight_of(graph, graph.nodes[twins[twin]].channel));
      for (Link link : graph.nodes[twins[twin]].links) {
        link.port = linked_port(link.port, twin);
        if (!link.into_knob) shared.push_back(link);
      }
    }
    const std::shared_ptr<SharedWork> work = std::make_shared<SharedWork>();
    for (const std::size_t index : twins) {
      GraphNode& node = graph.nodes[index];
      node.links.insert(node.links.end(), shared.begin(), shared.end());
      node.linked_twins = weights;
      node.shared_work = work;
    }
  }
  if (!families.empty()) check_cycles(graph, report);
}

bool join_voices(Graph& graph, std::size_t channels) {
  for (const Component& group : graph.heard()) {
    for (const std::size_t member : group.members) {
      const GraphNode& node = graph.nodes[member];
      if (uses_channels(node, ChannelUse::own)) return false;
      if (uses_channels(node, ChannelUse::linked) && (group.cyclic || node.first_twin)) return false;
    }
  }
  for (GraphNode& node : graph.nodes) {
    node.joins_voices = uses_channels(node, ChannelUse::linked);
    for (std::size_t channel = 0; node.joins_voices && channel < channels; ++channel)
      node.linked_twins.push_back(loudness_weight_of(graph, channel));
  }
  return true;
}

std::string linked_port(std::string_view port, std::size_t twin) { return concat(port, " of twin ", twin); }

}  // namespace patchfuse
