#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/capture/rate_stepper.hpp"

namespace patchfuse::runtime {

/// The frames by which a capture is late, at any rate but its own.
template <class Number>
Number resampled_capture_latency(Number sample_rate) {
  using std::floor;
  return floor(sample_rate * 3 / 1000);
}

/// Plays a `Network` or an `Lstm` at any rate, less what it gives for silence.
template <template <class> class Model, class Target>
class CapturePlayer {
 public:
  /// Its one control is the sample rate. `shape` is the capture's own rate, and then the model's shape. Nothing else
  /// allocates.
  void prepare(const double* controls, const int* shape, const float* weights) {
    const double sample_rate = controls[0];
    model_.prepare(shape + 1, weights);
    silence_ = model_.rest_at(0);
    const double own_rate = shape[0];
    resamples_ = std::abs(sample_rate - own_rate) > 0;
    if (resamples_) {
      const double delay = resampled_capture_latency(sample_rate) / sample_rate;
      // Distortion spreads any error near half the rate, so the way in takes all the time that the way out can spare.
      // It is late by whole frames of the capture's, so that the capture aliases as it would with no delay.
      const double share = std::min(sample_rate, own_rate) > 40000 ? 0.82 : 0.55;
      const double on_the_way_in = (std::round)(share * delay * own_rate) / own_rate;
      inner_.resize(static_cast<std::size_t>(longest_step * own_rate / sample_rate) + 2);
      inward_.prepare(sample_rate, own_rate, on_the_way_in, sample_rate < own_rate ? 6 : 1, longest_step);
      outward_.prepare(own_rate, sample_rate, delay - on_the_way_in, 1, inner_.size());
    }
    rest_at(0);
  }

  void process(float* frames, std::size_t count, std::size_t /*stride*/ = 0) noexcept {
    if (!resamples_) return play(frames, count);
    for (std::size_t done = 0; done < count; done += longest_step) {
      const std::size_t outer = std::min(count - done, longest_step);
      const std::size_t inner = inward_.outputs_due(outer);
      inward_.step(frames + done, outer, inner_.data(), inner);
      play(inner_.data(), inner);
      outward_.step(inner_.data(), inner, frames + done, outer);
    }
  }

  double process(double sample) noexcept {
    float frame = static_cast<float>(sample);
    process(&frame, 1);
    return frame;
  }

  void reset() noexcept { rest_at(0); }

  /// As after an endless constant input. It gives the output.
  double rest_at(double input, std::size_t /*output*/ = 0) noexcept {
    const float output = model_.rest_at(static_cast<float>(input)) - silence_;
    inward_.rest_at(static_cast<float>(input));
    outward_.rest_at(output);
    return output;
  }

  /// Goes on from where another has got to, which has the same shape and rate.
  void take_over(const CapturePlayer& old) noexcept {
    model_.take_over(old.model_);
    inward_ = old.inward_;
    outward_ = old.outward_;
  }

 private:
  static constexpr std::size_t longest_step = 128;

  void play(float* frames, std::size_t count) noexcept {
    model_.process(frames, count);
    for (std::size_t i = 0; i < count; ++i) frames[i] -= silence_;
  }

  Model<Target> model_;
  float silence_ = 0;
  bool resamples_ = false;
  RateStepper<Target> inward_;
  RateStepper<Target> outward_;
  std::vector<float> inner_;  ///< Frames at the capture's rate.
};

}  // namespace patchfuse::runtime
