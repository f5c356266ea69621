#pragma once

#include <algorithm>
#include <cmath>

#include "engine/payload/plugin_description.hpp"

namespace patchfuse::plugin {

/// Where the engine has a knob. Each new target starts a glide of 20 ms to it, from wherever the knob then is.
class Glide {
 public:
  Glide() = default;
  Glide(const Control& control, double value) : control_(&control), start_(value), target_(value) {}

  [[nodiscard]] double target() const noexcept { return target_; }

  /// Times are counted in glides.
  void start(double target, double time) noexcept {
    start_ = value_at(time);
    target_ = target;
    started_ = time;
  }

  /// The target that follows a line through `share`, if it is renewed after each `step`. The knob's own share u is to
  /// move by u' = share - u, so that it runs along a straight line one glide behind it. That is what a glide to the
  /// share's value does if the control is spread as the engine glides. Otherwise the target is put where the engine's
  /// way, evenly or by ratio, passes through the right value after one step.
  [[nodiscard]] double target_to_follow(double share, double time, double step) const noexcept {
    const double now = value_at(time);
    const double own = control_->share_of(now);
    return control_->held(between(now, control_->value_at(own + (share - own) * step), 1 / step));
  }

 private:
  [[nodiscard]] double between(double from, double to, double part) const noexcept {
    const bool by_ratio = control_->glides_by_ratio && from * to > 0;
    return by_ratio ? from * std::pow(to / from, part) : from + (to - from) * part;
  }

  [[nodiscard]] double value_at(double time) const noexcept {
    return between(start_, target_, std::clamp(time - started_, 0.0, 1.0));
  }

  const Control* control_ = nullptr;
  double start_ = 0;
  double target_ = 0;
  double started_ = 0;
};

}  // namespace patchfuse::plugin
