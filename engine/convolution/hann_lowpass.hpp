#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace patchfuse::runtime {

/// Part of a linear-phase low-pass whose edge is half a cosine, from split - width to split + width. With both in
/// radians a frame, the tap at t frames from the centre is
///
///   sin(split t) / (pi t) * cos(width t) / (1 - (t / pole)^2),  where pole = pi / (2 width).
///
/// The arguments are the split and the width as fractions of the sample rate, the taps to each side of the centre, and
/// the first tap wanted.
inline void hann_lowpass(const double* arguments, const float* /*data*/, int /*data_size*/, float* taps,
                         int tap_count) {
  const double pi = 3.14159265358979323846;
  const double split = 2 * pi * arguments[0];
  const double width = 2 * pi * arguments[1];
  const double reach = arguments[2];
  const double first_tap = arguments[3];
  const double over_pole = 2 * width / pi;
  const double start = first_tap - reach;
  const int count = std::clamp(static_cast<int>(reach - start) + 1, 0, tap_count);
  // This runs on the audio thread when a split moves, so the sine and cosine come from a recurrence, a batch abreast:
  // f(t + batch) = 2 cos(frequency batch) f(t) - f(t - batch).
  constexpr std::size_t batch = 16;
  std::array<double, batch> time;
  std::array<double, batch> sine;
  std::array<double, batch> last_sine;
  std::array<double, batch> cosine;
  std::array<double, batch> last_cosine;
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
      const double divisor = 1 - (over_pole * time[i]) * (over_pole * time[i]);
      found[i] = static_cast<float>(sine[i] * cosine[i]) / static_cast<float>(pi * time[i] * divisor);
      last_sine[i] = std::exchange(sine[i], sine_factor * sine[i] - last_sine[i]);
      last_cosine[i] = std::exchange(cosine[i], cosine_factor * cosine[i] - last_cosine[i]);
      time[i] += batch;
    }
    std::copy_n(found.begin(), std::min(static_cast<int>(batch), count - done), taps + done);
  }
  std::fill(taps + count, taps + tap_count, 0.0F);

  // The formula is 0/0 at the centre, and at or close to it at the taps nearest the poles. There, the second factor is
  // rewritten as pi/2 sinc(miss) / (1 + t / pole), where miss = pi/2 (1 - t / pole).
  const auto put = [&](double at, double tap) {
    if (at >= start && at < start + count) taps[static_cast<int>(at - start)] = static_cast<float>(tap);
  };
  const double nearest = std::max((std::round)(1 / over_pole), 1.0);
  const double miss = pi / 2 * (1 - over_pole * nearest);
  const double sinc = std::abs(miss) < 1e-9 ? 1 : std::sin(miss) / miss;
  for (const double side : {-1.0, 1.0})
    put(side * nearest, std::sin(split * nearest) * sinc / (2 * nearest * (1 + over_pole * nearest)));
  put(0, split / pi);
}

}  // namespace patchfuse::runtime
