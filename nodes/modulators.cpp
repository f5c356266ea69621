#include "nodes/followers.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"
#include "nodes/state_variable.hpp"

namespace patchfuse::nodes {
namespace {

void envelope(NodeContext& node) {
  const double lookahead = node.settings().number("lookahead");
  // Beyond this, one bad sample would hold a knob at its end for many times the release.
  constexpr double highest_level = 1e4;
  const Signal level = followed(node, running_peak(node, clamp(loudest(node), 0, highest_level), lookahead));
  node.set_latency(node.frames_in(lookahead));
  node.output(node.knob("depth") * level);
}

Signal wave_at(Signal phase, Signal period, const std::string& wave) {
  if (wave == "square") return select(phase < period / 2, 1, -1);
  const Signal saw = select(phase < period / 2, phase, phase - period) * (2 / period);
  if (wave == "saw") return saw;
  if (wave == "triangle") return times_sign(1 - abs(1 - 2 * abs(saw)), saw);
  return sin(std::numbers::pi * saw);
}

// The phase counts in hertz up to the sample rate, so no division rounds its step and it does not drift.
void lfo(NodeContext& node) {
  const Signal period = node.sample_rate();
  const State phase = node.state();
  const Signal next = phase.value() + below_nyquist(node, node.stepped_knob("rate"));
  phase.advance(select(next < period, next, next - period));
  node.output(node.knob("depth") * wave_at(phase.value(), period, node.settings().text("wave")));
}

}  // namespace

void add_modulators(Registry& registry) {
  const Parameter depth = knob("depth", 1, any_amount, "Scales the output, in the unit of the knob that it feeds.");
  registry.add({
      .name = "envelope",
      .category = Category::modulator,
      .summary = "Follows the level, to turn a knob with it",
      .help =
          "depth·e, where e follows abs(x) with the attack time while it rises and the release time while it falls. "
          "A sample counts as +80 dBFS at most.",
      .parameters = {knob("attack", 5, milliseconds(1000), "The time constant while the level rises."),
                     knob("release", 80, milliseconds(5000), "The time constant while the level falls."),
                     setting(ParameterKind::number, "lookahead", 0, {0, 50, Unit::milliseconds},
                             "It follows the largest peak this far ahead, which adds as much latency."),
                     depth, link_setting(false)},
      .build = envelope,
      .role = {.depth = depth.name},
      .channels = by_link,
      .keywords = {"follower", "dynamics", "auto-wah", "touch"},
  });
  registry.add({
      .name = "lfo",
      .category = Category::modulator,
      .summary = "An oscillator, to sweep a knob",
      .help = "depth·wave, where the wave spans ±1 and starts by rising from 0. The square starts at +1.",
      .parameters = {knob("rate", 1, usually({0.05, 100}, hertz(0.01, 20000)), "Cycles a second."),
                     choice("wave", {"sine", "triangle", "saw", "square"}, "The shape."), depth},
      .build = lfo,
      .ports = fixed_ports({.inputs = {}}),
      .role = {.depth = depth.name},
      .keywords = {"tremolo", "vibrato", "wobble", "modulation"},
  });
}

}  // namespace patchfuse::nodes
