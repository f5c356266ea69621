#include "editor/sound/readings.hpp"

#include <cmath>

namespace patchfuse::editor {
namespace {

constexpr std::size_t swing_ticks = 4;
constexpr std::size_t peak_ticks = 40;
constexpr std::size_t range_ticks = 400;

Swing swing_over(const std::deque<Swing>& ticks, std::size_t first, std::size_t end) {
  Swing whole;
  for (std::size_t i = first; i < std::min(end, ticks.size()); ++i) {
    whole.low = std::min(whole.low, ticks[i].low);
    whole.high = std::max(whole.high, ticks[i].high);
  }
  return whole;
}

// The two peaks of one sample may fall in neighbouring ticks, so the output is watched for a tick longer at each end.
float decibels_taken_off(const std::deque<Swing>& input, const std::deque<Swing>& output) {
  const float before = swing_over(input, 1, std::min(peak_ticks, input.size() - 1)).peak();
  const float after = swing_over(output, 0, peak_ticks + 1).peak();
  return before > after && before > 1e-5F ? 20 * std::log10(before / std::max(after, 1e-5F)) : 0;
}

}  // namespace

void ProbeHistory::add(const Measured& measured) {
  const auto keep = [](std::deque<Swing>& ticks, const Swing& swing) {
    ticks.push_front(swing);
    if (ticks.size() > range_ticks) ticks.pop_back();
  };
  for (const auto& [node, peak] : measured.levels) keep(ticks_[node], {-peak, peak});
  for (const auto& [port, swing] : measured.swings) keep(ticks_[port], swing);
  for (const auto& [node, decibels] : measured.reductions) keep(reductions_[node], {0, decibels});
}

Readings ProbeHistory::readings(const Diagram& diagram) const {
  Readings readings;
  for (const auto& [node, ticks] : reductions_) readings.reductions[node] = swing_over(ticks, 0, swing_ticks).high;
  if (ticks_.contains("in")) readings.inputs["in"] = swing_over(ticks_.at("in"), 0, swing_ticks);
  for (const Cable& cable : diagram.cables) {
    const Endpoint& target = cable.wire.to;
    const auto found = ticks_.find(to_string(target));
    const Face& face = *diagram.find(target.node);
    if (found == ticks_.end() || face.bypass) continue;
    if (const Parameter* knob = cable.into_knob ? face.find_knob(target.port) : nullptr) {
      const Swing swing = swing_over(found->second, 0, range_ticks);
      const auto moved_by = [&](float offset) {
        return std::clamp(face.settings.number(knob->name) + offset, knob->minimum, knob->maximum);
      };
      readings.knobs[found->first] = {moved_by(swing.low), moved_by(swing.high),
                                      moved_by(found->second.front().middle())};
    } else if (ticks_.contains(target.node)) {
      readings.inputs[target.node] = swing_over(found->second, 0, swing_ticks);
      readings.taken_off[target.node] = decibels_taken_off(found->second, ticks_.at(target.node));
    }
  }
  return readings;
}

}  // namespace patchfuse::editor
