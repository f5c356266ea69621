#include "host/render/ending.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace patchfuse {
namespace {

constexpr double window_seconds = 0.025;
/// A file that ends loud sets any filter ringing for about this long, which is no tail.
constexpr double settling_seconds = 0.05;
/// Every render pays for this wait.
constexpr double longest_checked_gap_seconds = 10;
constexpr double missed_db = -50;
constexpr double at_rest = 1e-4;  // -80 dB

/// The peak around the parabola that fits best, which takes out an offset and its slow drift. Over times centred on 0,
/// the shapes 1, t and t^2 - mean(t^2) are orthogonal, so each is fitted alone.
double peak_without_drift(std::span<const float> samples) {
  const double count = static_cast<double>(samples.size());
  const auto shapes = [count](std::size_t i) {
    const double t = static_cast<double>(i) - (count - 1) / 2;
    return std::array{1.0, t, t * t - (count * count - 1) / 12};
  };
  std::array<double, 3> overlaps{};
  std::array<double, 3> energies{};
  for (std::size_t i = 0; i < samples.size(); ++i) {
    for (std::size_t k = 0; k < 3; ++k) {
      overlaps[k] += samples[i] * shapes(i)[k];
      energies[k] += shapes(i)[k] * shapes(i)[k];
    }
  }
  double peak = 0;
  double plain_peak = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    double rest = samples[i];
    plain_peak = std::max(plain_peak, std::abs(rest));
    for (std::size_t k = 0; k < 3; ++k) rest -= overlaps[k] / energies[k] * shapes(i)[k];
    peak = std::max(peak, std::abs(rest));
  }
  return std::min(peak, plain_peak);
}

}  // namespace

Aftermath::Aftermath(SplitProcessor& processor, int sample_rate, int block, std::function<void()> keep_going)
    : processor_(processor),
      sample_rate_(sample_rate),
      block_(block),
      keep_going_(std::move(keep_going)),
      silence_(frames_in(window_seconds) * processor.input_channels()) {}

std::int64_t Aftermath::frames_in(double seconds) const { return std::llround(seconds * sample_rate_); }

std::int64_t Aftermath::patience(double gap_seconds) const {
  constexpr double slowest_swing_seconds = 0.25;
  const double waiting = static_cast<double>(processor_.memory()) / sample_rate_ + gap_seconds;
  return frames_in(std::min<double>(waiting, longest_tail_seconds) + slowest_swing_seconds);
}

const Planes& Aftermath::next_window(const ReadSidechain& sidechain) {
  keep_going_();
  window_.separate(silence_, processor_.input_channels(), processor_.output_channels());
  window_.take_sidechain(sidechain);
  for (std::size_t part = 0; part < processor_.parts(); ++part) processor_.process(part, window_, block_);
  return window_;
}

// A channel is at rest while it stays near the level where it last moved to. That level starts at 0, and need not end
// there: a patch with a bias rests at an offset.
bool Aftermath::play_out(double gain, const std::function<void(std::span<const float>)>& write,
                         const ReadSidechain& sidechain) {
  const std::size_t channels = static_cast<std::size_t>(processor_.output_channels());
  std::vector<float> levels(channels);
  Interleaved samples;
  Interleaved held;  // What has come since the last move. It is written only if another follows.
  std::size_t room = frames_in(longest_tail_seconds) * channels;
  // A gap is waited out only while there is room for what might follow it.
  const std::size_t least = patience() * channels;
  const std::size_t most = patience(processor_.gaps().longest_seconds) * channels;
  while (held.size() < std::clamp(room, least, most)) {
    next_window(sidechain).interleave(0, samples);
    std::size_t moving = 0;
    for (const float sample : samples) {
      const std::size_t channel = held.size() % channels;
      held.push_back(sample);
      if (std::abs(sample - levels[channel]) * gain <= at_rest) continue;
      levels[channel] = sample;
      moving = held.size() - 1 - channel + channels;
    }
    write(std::span(held).first(std::min(moving, room)));
    if (moving > room) return false;
    room -= moving;
    held.erase(held.begin(), held.begin() + static_cast<std::ptrdiff_t>(moving));
  }
  return true;
}

std::optional<double> Aftermath::ringing_level(double gain, std::int64_t tail) {
  double peak = 0;
  const auto level = [&] { return 20 * std::log10(peak * gain); };
  const std::int64_t most = patience(std::min(processor_.gaps().usual_seconds, longest_checked_gap_seconds));
  for (std::int64_t played = 0; played < (level() > missed_db ? patience() : most);
       played += frames_in(window_seconds)) {
    const Planes& window = next_window();
    if (tail + played < frames_in(settling_seconds)) continue;
    for (std::size_t channel = 0; channel < window.channels(); ++channel)
      peak = std::max(peak, peak_without_drift(window[channel]));
  }
  return level() > missed_db ? std::optional(level()) : std::nullopt;
}

}  // namespace patchfuse
