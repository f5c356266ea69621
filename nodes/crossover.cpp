#include "embedded/hann_lowpass.hpp"
#include "engine/convolution/hann_lowpass.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"
#include "nodes/state_variable.hpp"

namespace patchfuse::nodes {
namespace {

using Signals = std::vector<Signal>;

constexpr FirDesign hann_design{"hann_lowpass", runtime::hann_lowpass, embedded::hann_lowpass};

bool is_hann(const Settings& settings) { return settings.text("filter") == "hann"; }

Names split_names(const Settings& settings) {
  if (settings.integer("bands") == 2) return {"low_split"};
  if (settings.integer("bands") == 3) return {"low_split", "high_split"};
  return {"low_split", "mid_split", "high_split"};
}

Ports ports(const Settings& settings) {
  Ports result{.outputs = {"low", "low_mid", "high_mid", "high", "dry"}};
  if (settings.integer("bands") == 2) result.outputs = {"low", "high", "dry"};
  if (settings.integer("bands") == 3) result.outputs = {"low", "mid", "high", "dry"};
  result.bypass.resize(result.outputs.size());
  result.bypass.front() = result.bypass.back() = "in";
  return result;
}

Signals sorted_splits(NodeContext& node) {
  Signals splits;
  for (const std::string& name : split_names(node.settings())) {
    splits.push_back(node.stepped_knob(name));
    for (std::size_t i = splits.size() - 1; i > 0; --i) {
      const Signal lower = min(splits[i - 1], splits[i]);
      splits[i] = max(splits[i - 1], splits[i]);
      splits[i - 1] = lower;
    }
  }
  return splits;
}

void warn_of_held_splits(NodeContext& node) {
  const std::optional<double> rate = node.known_rate();
  const double width = node.settings().number("smoothing");
  for (const std::string& name : split_names(node.settings())) {
    const double split = node.settings().number(name);
    const double held = std::max(width, rate ? std::min(split, *rate / 2 - width) : split);
    if (held == split) continue;
    node.warn(name, concat(split, " Hz is held at ", held, " Hz, because a split stays ", width,
                           " Hz (the smoothing) from 0 and from Nyquist"));
  }
}

/// The bands, then their sum.
Signals hann_bands(NodeContext& node) {
  warn_of_held_splits(node);
  const Signal rate = node.sample_rate();
  const double width = node.settings().number("smoothing");
  // The latency is 220 ms at the default width. The response's length sets the accuracy, so it takes nearly all of
  // that: its start has a short hop, and the rest a long one, which costs less.
  const Signal budget = floor(4.4 * rate / width);
  const Signal long_hop = max(pow(2, floor(ln(budget / 7) / std::numbers::ln2 + 1e-9)), 128);
  const Signal short_hop = max(long_hop / 8, 64);
  const Signal reach = max(budget - short_hop, floor(3.75 * rate / width));
  const Signals splits = sorted_splits(node);
  Signals edges(splits.size());
  const auto add_part = [&](Signal hop, Signal first, Signal end) {
    std::vector<LongFir> lowpasses;
    for (const Signal split : splits)
      lowpasses.push_back({&hann_design, {clamp(split, width, rate / 2 - width) / rate, width / rate, reach, first}});
    const Signals parts = node.convolve(node.input(), hop, max(end - first, 1), lowpasses);
    for (std::size_t i = 0; i < edges.size(); ++i) edges[i] = edges[i] + parts[i];
  };
  const Signal first_hop = node.is_offline() ? 4 * long_hop : short_hop;
  if (node.is_offline()) {
    add_part(first_hop, 0, 2 * reach + 1);
  } else {
    add_part(short_hop, 0, long_hop - short_hop);
    add_part(long_hop, long_hop - short_hop, 2 * reach + 1);
  }
  node.set_latency(reach + first_hop);
  edges.push_back(node.delayed(node.input(), reach + first_hop));
  Signals bands{edges.front()};
  for (std::size_t i = 1; i < edges.size(); ++i) bands.push_back(edges[i] - edges[i - 1]);
  bands.push_back(edges.back());
  return bands;
}

/// What one Linkwitz-Riley split gives: its low side, and the all-pass that its two sides add up to.
struct Sides {
  Signal low;
  Signal sum;
};

/// The low side is a Butterworth low-pass taken twice. In lr2 that is one section, and the all-pass is of first order.
Sides linkwitz_riley(NodeContext& node, Signal x, Signal g) {
  const std::string& filter = node.settings().text("filter");
  if (filter == "lr2") {
    const StateVariable section = state_variable(node, x, g, 2);
    return {section.low, 2 * (section.low + section.band) - x};
  }
  const std::vector<double> dampings =
      filter == "lr4" ? std::vector{std::numbers::sqrt2}
                      : std::vector{2 * std::cos(std::numbers::pi / 8), 2 * std::sin(std::numbers::pi / 8)};
  Sides sides{x, x};
  for (const double damping : dampings) {
    const StateVariable of_sum = state_variable(node, sides.sum, g, damping);
    const Signal once = damping == dampings.front() ? of_sum.low : state_variable(node, sides.low, g, damping).low;
    sides = {state_variable(node, once, g, damping).low, sides.sum - 2 * damping * of_sum.band};
  }
  return sides;
}

/// The bands, then their sum. The high side of a split is the all-pass less the low, so it needs no filters of its own.
Signals linkwitz_riley_bands(NodeContext& node) {
  Signals bands;
  Signal rest = node.input();
  for (const Signal split : sorted_splits(node)) {
    const Signal g = prewarp(node, split);
    for (Signal& band : bands) band = linkwitz_riley(node, band, g).sum;
    const Sides sides = linkwitz_riley(node, rest, g);
    bands.push_back(sides.low);
    rest = sides.sum - sides.low;
  }
  bands.push_back(rest);
  Signal sum = 0;
  for (const Signal band : bands) sum = sum + band;
  bands.push_back(sum);
  return bands;
}

void crossover(NodeContext& node) {
  const Signals bands = is_hann(node.settings()) ? hann_bands(node) : linkwitz_riley_bands(node);
  const Names outputs = ports(node.settings()).outputs;
  for (std::size_t i = 0; i < outputs.size(); ++i) node.output(bands[i], outputs[i]);
}

Parameter split_knob(std::string name, double initial, std::string help) {
  Parameter split = knob(std::move(name), initial, hertz(20, 20000), std::move(help));
  split.refuses_wire = [](const Settings& settings) -> std::string {
    return is_hann(settings) ? "a hann crossover cannot move at audio rate; set 'filter: lr4'" : "";
  };
  return split;
}

std::string blend_warning(const Settings& settings) {
  return is_hann(settings)
             ? ""
             : settings.text("filter") +
                   " shifts the phase, so the blend has notches; use the crossover's 'dry' output instead";
}

}  // namespace

void add_crossover(Registry& registry) {
  const auto from_bands = [](int count) {
    return [count](const Settings& settings) { return settings.integer("bands") >= count; };
  };
  Parameter filter =
      choice("filter", {"hann", "lr4", "lr2", "lr8"}, "hann for files, and the others for playing live.");
  filter.suggested = "lr4";
  registry.add({
      .name = "crossover",
      .category = Category::crossover,
      .summary = "Splits the signal into frequency bands",
      .help = "Two bands are low and high; four are low, low_mid, high_mid and high. The dry output is their sum, and "
              "blends with them without comb filtering. Splits given out of order are sorted. hann is linear-phase and "
              "sums to the input exactly, but is 220 ms late at the default smoothing. lr2, lr4 and lr8 "
              "(Linkwitz-Riley, at 12, 24 and 48 dB an octave) "
              "sum to a flat all-pass, have no latency and take wires into their splits, so they are the ones for "
              "playing live. lr2 flips the polarity of every other band, as it must to sum flat.",
      .parameters = {setting(ParameterKind::integer, "bands", 3, {2, 4}, "How many bands."),
                     split_knob("low_split", 200, "The top of the low band."),
                     only_for("four bands", from_bands(4),
                              split_knob("mid_split", 800, "Between the two middle bands.")),
                     only_for("three or four bands", from_bands(3),
                              split_knob("high_split", 2500, "The bottom of the high band.")),
                     filter,
                     only_for(
                         "the hann filter", is_hann,
                         setting(ParameterKind::number, "smoothing", 20, hertz(10, 1000),
                                 "How far each edge reaches to either side of its split. More gives less latency."))},
      .build = crossover,
      .ports = ports,
      .blend_warning = blend_warning,
      .role = {.splits = {"low_split", "mid_split", "high_split"}},
      .keywords = {"multiband", "split", "bands"},
  });
}

}  // namespace patchfuse::nodes
