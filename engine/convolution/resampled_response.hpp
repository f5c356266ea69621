#pragma once

#include <algorithm>
#include <cmath>

namespace patchfuse::runtime {

/// A recorded impulse response at another rate, with its frequency response kept. The arguments are the recording's
/// rate over ours, the frames of lead-in that the interpolation may use, the recording's frames to skip, and a gain.
/// The kernel is a sinc at the lower of the two rates, under the window (1 - (distance / reach)^2)^4.
inline void resampled_response(const double* arguments, const float* data, int data_size, float* taps, int tap_count) {
  const double pi = 3.14159265358979323846;
  const double ratio = arguments[0];
  const double lead = arguments[1];
  const int skipped = static_cast<int>(arguments[2]);
  const double gain = arguments[3];
  data += skipped;
  data_size -= skipped;
  if (lead < 1) {
    for (int n = 0; n < tap_count; ++n)
      taps[n] = n < data_size ? static_cast<float>(gain * static_cast<double>(data[n])) : 0;
    return;
  }
  const double band = pi * std::min(1.0, 1 / ratio);
  const double factor = 2 * std::cos(band);
  const double reach = lead * ratio;
  for (int n = 0; n < tap_count; ++n) {
    const double time = (n - lead) * ratio;
    const int begin = std::max(0, static_cast<int>(std::ceil(time - reach)));
    const int end = std::min(data_size, static_cast<int>(std::floor(time + reach)) + 1);
    double sine = std::sin(band * (begin - time));
    double last_sine = std::sin(band * (begin - 1 - time));
    double sum = 0;
    for (int k = begin; k < end; ++k) {
      const double distance = k - time;
      const double taper = 1 - distance * distance / (reach * reach);
      const double sinc = std::abs(distance) < 1e-6 ? band : sine / distance;
      sum += static_cast<double>(data[k]) * sinc * (taper * taper) * (taper * taper);
      const double next_sine = factor * sine - last_sine;
      last_sine = sine;
      sine = next_sine;
    }
    taps[n] = static_cast<float>(gain * sum * ratio / pi);
  }
}

}  // namespace patchfuse::runtime
