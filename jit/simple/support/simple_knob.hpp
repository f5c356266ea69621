#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>

namespace patchfuse::runtime {

inline double finite_or_zero(double x) noexcept { return std::abs(x) < 3.4e38 ? x : 0; }

/// A control. It glides to each new value, so that it never clicks.
struct Knob {
  double target;  ///< It starts as the patch says, which may be finer than a request. A clock would drift otherwise.
  bool by_ratio;  ///< Levels and frequencies glide evenly in decibels and octaves.
  struct Request : std::atomic<float> {  // An atomic that can be copied.
    Request(float x) noexcept : std::atomic<float>(x) {}
    Request(const Request& other) noexcept : Request(other.load()) {}
    void operator=(const Request& other) noexcept { store(other.load()); }
  } request = 3e38F;  ///< This stands for none.
  double value = 0, ratio = 1, step = 0;
  int frames_left = 0;
  /// Heads for the request, to arrive after so many frames.
  void aim(int frames) noexcept {
    if (frames > 0 && (request == 3e38F || request == target)) return;
    if (request != 3e38F) target = request;
    frames_left = frames;
    if (frames == 0) value = target;
    ratio = by_ratio && value * target > 0 ? std::pow(target / value, 1.0 / std::max(frames, 1)) : 1;
    step = ratio == 1 ? (target - value) / std::max(frames, 1) : 0;
  }
  void glide() noexcept { value = frames_left > 0 && --frames_left > 0 ? value * ratio + step : target; }
};

}  // namespace patchfuse::runtime
