#include <numbers>

#include "nodes/followers.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::nodes {
namespace {

/// Half a cycle at 40 Hz. A steady note then has a steady peak, so its ratio is exact and it is not distorted.
constexpr double peak_window_ms = 12.5;

// Levels are natural logarithms here.
void compressor(NodeContext& node) {
  const Signal peak = clamp(running_peak(node, key_level(node), peak_window_ms), 1e-9, 1e30);
  const Signal over = ln(peak * (1 / node.knob("threshold")));
  const Signal knee = node.knob("knee_db") * (std::numbers::ln10 / 20);
  const Signal into_knee = clamp(over + 0.5 * knee, 0, knee);
  const Signal excess = into_knee * into_knee * (0.5 / max(knee, 1e-9)) + max(over - 0.5 * knee, 0);
  const Signal cut = followed(node, (1 - 1 / node.knob("ratio")) * excess);
  show_reduction(node, cut);
  node.output(node.knob("makeup") * exp(-cut) * node.input());
}

}  // namespace

void add_compressor(Registry& registry) {
  registry.add({
      .name = "compressor",
      .category = Category::dynamics,
      .summary = "Turns down what is over a threshold",
      .help = "A steady peak level L dB over the threshold comes out L/ratio over it. The level is the key's largest "
              "peak in the last 12.5 ms, and the gain follows it in dB. An unwired key is in.",
      .parameters = {knob("threshold", from_db(-18), usually({from_db(-60), 1}, gain_range(1e-5, 10)),
                          "The level at the middle of the knee."),
                     knob("ratio", 4, usually({1, 20}, {1, 100, Unit::none, Taper::logarithmic}), "More is flatter."),
                     knob("knee_db", 6, {0, 24, Unit::decibels}, "The width of the bend at the threshold."),
                     knob("attack", 10, milliseconds(1000), "The time constant while the gain falls."),
                     knob("release", 100, milliseconds(5000), "The time constant while the gain comes back."),
                     knob("makeup", 1, usually({from_db(-12), from_db(24)}, gain_range(0, 1000)), "A gain after it."),
                     link_setting(true)},
      .build = compressor,
      .ports = fixed_ports({{"in", "key"}}),
      .channels = by_link,
      .keywords = {"sustain", "squash", "glue", "duck", "pump", "side-chain"},
  });
}

}  // namespace patchfuse::nodes
