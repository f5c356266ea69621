#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace patchfuse::runtime {

/// A linear-phase low-pass whose edge is half a cosine. The arguments are the split and the half-width of the edge,
/// as fractions of the sample rate.
inline void hann_lowpass(const double* arguments, const float* /*data*/, int /*data_size*/, float* taps,
                         int tap_count) {
  const double pi = 3.14159265358979323846;
  const double split = 2 * pi * arguments[0];
  const double width = 2 * pi * arguments[1];
  const double to_pole = 4 * arguments[1];
  const int centre = tap_count / 2;
  // This runs on the audio thread when a split moves, so the sine and cosine come from recurrences, a batch abreast.
  constexpr std::size_t batch = 16;
  std::array<double, batch> time, sine, last_sine, cosine, last_cosine;
  for (std::size_t i = 0; i < batch; ++i) {
    time[i] = static_cast<double>(i + 1);
    sine[i] = std::sin(split * time[i]);
    last_sine[i] = std::sin(split * (time[i] - batch));
    cosine[i] = std::cos(width * time[i]);
    last_cosine[i] = std::cos(width * (time[i] - batch));
  }
  const double sine_factor = 2 * std::cos(split * batch);
  const double cosine_factor = 2 * std::cos(width * batch);
  for (int done = 0; done < centre; done += static_cast<int>(batch)) {
    std::array<float, batch> found;
    for (std::size_t i = 0; i < batch; ++i) {
      const double pole = 1 - (to_pole * time[i]) * (to_pole * time[i]);
      found[i] = static_cast<float>(sine[i] * cosine[i]) / static_cast<float>(pi * time[i] * pole);
      last_sine[i] = std::exchange(sine[i], sine_factor * sine[i] - last_sine[i]);
      last_cosine[i] = std::exchange(cosine[i], cosine_factor * cosine[i] - last_cosine[i]);
      time[i] += batch;
    }
    std::copy_n(found.begin(), std::min(static_cast<int>(batch), centre - done), taps + centre + 1 + done);
  }
  // One tap may be 0/0.
  const double nearest = std::round(1 / to_pole);
  if (nearest >= 1 && nearest <= centre && std::abs(1 - to_pole * nearest) < 1e-6)
    taps[centre + static_cast<int>(nearest)] = static_cast<float>(std::sin(split * nearest) / (4 * nearest));
  taps[centre] = static_cast<float>(split / pi);
  std::reverse_copy(taps + centre + 1, taps + tap_count, taps);
}

}  // namespace patchfuse::runtime
