#pragma once

#include <cmath>

namespace patchfuse::runtime {

/// A linear-phase low-pass whose edge is half a cosine. The arguments are the split and the half-width of the edge,
/// as fractions of the sample rate.
inline void hann_lowpass(const double* arguments, const float* /*data*/, int /*data_size*/, float* taps,
                         int tap_count) {
  const double pi = 3.14159265358979323846;
  const double split = arguments[0];
  const double width = arguments[1];
  const int centre = tap_count / 2;
  // This runs on the audio thread when a split moves, so the sine and cosine come from recurrences.
  const double sine_factor = 2 * std::cos(2 * pi * split);
  const double cosine_factor = 2 * std::cos(2 * pi * width);
  double sine = std::sin(2 * pi * split);
  double last_sine = 0;
  double cosine = cosine_factor / 2;
  double last_cosine = 1;
  taps[centre] = static_cast<float>(2 * split);
  for (int n = 1; n <= centre; ++n) {
    const double pole = 1 - (4 * width * n) * (4 * width * n);
    const double tap = std::abs(pole) < 1e-5 ? sine / (4 * n) : sine * cosine / (pi * n * pole);
    taps[centre - n] = taps[centre + n] = static_cast<float>(tap);
    const double next_sine = sine_factor * sine - last_sine;
    const double next_cosine = cosine_factor * cosine - last_cosine;
    last_sine = sine;
    last_cosine = cosine;
    sine = next_sine;
    cosine = next_cosine;
  }
}

}  // namespace patchfuse::runtime
