#include "nodes/followers.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::nodes {
namespace {

/// Half a cycle at 20 Hz, so that no note is taken to end at its own zero crossings.
constexpr double shortest_hold_ms = 25;
/// An open gate stays open down to this share of the threshold, 5 dB under it.
constexpr double closing_share = 0.5623;

/// 1 from when the level passes the threshold until it has stayed low for the hold time, and otherwise 0.
Signal is_open(NodeContext& node) {
  const Signal level = key_level(node);
  const Signal threshold = node.knob("threshold");
  const Signal opens = select(level > threshold, 1, 0);
  const Signal stays =
      has_held(node, level > closing_share * threshold, max(node.stepped_knob("hold"), shortest_hold_ms));
  const State open = node.state();
  const Signal next = opens + select(level > threshold, 0, stays) * open.value();
  open.advance(next);
  return next;
}

void gate(NodeContext& node) {
  const auto step = [&node](std::string_view time) { return 1 / max(samples_in(node, node.stepped_knob(time)), 1); };
  const Signal released = falling_slowly(node, is_open(node), step("release"));
  const Signal shut = falling_slowly(node, 1 - released, step("attack"));
  const Signal eased = shut * shut * (3 - 2 * shut);
  const Signal gain = (1 - eased) + eased * node.knob("floor");
  show_reduction(node, -ln(max(gain, 1e-9)));
  node.output(gain * node.input());
}

}  // namespace

void add_gate(Registry& registry) {
  registry.add({
      .name = "gate",
      .category = Category::dynamics,
      .summary = "Shuts out the noise between notes",
      .help = "x from when the key's peak passes the threshold, and floor·x once it has stayed 5 dB under for the hold "
              "time. The gain moves between them in an S-shaped fade. An unwired key is in.",
      .parameters = {knob("threshold", from_db(-50), usually({from_db(-80), 1}, gain_range(0, 10)),
                          "The level that opens it."),
                     knob("attack", 1, milliseconds(1000), "How long it takes to open."),
                     knob("hold", 30, milliseconds(5000),
                          "How long it waits to close. It waits 25 ms at least, so that low notes do not chatter."),
                     knob("release", 80, milliseconds(5000), "How long it takes to close."),
                     knob("floor", 0, gain_range(0, 1), "The gain while it is closed."), link_setting(true)},
      .build = gate,
      .ports = fixed_ports({{"in", "key"}}),
      .role = {.floor = "floor"},
      .channels = by_link,
      .keywords = {"noise", "hum", "hiss", "suppressor", "expander", "side-chain"},
  });
}

}  // namespace patchfuse::nodes
