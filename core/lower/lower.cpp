#include "core/lower/lower.hpp"

#include <set>
#include <utility>

#include "core/lower/channels.hpp"
#include "core/lower/node_builder.hpp"

namespace patchfuse {
namespace {

using Arrivals = std::map<std::string, Stream>;
/// Each with a name for where it comes from.
using NamedStreams = std::vector<std::pair<std::string, Stream>>;

/// What a node's memory means depends on all but its knobs and its numbers. So a delay keeps its echo when its time
/// changes. A file counts by its name alone, since a copy of a patch in another folder spells the path differently.
std::string build_of(const GraphNode& node, std::size_t factor) {
  Names settings{node.written.type};
  if (factor > 1) settings.push_back(concat(factor, "x"));
  for (const Parameter& parameter : node.type->parameters) {
    if (parameter.kind == ParameterKind::knob || parameter.kind == ParameterKind::number) continue;
    const Settings::Entry& entry = node.settings.entry(parameter.name);
    const std::string text =
        names_a_file(parameter) ? std::filesystem::path(entry.text).filename().string() : entry.text;
    settings.push_back(parameter.kind == ParameterKind::integer ? concat(entry.number) : text);
  }
  return concat(" (", join(settings, ", "), ")");
}

class Lowering {
 public:
  /// `is_spread` says that the graph has a twin of a mono patch for each channel.
  Lowering(Program& program, const Graph& graph, bool is_spread, const LowerOptions& options, Report& report)
      : program_(program),
        graph_(graph),
        is_spread_(is_spread),
        options_(options),
        report_(report),
        frame_rate_(options.sample_rate ? Signal(*options.sample_rate) : program.source(Op::sample_rate)),
        outputs_(graph.nodes.size()),
        needs_within_a_frame_(graph.needs_within_a_frame()) {}

  void lower() {
    program_.knobs = graph_.knobs;
    program_.exposed_knobs_only = options_.exposed_knobs_only;
    program_.offline = options_.offline;
    program_.origins.clear();
    std::map<std::pair<std::string, std::size_t>, int> namesakes;
    std::vector<std::size_t> ends{Graph::output_node};
    for (const GraphNode& node : graph_.nodes) {
      const bool is_meter = node.type != nullptr && node.ports.outputs.empty();
      if (options_.probes && is_meter) ends.push_back(own_names_.size());
      const int count = ++namesakes[{node.name(), is_spread_ ? node.channel : 0}];
      own_names_.push_back(count == 1 ? node.name() : concat(node.name(), " ", count));
      program_.origins.push_back(node.name());
    }
    for (std::uint32_t channel = 0; channel < graph_.nodes[Graph::input_node].ports.outputs.size(); ++channel) {
      outputs_[Graph::input_node].push_back({{finite_or_zero(program_.source(Op::input, channel))}});
    }
    for (const Component& group : components(graph_.needs(), ends)) {
      const std::size_t first = group.members.front();
      if (graph_.nodes[first].channel_use() == ChannelUse::sidechain) {
        lower_sidechain(first);
      } else if (first > Graph::output_node) {
        lower_group(group);
      }
    }
    lower_output();
  }

 private:
  Signal later_of(Signal a, Signal b) {
    if (Program::constant_of(a) == 0.0) return b;
    return Program::constant_of(b) == 0.0 ? a : max(a, b);
  }

  /// What the program is asked to remember next belongs to a node, or to one of its ports.
  void name_memory(std::size_t index, std::string port, std::string_view what) {
    std::size_t channel = is_spread_ ? graph_.nodes[index].channel : 0;
    const Names& outs = graph_.nodes[Graph::output_node].ports.inputs;
    if (index == Graph::output_node && (is_spread_ || outs.size() == 1))
      channel = std::ranges::find(outs, std::exchange(port, {})) - outs.begin();
    program_.memories.push_back({concat(own_names_[index], port.empty() ? "" : ".", port, what), channel});
  }

  Phases aligned(const Stream& stream, Signal latency, std::size_t index, const std::string& port,
                 std::string_view what) {
    if (program_.id(stream.latency) == program_.id(latency)) return stream.phases;
    name_memory(index, port, concat(" waits", what));
    Phases phases;
    for (const Signal phase : stream.phases) phases.push_back(program_.delayed(phase, latency - stream.latency));
    return phases;
  }

  Stream sum(const NamedStreams& streams, std::size_t factor, std::size_t index, const std::string& port) {
    Stream total{Phases(factor)};
    for (const auto& [source, stream] : streams) total.latency = later_of(total.latency, stream.latency);
    for (const auto& [source, stream] : streams) {
      const Phases phases = aligned(stream, total.latency, index, port, " with " + source);
      for (std::size_t i = 0; i < factor; ++i) total.phases[i] = total.phases[i] + phases[i];
    }
    return total;
  }

  /// What reaches each port from outside the group. Wires at one factor are summed first, to share a resampler.
  Arrivals gather(std::size_t index, const Component& group, std::size_t factor) {
    program_.current_origin = static_cast<std::uint32_t>(index);
    const GraphNode& node = graph_.nodes[index];
    std::map<std::string, std::map<std::size_t, NamedStreams>> wires;
    for (const Link& link : node.links) {
      if (std::ranges::binary_search(group.members, link.source)) continue;
      const Stream& stream = outputs_[link.source][link.output];
      const bool is_a_channel = link.source == Graph::input_node && is_spread_;
      wires[link.port][stream.phases.size()].emplace_back(
          concat(own_names_[link.source], " ", is_a_channel ? 0 : link.output), stream);
    }
    Arrivals arrivals;
    for (const auto& [port, by_factor] : wires) {
      NamedStreams converted;
      for (const auto& [own_factor, streams] : by_factor) {
        const Stream total = sum(streams, own_factor, index, port);
        name_memory(index, port, concat(" from ", own_factor, "x to ", factor, "x"));
        converted.emplace_back(concat(own_factor, "x"), node.knobs.contains(port) ? interpolate(program_, total, factor)
                                                                                  : resample(program_, total, factor));
      }
      arrivals[port] = sum(converted, factor, index, port);
    }
    check_size(node);
    return arrivals;
  }

  [[nodiscard]] std::size_t factor_of(const Component& group) const {
    std::optional<int> stated;
    int for_distortion = 1;
    for (const std::size_t member : group.members) {
      const GraphNode& node = graph_.nodes[member];
      if (node.bypass) continue;
      if (node.oversample) stated = node.oversample;
      if (distorts(node.type->category) && !node.has_latency && !node.oversample)
        for_distortion = std::max(for_distortion, node.default_oversample.value_or(options_.oversample));
    }
    const GraphNode& first = graph_.nodes[group.members.front()];
    if ((first.bypass || (first.ports.outputs.empty() && !stated)) && !group.cyclic) {
      // A plain wire keeps the factor that it is given, so that the nodes around it still share their resamplers. A
      // meter that states none does, to see every sample.
      std::set<std::size_t> factors;
      for (const Link& link : first.links) factors.insert(outputs_[link.source][link.output].phases.size());
      return factors.size() == 1 ? *factors.begin() : 1;
    }
    return static_cast<std::size_t>(stated.value_or(for_distortion));
  }

  bool is_antialiased(const GraphNode& node, const Component& group) {
    if (node.bypass || !node.type->curve) return false;
    const bool stated = node.written.find("antialias") != nullptr;
    const bool wanted = stated ? node.settings.text("antialias") == "true" : options_.antialias;
    if (wanted && group.cyclic) {
      report_.warning(node.location_of("antialias"),
                      concat(node.name(),
                             ".antialias has no effect: it has latency, which feedback cannot wait for; "
                             "use 'oversample' there"),
                      node.name());
    }
    return wanted && !group.cyclic;
  }

  /// The members of a group, each after those that it needs within a frame.
  [[nodiscard]] std::vector<std::size_t> building_order(const Component& group) const {
    if (!group.cyclic) return group.members;
    std::vector<std::size_t> order;
    for (const Component& step : components(needs_within_a_frame_, group.members)) {
      if (std::ranges::binary_search(group.members, step.members.front())) order.push_back(step.members.front());
    }
    return order;
  }

  /// A port's whole signal: what comes from outside, aligned, plus the wires inside the cycle, which are never delayed.
  Phases port_signal(std::size_t index, const std::string& port, const Arrivals& arrivals, const Component& group,
                     const Stream& shape) {
    const auto outside = arrivals.find(port);
    Phases phases = outside == arrivals.end() ? shape.phases : aligned(outside->second, shape.latency, index, port, "");
    for (const Link& link : graph_.nodes[index].links) {
      if (link.port != port || !std::ranges::binary_search(group.members, link.source)) continue;
      for (std::size_t i = 0; i < phases.size(); ++i)
        phases[i] = phases[i] + outputs_[link.source][link.output].phases[i];
    }
    return phases;
  }

  /// Whether feedback is stable at rest depends on how often its states step, which a loop would hide.
  [[nodiscard]] Rolling rolling_in(const Component& group) const {
    if (!group.cyclic) return options_.rolling;
    return options_.rolling.in_feedback ? Rolling{.fewest_operations = options_.rolling.fewest_operations} : Rolling{};
  }

  /// A group is a cycle, or one node. All of it runs at one factor and one latency.
  void lower_group(const Component& group) {
    const std::size_t factor = factor_of(group);
    Stream silence{Phases(factor)};
    std::map<std::size_t, Arrivals> arrivals;
    for (const std::size_t member : group.members) {
      arrivals[member] = gather(member, group, factor);
      for (const auto& [port, stream] : arrivals[member]) silence.latency = later_of(silence.latency, stream.latency);
    }
    std::map<std::size_t, std::unique_ptr<NodeBuilder>> left_open;
    for (const std::size_t member : building_order(group)) {
      program_.current_origin = static_cast<std::uint32_t>(member);
      const GraphNode& node = graph_.nodes[member];
      std::unique_ptr<NodeBuilder> builder = std::make_unique<NodeBuilder>(
          program_, node, factor, frame_rate_, report_, NodeBuilder::Reports::warnings, rolling_in(group));
      const bool opens = group.cyclic && node.closes_cycles();
      std::set<std::string> ports;
      for (const Link& link : node.links) {
        if (link.into_knob || !opens) ports.insert(link.port);
      }
      for (const std::string& port : ports)
        builder->connect(port, port_signal(member, port, arrivals[member], group, silence));
      if (opens) builder->open_cycle();
      if (options_.probes) builder->keep_probes();
      name_memory(member, "", build_of(node, factor));
      const ValueId first = static_cast<ValueId>(program_.size());
      if (is_antialiased(node, group)) {
        builder->build_antialiased();
      } else {
        builder->build();
      }
      for (const Phases& phases : builder->outputs())
        outputs_[member].push_back({phases, silence.latency + builder->latency()});
      for (const auto& [name, signal] : builder->probes()) program_.probe(concat(node.name(), ".", name), signal);
      if (options_.built != nullptr) {
        options_.built->push_back(
            {program_.current_origin, node, first, static_cast<ValueId>(program_.size()), builder->outputs()});
      }
      if (opens) left_open[member] = std::move(builder);
      check_size(node);
    }
    for (const auto& [member, builder] : left_open) {
      program_.current_origin = static_cast<std::uint32_t>(member);
      builder->close_cycle(
          port_signal(member, graph_.nodes[member].ports.inputs.front(), arrivals[member], group, silence));
    }
  }

  /// As `in`, it has no latency and is never oversampled.
  void lower_sidechain(std::size_t index) {
    program_.current_origin = static_cast<std::uint32_t>(index);
    const GraphNode& node = graph_.nodes[index];
    const Names& channels = graph_.nodes[Graph::input_node].ports.outputs;
    for (std::size_t port = 0; port < node.ports.outputs.size(); ++port) {
      const std::size_t channel = node.ports.outputs == channels ? port : std::min(node.channel, channels.size() - 1);
      const Signal sound = program_.source(Op::sidechain, static_cast<std::uint32_t>(channel));
      outputs_[index].push_back({{node.bypass ? 0 : finite_or_zero(sound)}});
    }
  }

  void lower_output() {
    const Component group{{Graph::output_node}};
    const Arrivals arrivals = gather(Graph::output_node, group, 1);
    Stream silence{Phases(1)};
    for (const auto& [port, stream] : arrivals) silence.latency = later_of(silence.latency, stream.latency);
    for (const std::string& port : graph_.nodes[Graph::output_node].ports.inputs) {
      const Signal signal = port_signal(Graph::output_node, port, arrivals, group, silence).front();
      program_.roots.outputs.push_back(program_.id(finite_or_zero(signal)));
    }
    program_.latency = program_.id(silence.latency);
  }

  void check_size(const GraphNode& node) {
    if (program_.size() <= limits::program_values) return;
    report_.error(node.written.location,
                  concat("the patch lowers to more than the limit of ", limits::program_values,
                         " operations; use fewer nodes or less oversampling"),
                  node.name());
    report_.throw_if_failed();
  }

  Program& program_;
  const Graph& graph_;
  bool is_spread_;
  const LowerOptions& options_;
  Report& report_;
  Signal frame_rate_;
  std::vector<std::vector<Stream>> outputs_;
  Needs needs_within_a_frame_;
  Names own_names_;  ///< Of the nodes, with a number for the second of two on one channel.
};

/// Null if it takes twins.
std::unique_ptr<Program> lower_as_voices(Graph graph, const LowerOptions& options, Report& report) {
  if (!join_voices(graph, options.channels)) return nullptr;
  std::unique_ptr<Program> program = std::make_unique<Program>();
  program->joins_voices = true;
  try {
    Lowering(*program, graph, false, options, report).lower();
  } catch (const NeedsTwins&) {
    return nullptr;
  }
  return program;
}

}  // namespace

std::unique_ptr<Program> lower(const Graph& graph, const LowerOptions& options, Report& report) {
  if (!is_oversampling_factor(options.oversample)) {
    throw Error(concat(options.oversample, " is not an oversampling factor; use 1, 2, 4, 8 or 16"));
  }
  const bool stereo = graph.nodes[Graph::output_node].ports.inputs.size() > 1;
  const bool is_spread = !stereo && options.channels > 1;
  if (is_spread && options.may_join_voices) {
    if (std::unique_ptr<Program> program = lower_as_voices(graph, options, report)) return program;
  }
  Graph whole = is_spread ? spread_over(graph, options.channels) : graph;
  if (stereo) find_right_side(whole);
  if (stereo) check_links(whole, report);
  // Unless it is a file's, one channel may be any of several that run alike.
  if (stereo || options.channels > 1 || options.offline) find_channels_in_use(whole);
  link_twins(whole, report);
  report.throw_if_failed();
  std::unique_ptr<Program> program = std::make_unique<Program>();
  Lowering(*program, whole, is_spread, options, report).lower();
  return program;
}

}  // namespace patchfuse
