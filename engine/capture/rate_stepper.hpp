#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "engine/simd/simd.hpp"

namespace patchfuse::runtime {

/// Takes a stream from one rate to any other. An output at time t is Σ input[n]·h(t − tₙ), where h is a windowed sinc
/// that cuts at half the lower rate and is centred on the delay. It is tabled at a few phases, with cubics between.
///
/// Time is in whole ticks, so two steppers in opposite directions never drift apart. Both streams start at time 0.
template <class Target>
class RateStepper {
 public:
  /// `delay` is in seconds. The filter rings on for `tail` times as long, which sharpens it at no cost in latency.
  void prepare(double input_rate, double output_rate, double delay, double tail, std::size_t most_inputs) {
    constexpr double ticks_for_a_hertz = 1024;
    input_period_ = std::llround(output_rate * ticks_for_a_hertz);
    output_period_ = std::llround(input_rate * ticks_for_a_hertz);
    const double bandwidth = std::min(1.0, output_rate / input_rate);
    const double centre = delay * input_rate;
    taps_ = (static_cast<std::size_t>((1 + tail) * centre) / width + 1) * width;
    phases_ = static_cast<std::size_t>(std::ceil(24 * bandwidth));
    table_.resize((phases_ + 3) * taps_);
    for (std::size_t row = 0; row < phases_ + 3; ++row) {
      const double phase = (static_cast<double>(row) - 1) / static_cast<double>(phases_);
      for (std::size_t tap = 0; tap < taps_; ++tap) {
        const double from_centre = static_cast<double>(taps_ - 1 - tap) + phase - centre;
        table_[row * taps_ + tap] =
            static_cast<float>(bandwidth * sinc(bandwidth * from_centre) * window(from_centre / centre, tail));
      }
    }
    past_.resize(taps_ + most_inputs);
  }

  void rest_at(float input) noexcept {
    std::fill(past_.begin(), past_.end(), input);
    next_ = 0;
  }

  /// How many outputs are no later than the last of the next `inputs`.
  [[nodiscard]] std::size_t outputs_due(std::size_t inputs) const noexcept {
    const std::int64_t last = (static_cast<std::int64_t>(inputs) - 1) * input_period_;
    return static_cast<std::size_t>((last - next_ + output_period_) / output_period_);
  }

  /// No output may be as late as the first input that is still to come, nor earlier than the last of the call before.
  void step(const float* inputs, std::size_t input_count, float* outputs, std::size_t output_count) noexcept {
    std::copy_n(inputs, input_count, past_.data() + taps_);
    Target::run([&] {
      for (std::size_t i = 0; i < output_count; ++i, next_ += output_period_) outputs[i] = output_at(next_);
    });
    next_ -= static_cast<std::int64_t>(input_count) * input_period_;
    if (input_count > 0) std::copy_n(past_.data() + input_count, taps_, past_.data());
  }

 private:
  static constexpr std::size_t width = Target::lanes;
  using Lane = Simd<width>;

  static double sinc(double x) noexcept {
    const double angle = 3.141592653589793 * x;
    return std::abs(angle) < 1e-9 ? 1 : std::sin(angle) / angle;
  }

  /// exp(β·(√(1 − u²) − 1)) is close to Kaiser's window. x runs from −1 to `tail`, and u smoothly from −1 to 1.
  static double window(double x, double tail) noexcept {
    if (x <= -1 || x >= tail) return 0;
    const double u = x * (tail + 1) / (2 * tail + (tail - 1) * x);
    return std::exp(7 * (std::sqrt(std::max(1 - u * u, 0.0)) - 1));
  }

  [[nodiscard]] float output_at(std::int64_t time) const noexcept {
    const std::int64_t since_last_call = time + input_period_;
    const float* samples = past_.data() + since_last_call / input_period_;
    const double phase = static_cast<double>(since_last_call % input_period_) / static_cast<double>(input_period_) *
                         static_cast<double>(phases_);
    const std::size_t row = static_cast<std::size_t>(phase);
    const float* rows = &table_[row * taps_];
    typename Lane::Vector sums[4] = {};
    for (std::size_t tap = 0; tap < taps_; tap += width) {
      const typename Lane::Vector x = Lane::load(samples + tap);
      sums[0] += x * Lane::load(rows + tap);
      sums[1] += x * Lane::load(rows + taps_ + tap);
      sums[2] += x * Lane::load(rows + 2 * taps_ + tap);
      sums[3] += x * Lane::load(rows + 3 * taps_ + tap);
    }
    // Lagrange's cubic through the phases at -1, 0, 1 and 2.
    const float u = static_cast<float>(phase - static_cast<double>(row));
    const typename Lane::Vector blend = (u * (u - 1) / 6) * ((u + 1) * sums[3] - (u - 2) * sums[0]) +
                                        ((u + 1) * (u - 2) / 2) * ((u - 1) * sums[1] - u * sums[2]);
    float output = 0;
    for (std::size_t lane = 0; lane < width; ++lane) output += Lane::at(blend, lane);
    return output;
  }

  std::int64_t input_period_ = 1;
  std::int64_t output_period_ = 1;
  std::int64_t next_ = 0;  ///< The time of the next output, counted from the next input.
  std::size_t taps_ = 0;
  std::size_t phases_ = 0;
  std::vector<float> table_;  ///< A row for each phase, with the oldest tap first.
  std::vector<float> past_;   ///< `taps_` inputs, and then the new ones.
};

}  // namespace patchfuse::runtime
