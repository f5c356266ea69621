// A loop's gain is tried, so it counts whatever is in the loop. The loop is cut out of its patch, with its delays
// shortened, and the interpreter plays a faint burst round it. The gain is over 1 if that grows.
#include "host/feedback_ranges.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>
#include <span>

#include "core/lower/lower.hpp"
#include "core/reference/interpreter.hpp"

namespace patchfuse {
namespace {

constexpr double trial_rate = 48000;
/// The longest turn. It leaves a mode of the loop every 100 Hz, for a filter's peak to find.
constexpr double turn_ms = 10;
constexpr int quarter_frames = 4800;
/// Knobs are tried one by one, until so many operations have been spent on a patch.
constexpr double most_operations = 2e7;

using KnobIndices = std::set<std::uint32_t>;

KnobIndices knobs_in(const Graph& graph, const Component& cycle, Offered offered) {
  KnobIndices found;
  for (const std::size_t member : cycle.members) {
    const GraphNode& node = graph.nodes[member];
    for (const auto& [port, index] : node.knobs) {
      const bool chosen = node.listed_knobs.contains(port) || node.turnings.contains(port);
      if (!node.bypass && graph.knobs[index].exposed && (chosen || offered == Offered::all_exposed))
        found.insert(index);
    }
  }
  return found;
}

void shorten_delays(Graph& graph) {
  std::vector<std::pair<Settings*, std::string>> times;
  double total = 0;
  for (GraphNode& node : graph.nodes) {
    if (!node.closes_cycles()) continue;
    for (const Parameter& parameter : node.type->parameters) {
      if (parameter.kind != ParameterKind::number || parameter.unit != Unit::milliseconds) continue;
      times.emplace_back(&node.settings, parameter.name);
      total += node.settings.number(parameter.name);
    }
  }
  for (const auto& [settings, name] : times)
    settings->set(name, {settings->number(name) * turn_ms / std::max(total, turn_ms)});
}

/// A mono patch that feeds the cycle at one of its delays, and hears it there.
Graph cut_out(const Graph& graph, const Component& cycle) {
  Graph loop{std::vector<GraphNode>(2), graph.knobs};
  loop.nodes[Graph::input_node].ports = {{}, {"out"}};
  loop.nodes[Graph::output_node].ports = {{"in"}, {}};
  for (const std::size_t member : cycle.members) {
    GraphNode& node = loop.nodes.emplace_back(graph.nodes[member]);
    node.oversample = 1;
    node.first_twin.reset();
    std::erase_if(node.links,
                  [&](const Link& link) { return !std::ranges::binary_search(cycle.members, link.source); });
    for (Link& link : node.links)
      link.source = 2 + static_cast<std::size_t>(std::ranges::find(cycle.members, link.source) - cycle.members.begin());
  }
  const auto delay = std::ranges::find_if(loop.nodes, &GraphNode::closes_cycles);
  delay->links.push_back({Graph::input_node, 0, delay->ports.inputs.front()});
  loop.nodes[Graph::output_node].links = {{static_cast<std::size_t>(delay - loop.nodes.begin()), 0, "in"}};
  shorten_delays(loop);
  return loop;
}

/// The energy of a burst in each quarter of its trial.
struct Ringing {
  std::array<double, 4> energies{};

  [[nodiscard]] double total() const { return std::accumulate(energies.begin(), energies.end(), 0.0); }
  /// Either it is still rising, by 0.9% a turn or more, or it has risen until something clipped or reset it.
  [[nodiscard]] bool grows() const { return (energies[3] > 1.4 * energies[1] && energies[3] > 1e-12) || total() > 0.1; }
};

Ringing ring(Processor& loop) {
  constexpr float faint = 1e-4F;
  constexpr int burst_frames = 480;
  loop.reset();
  std::minstd_rand random;
  std::vector<float> samples(quarter_frames);
  for (float& sample : std::span(samples).first(burst_frames))
    sample = faint * (static_cast<float>(random()) * 0x1p-30F - 1);
  Ringing ringing;
  std::optional<double> rest;
  for (double& energy : ringing.energies) {
    float* const channel = samples.data();
    loop.process(&channel, &channel, quarter_frames);
    rest = rest.value_or(samples.front());  // The delay has yet to pass the burst.
    for (float& sample : samples) energy += std::pow(std::exchange(sample, 0.0F) - *rest, 2);
  }
  return ringing;
}

class RangeCheck {
 public:
  explicit RangeCheck(const Graph& graph) : graph_(graph) {}

  /// The ends of these knobs at which the cycle grows, if any are found. Each knob starts at its top, and goes to its
  /// bottom if the loop rings more there.
  std::optional<std::map<std::uint32_t, double>> runaway(const Component& cycle, const KnobIndices& knobs) {
    if (operations_ > most_operations) return std::nullopt;
    Report unheard("");
    std::unique_ptr<Program> program =
        lower(cut_out(graph_, cycle), {.sample_rate = trial_rate, .rolling = {}}, unheard);
    const double cost = 4.0 * quarter_frames * static_cast<double>(program->size());
    Processor loop(make_interpreter(std::move(program), {trial_rate, 1}));
    std::map<std::uint32_t, double> ends;
    const auto ring_at_ends = [&] {
      for (const auto& [index, end] : ends) loop.set(graph_.knobs[index].name, static_cast<float>(end));
      operations_ += cost;
      return ring(loop);
    };
    for (const std::uint32_t index : knobs) ends[index] = graph_.knobs[index].usual.maximum;
    Ringing loudest = ring_at_ends();
    for (const std::uint32_t index : knobs) {
      if (loudest.grows() || operations_ > most_operations) break;
      const double top = std::exchange(ends[index], graph_.knobs[index].usual.minimum);
      const Ringing tried = ring_at_ends();
      if (tried.grows() || tried.total() > loudest.total()) {
        loudest = tried;
      } else {
        ends[index] = top;
      }
    }
    return loudest.grows() ? std::optional(ends) : std::nullopt;
  }

 private:
  const Graph& graph_;
  double operations_ = 0;
};

}  // namespace

void check_feedback_ranges(const Graph& graph, Offered offered, Report& report) {
  RangeCheck ranges(graph);
  for (const Component& cycle : graph.heard()) {
    const KnobIndices knobs = cycle.cyclic ? knobs_in(graph, cycle, offered) : KnobIndices();
    const std::optional<std::map<std::uint32_t, double>> ends =
        knobs.empty() ? std::nullopt : ranges.runaway(cycle, knobs);
    if (!ends) continue;
    Names values;
    for (const auto& [index, end] : *ends)
      values.push_back(concat(graph.knobs[index].name, " at ", format_fixed(end, 2)));
    const GraphNode& delay = graph.nodes[*std::ranges::find_if(
        cycle.members, [&graph](std::size_t member) { return graph.nodes[member].closes_cycles(); })];
    report.warning(
        delay.written.location,
        concat("the feedback loop through ", quote(delay.name()), " passes unity gain with ", list_of(values, "and"),
               ", so it runs away; narrow the 'range' under 'expose', or the ends under a macro's 'turns'"),
        delay.name());
  }
}

}  // namespace patchfuse
