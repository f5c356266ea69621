#pragma once

#include <numbers>

#include "core/limits.hpp"
#include "nodes/link.hpp"

// The parts of which the nodes that follow a level are made. The compiler runs each in vectors.
namespace patchfuse::nodes {

/// The most frames that a time can be, at any rate that the code may run at.
inline double most_frames_in(const NodeContext& node, double milliseconds) {
  return node.known_rate().value_or(limits::highest_rate) * milliseconds / 1000 + 1;
}

/// Joins this frame with the `frames` before it, which are `most` at most. Each step doubles the span, until it is long
/// enough.
inline Signal over_window(NodeContext& node, Signal x, Signal frames, double most, Signal (*join)(Signal, Signal)) {
  for (int span = 1; span <= most; span *= 2) x = join(x, node.delayed(x, clamp(frames + 1 - span, 0, span)));
  return x;
}

/// The largest of this frame and those of the last `milliseconds`.
inline Signal running_peak(NodeContext& node, Signal level, double milliseconds) {
  return over_window(node, level, node.frames_in(milliseconds), most_frames_in(node, milliseconds), max);
}

inline Signal samples_in(NodeContext& node, Signal milliseconds) { return milliseconds * node.sample_rate() / 1000; }

/// 1 − exp(−1/samples), in a form that stays precise for long times. The limit shows the compiler that it is a share.
inline Signal share_per_sample(NodeContext& node, Signal milliseconds) {
  const Signal t = tanh(500 / max(milliseconds * node.sample_rate(), 1e-3));
  return min(2 * t / (1 + t), 1);
}

/// Follows a level with the time constants of the knobs `attack` and `release`.
inline Signal followed(NodeContext& node, Signal level) {
  const State last = node.state();
  const Signal attack = share_per_sample(node, node.stepped_knob("attack"));
  const Signal release = share_per_sample(node, node.stepped_knob("release"));
  const Signal next = last.value() + select(level > last.value(), attack, release) * (level - last.value());
  last.advance(next);
  return next;
}

/// Rises with the level at once, and falls by `fall` a sample at most.
inline Signal falling_slowly(NodeContext& node, Signal level, Signal fall) {
  const State last = node.state();
  const Signal next = max(level, last.value() - fall);
  last.advance(next);
  return next;
}

/// 1 if the condition has held in the last `milliseconds`, and otherwise 0.
inline Signal has_held(NodeContext& node, const Comparison& condition, Signal milliseconds) {
  const Signal samples = floor(samples_in(node, milliseconds) + 0.5);
  return select(falling_slowly(node, select(condition, samples + 1, 0), 1) > 0.5, 1, 0);
}

/// For a meter, which takes it in dB. `cut` is a natural logarithm.
inline void show_reduction(NodeContext& node, Signal cut) {
  node.probe(reduction_probe, cut * (20 / std::numbers::ln10));
}

/// The level at the input `key`, or at `in` if no wire reaches `key`.
inline Signal key_level(NodeContext& node) { return loudest(node, node.is_wired("key") ? "key" : "in"); }

}  // namespace patchfuse::nodes
