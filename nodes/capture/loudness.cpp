#include "nodes/capture/loudness.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <random>

namespace patchfuse::nam {
namespace {

constexpr std::size_t measured_frames = 12000;
/// -15 dB. Files that state their loudness agree best with this level, and with this colour.
constexpr double noise_rms = 0.178;

double mean_square(const std::vector<float>& samples) {
  const auto add_square = [](double sum, double sample) { return sum + sample * sample; };
  return std::accumulate(samples.begin(), samples.end(), 0.0, add_square) / static_cast<double>(samples.size());
}

/// White noise through one pole, which is near 800 Hz.
std::vector<float> dark_noise(std::size_t frames) {
  std::minstd_rand random;
  std::vector<float> samples(frames);
  double level = 0;
  for (float& sample : samples) {
    level = 0.9 * level + (static_cast<double>(random()) / std::minstd_rand::max() - 0.5);
    sample = static_cast<float>(level);
  }
  const float gain = static_cast<float>(noise_rms / std::sqrt(mean_square(samples)));
  for (float& sample : samples) sample *= gain;
  return samples;
}

}  // namespace

double measured_loudness(const Insert& capture, double sample_rate) {
  std::vector<float> samples =
      dark_noise(measured_frames + static_cast<std::size_t>(capture.memory_seconds * sample_rate));
  open_insert(capture, &sample_rate, 1)->process(std::array{samples.data()}, samples.size(), 0);
  const double power = mean_square({samples.end() - measured_frames, samples.end()});
  if (!std::isfinite(power)) throw Error("its output is not finite: the training failed, so train the capture again");
  return 10 * std::log10(std::max(power, 1e-20));
}

}  // namespace patchfuse::nam
