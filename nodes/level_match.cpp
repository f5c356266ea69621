#include <algorithm>
#include <cmath>

#include "core/text/text.hpp"
#include "nodes/followers.hpp"
#include "nodes/nodes.hpp"
#include "nodes/state_variable.hpp"

namespace patchfuse::nodes {
namespace {

constexpr double most_gain = 100;  // 40 dB

/// The shelf and the high-pass of ITU-R BS.1770, from the analogue forms that give its coefficients at 48 kHz.
Signal k_weighted(NodeContext& node, Signal x) {
  constexpr double shelf_damping = 1 / 0.707175;
  constexpr double cut_damping = 1 / 0.500327;
  const double top = from_db(3.99984);
  const StateVariable shelf = state_variable(node, x, prewarp(node, 1681.974), shelf_damping);
  const Signal lifted = top * x + (std::pow(top, 0.499667) - top) * shelf_damping * shelf.band + (1 - top) * shelf.low;
  const StateVariable cut = state_variable(node, lifted, prewarp(node, 38.1355), cut_damping);
  return lifted - cut_damping * cut.band - cut.low;
}

/// Summed over the linked channels, as loudness is. It stays far from overflow, which a mean would never forget.
Signal weighted_power(NodeContext& node, std::string_view port) {
  const auto power = [&node](Signal x) {
    const Signal weighted = k_weighted(node, clamp(x, -1e6, 1e6));
    return weighted * weighted;
  };
  return node.across_channels(port, power, Joining::sum_for_loudness);
}

/// 1 from a sample that no sound would have until the filters have forgotten it, and otherwise 0. A level that stays so
/// high is believed in the end.
Signal is_struck(NodeContext& node, Signal reference, Signal in) {
  constexpr double wild = 4;  // +12 dBFS
  constexpr double ringing_ms = 100;
  const Signal hot = has_held(node, max(reference, in * (1 / most_gain)) > wild, ringing_ms);
  const Signal less_age = falling_slowly(node, -1e7 * hot, 1);
  return select(-less_age < samples_in(node, 2 * ringing_ms), hot, 0);
}

/// 1 while there is sound to measure on both inputs, and otherwise 0.
Signal is_measuring(NodeContext& node) {
  // This long bridges the zero crossings of a low note. The input may be 40 dB under the faintest reference.
  constexpr double pause_ms = 15;
  const Signal reference = loudest(node, "reference", Joining::largest_that_counts_as_loud);
  const Signal in = loudest(node, "in", Joining::largest_that_counts_as_loud);
  const Signal has_reference = has_held(node, reference > from_db(-70), pause_ms);
  const Signal has_in = has_held(node, in > from_db(-110), pause_ms);
  return has_reference * has_in * (1 - is_struck(node, reference, in));
}

/// Moves by `share` of the way to `x` at each sample, from 0.
Signal running_mean(NodeContext& node, Signal x, Signal share) {
  const State mean = node.state();
  const Signal next = mean.value() + share * (x - mean.value());
  mean.advance(next);
  return next;
}

/// The gain that keeps the peaks of `in` near those of the reference. The means know neither an offset, which the
/// weighting hides, nor a sound that has only just begun or jumped. They earn their headroom as they fill.
Signal safe_gain(NodeContext& node, Signal measuring) {
  constexpr double first_headroom = 1.5;
  constexpr double last_headroom = 4;
  constexpr double faintest = 1e-6;
  const auto logarithm = [](Signal level) { return ln(clamp(level * (1 / faintest), 1, 1e12)); };
  const Signal memory = samples_in(node, node.stepped_knob("time") + 200);
  const Signal reference =
      falling_slowly(node, measuring * logarithm(loudest(node, "reference")), measuring * (1 / memory));
  // A higher peak would only take longer to forget, since this gain is not used under 1.
  const Signal highest = reference + std::log(last_headroom);
  const Signal in = falling_slowly(node, min(logarithm(loudest(node, "in")), highest), 1 / samples_in(node, 50));
  const Signal filled = running_mean(node, 1, measuring * share_per_sample(node, 500));
  return (first_headroom + (last_headroom - first_headroom) * filled) * exp(reference - in);
}

Signal matching_gain(NodeContext& node) {
  const Signal measuring = is_measuring(node);
  // A time constant of half the time averages as much as a plain window of the whole does.
  const Signal share = measuring * share_per_sample(node, 0.5 * node.stepped_knob("time"));
  // Both means start from 0 and move alike, so their ratio is right long before either is.
  const Signal wanted = max(running_mean(node, weighted_power(node, "reference"), share), 1e-24);
  const Signal given = max(running_mean(node, weighted_power(node, "in"), share), 1e-24);
  const Signal matched = sqrt(clamp(wanted / given, 1 / (most_gain * most_gain), most_gain * most_gain));
  return min(matched, max(safe_gain(node, measuring), 1));
}

void level_match(NodeContext& node) {
  const std::vector<double> weights = node.loudness_weights();
  if ((weights.size() == 6 || weights.size() == 8) && std::ranges::min(weights) == std::ranges::max(weights)) {
    node.warn("link", concat("all ", weights.size(),
                             " channels count towards loudness, as nothing says that one is an "
                             "LFE; if one is, render a file that states its layout"));
  }
  node.output(node.shared_by_channels([&node] { return matching_gain(node); }) * node.input());
}

}  // namespace

void add_level_match(Registry& registry) {
  registry.add({
      .name = "level_match",
      .category = Category::dynamics,
      .summary = "Makes a sound as loud as another, such as the dry one",
      .help =
          "in, turned up or down by 40 dB at most, so that its loudness (ITU-R BS.1770) is that of reference. The "
          "gain starts at 1, and holds while reference is under −70 dB or in is under −110 dB. It also holds for "
          "0.1 s after a stray sample over +12 dBFS. It never lifts a peak more than 12 dB over the reference's "
          "recent peaks, or 3.5 dB at first. Linked channels share one gain, which matches their loudness together; "
          "a render leaves out the LFE if the file's layout names one.",
      .parameters = {knob("time", 1000, usually({100, 10000}, {10, 60000, Unit::milliseconds, Taper::logarithmic}),
                          "How long it averages over. Shorter follows the reference's dynamics too."),
                     link_setting(true)},
      .build = level_match,
      .ports = fixed_ports({{"in", "reference"}}),
      .channels = by_link,
      .keywords = {"auto gain", "gain matching", "compensation", "loudness", "LUFS", "volume"},
  });
}

}  // namespace patchfuse::nodes
