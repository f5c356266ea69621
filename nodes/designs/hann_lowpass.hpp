#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace patchfuse::runtime {

/// Part of a linear-phase low-pass whose edge is half a cosine. The arguments are the split and the half-width of the
/// edge as fractions of the sample rate, the taps to each side of the centre, and the first tap wanted.
inline void hann_lowpass(const double* arguments, const float* /*data*/, int /*data_size*/, float* taps,
                         int tap_count) {
  const double pi = 3.14159265358979323846;
  const double split = 2 * pi * arguments[0];
  const double width = 2 * pi * arguments[1];
  const double to_pole = 4 * arguments[1];
  const double start = arguments[3] - arguments[2];
  const int count = std::clamp(static_cast<int>(arguments[2] - start) + 1, 0, tap_count);
  // This runs on the audio thread when a split moves, so the sine and cosine come from recurrences, a batch abreast.
  constexpr std::size_t batch = 16;
  std::array<double, batch> time, sine, last_sine, cosine, last_cosine;
  for (std::size_t i = 0; i < batch; ++i) {
    time[i] = start + static_cast<double>(i);
    sine[i] = std::sin(split * time[i]);
    last_sine[i] = std::sin(split * (time[i] - batch));
    cosine[i] = std::cos(width * time[i]);
    last_cosine[i] = std::cos(width * (time[i] - batch));
  }
  const double sine_factor = 2 * std::cos(split * batch);
  const double cosine_factor = 2 * std::cos(width * batch);
  for (int done = 0; done < count; done += static_cast<int>(batch)) {
    std::array<float, batch> found;
    for (std::size_t i = 0; i < batch; ++i) {
      const double pole = 1 - (to_pole * time[i]) * (to_pole * time[i]);
      found[i] = static_cast<float>(sine[i] * cosine[i]) / static_cast<float>(pi * time[i] * pole);
      last_sine[i] = std::exchange(sine[i], sine_factor * sine[i] - last_sine[i]);
      last_cosine[i] = std::exchange(cosine[i], cosine_factor * cosine[i] - last_cosine[i]);
      time[i] += batch;
    }
    std::copy_n(found.begin(), std::min(static_cast<int>(batch), count - done), taps + done);
  }
  std::fill(taps + count, taps + tap_count, 0.0F);

  // These taps are 0/0, or close to it.
  const auto put = [&](double at, double tap) {
    if (at >= start && at < start + count) taps[static_cast<int>(at - start)] = static_cast<float>(tap);
  };
  const double nearest = std::max(std::round(1 / to_pole), 1.0);
  const double miss = pi / 2 * (1 - to_pole * nearest);
  const double sinc = std::abs(miss) < 1e-9 ? 1 : std::sin(miss) / miss;
  for (const double side : {-1.0, 1.0})
    put(side * nearest, std::sin(split * nearest) * sinc / (2 * nearest * (1 + to_pole * nearest)));
  put(0, split / pi);
}

}  // namespace patchfuse::runtime
