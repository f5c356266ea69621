#pragma once

#include <cmath>
#include <numbers>

#include "engine/live/block.hpp"

namespace patchfuse {

/// The power of the last few seconds, weighted by frequency as ITU-R BS.1770 does. Unlike `LoudnessMeter`, it is safe
/// on the audio thread.
class RunningLoudness {
 public:
  explicit RunningLoudness(double sample_rate)
      : share_(1 / (memory_seconds * sample_rate)),
        shelves_{Section(1682 / sample_rate, 0.7072), Section(1682 / sample_rate, 0.7072)},
        cuts_{Section(38.1 / sample_rate, 0.5003), Section(38.1 / sample_rate, 0.5003)} {}

  void add(Frame frame) noexcept {
    double sum = 0;
    for (std::size_t side = 0; side < 2; ++side) {
      // The offset keeps silence clear of slow subnormal numbers.
      const Parts shelf = shelves_[side].run(frame[side] + 1e-18);
      const double weighted = cuts_[side].run(shelf.low + 1.2587 * shelf.band + 1.5849 * shelf.high).high;
      sum += weighted * weighted;
    }
    power_ += share_ * (sum + silence - power_);
  }

  [[nodiscard]] double gain_to_match(const RunningLoudness& other) const noexcept {
    return std::sqrt(other.power_ / power_);
  }

 private:
  static constexpr double memory_seconds = 2;
  static constexpr double silence = 1e-12;

  /// They add up to the input.
  struct Parts {
    double low;
    double band;
    double high;
  };

  /// A second-order state-variable filter.
  class Section {
   public:
    Section(double frequency, double q) : gain_(std::tan(std::numbers::pi * frequency)), damping_(1 / q) {}

    Parts run(double x) noexcept {
      const double high = (x - (damping_ + gain_) * first_ - second_) / (1 + gain_ * (damping_ + gain_));
      const double band = gain_ * high + first_;
      const double low = gain_ * band + second_;
      first_ = band + gain_ * high + 1e-30;
      second_ = low + gain_ * band;
      return {low, damping_ * band, high};
    }

   private:
    double gain_;
    double damping_;
    double first_ = 0;
    double second_ = 0;
  };

  double share_;
  std::array<Section, 2> shelves_;
  std::array<Section, 2> cuts_;
  double power_ = silence;
};

}  // namespace patchfuse
