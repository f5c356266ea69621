// The cut that each peak needs, as a natural logarithm, is held for a window and then averaged over a shorter one.
// Every value in that average is at least the need, so the cut is whole when the peak comes out.
#include "nodes/followers.hpp"
#include "nodes/nodes.hpp"
#include "nodes/true_peak.hpp"

namespace patchfuse::nodes {
namespace {

/// A moving gain makes peaks of its own between the frames, so the cut is whole this far to each side of a peak.
constexpr double guard_frames = 8;
constexpr double least_lookahead_frames = 48;

/// The release aims 0.01 dB past no cut at all, so that it gets there.
Signal released_cut(NodeContext& node, Signal need) {
  const State cut = node.state();
  const Signal share = share_per_sample(node, node.stepped_knob("release"));
  const Signal next = max(need, cut.value() - share * (cut.value() + 0.001));
  cut.advance(next);
  return next;
}

void limiter(NodeContext& node) {
  const auto summable = [](Signal x) { return clamp(x, -1e30, 1e30); };
  const double lookahead = node.settings().number("lookahead");
  const Signal latency = max(node.frames_in(lookahead), least_lookahead_frames);
  const double most = std::max(most_frames_in(node, lookahead), least_lookahead_frames);

  const Signal peak =
      node.across_channels({}, [&](Signal x) { return true_peak(node, summable(x)); }, Joining::largest);
  const Signal need = ln(max(peak * (1 / node.knob("ceiling")), 1));
  const Signal held = over_window(node, need, latency + guard_frames - (true_peak_delay - 1), most, max);
  const Signal cut = over_window(node, released_cut(node, held), latency - guard_frames - true_peak_delay, most,
                                 [](Signal a, Signal b) { return 0.5 * (a + b); });
  node.set_latency(latency);
  show_reduction(node, cut);
  node.output(exp(-cut) * node.delayed(summable(node.input()), latency));
}

}  // namespace

void add_limiter(Registry& registry) {
  registry.add({
      .name = "limiter",
      .category = Category::dynamics,
      .summary = "Holds the true peak under a ceiling",
      .help =
          "x, unchanged while it is under the ceiling. It looks ahead and turns the gain down, so that the true peak "
          "(ITU-R BS.1770) is never more than 0.1 dB over. Put it last: whatever follows may raise the peak again.",
      .parameters = {knob("ceiling", from_db(-1), usually({from_db(-24), 1}, gain_range(0.001, 10)),
                          "The highest true peak."),
                     knob("release", 60, milliseconds(5000), "The time constant while the gain comes back."),
                     setting(ParameterKind::number, "lookahead", 5, {0, 50, Unit::milliseconds},
                             "How early the gain starts to fall. It is the latency, which is 48 frames at least."),
                     link_setting(true)},
      .build = limiter,
      .channels = by_link,
      .keywords = {"brickwall", "true peak", "dBTP", "mastering", "maximiser", "maximizer", "loudness"},
  });
}

}  // namespace patchfuse::nodes
