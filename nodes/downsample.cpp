#include "core/limits.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

// The wait is counted in hertz, from the sample rate down, so no division rounds its step and it does not drift.
void downsample(NodeContext& node) {
  const Signal period = node.sample_rate();
  const Signal step = min(node.stepped_knob("rate"), period);
  const State left = node.state();
  const State held = node.state();
  const Comparison waiting = left.value() > 0;
  const Signal sample = select(waiting, held.value(), node.input());
  left.advance(left.value() + select(waiting, -step, period - step));
  held.advance(sample);
  node.output(sample);
}

}  // namespace

void add_downsample(Registry& registry) {
  registry.add({
      .name = "downsample",
      .category = Category::filter,
      .summary = "Lowers the sample rate, aliases and all",
      .help = "x, sampled at the rate and held. Each sample is that of the first frame at or after its time.",
      .parameters = {knob("rate", 8000, usually({100, 48000}, hertz(100, limits::highest_rate)),
                          "Lower is more metallic. At the sample rate or above, it changes nothing.")},
      .build = downsample,
      .keywords = {"lo-fi", "decimate", "sample rate", "sample and hold", "crush", "retro", "sampler"},
  });
}

}  // namespace patchfuse::nodes
