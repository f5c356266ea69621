#pragma once

#include <patchfuse/node.hpp>

#include <numbers>

namespace patchfuse::nodes {

inline Signal below_nyquist(NodeContext& node, Signal frequency) { return min(frequency, 0.499 * node.sample_rate()); }

/// The gain of a trapezoidal integrator that puts a corner exactly at `frequency`.
inline Signal prewarp(NodeContext& node, Signal frequency) {
  return tan(below_nyquist(node, frequency) * (std::numbers::pi / node.sample_rate()));
}

struct StateVariable {
  Signal band;
  Signal low;
};

/// Two trapezoidal integrators in a loop, which stay stable however fast `g` and `damping` (1/Q) move. Each state
/// takes a small step, so a low corner keeps its precision when the coefficients are floats.
inline StateVariable state_variable(NodeContext& node, Signal x, Signal g, Signal damping) {
  const State first = node.state();
  const State second = node.state();
  const Signal gain = g / (1 + g * (g + damping));
  const Signal drive = x - second.value();
  const Signal first_step = gain * drive - (gain * (g + damping)) * first.value();
  const Signal second_step = (gain * g) * drive + gain * first.value();
  first.advance(first.value() + 2 * first_step);
  second.advance(second.value() + 2 * second_step);
  return {first.value() + first_step, second.value() + second_step};
}

}  // namespace patchfuse::nodes
