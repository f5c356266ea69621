#include "editor/sound/trim.hpp"

#include <patchfuse/patchfuse.hpp>

#include "editor/sound/metering.hpp"
#include "host/analysis/loudness.hpp"
#include "host/audio/rate_converter.hpp"

namespace patchfuse::editor {
namespace {

constexpr double quietest_trial_lufs = -55;
// From -60 to +20 dB.
constexpr double lowest_trim = 0.001;
constexpr double highest_trim = 10;

double lufs_of(const Audio& sides, double sample_rate) {
  constexpr double shortest_seconds = 0.5;  // A shorter sound has no loudness, so it goes round.
  const std::size_t frames = sides[0].size();
  if (frames == 0) return -HUGE_VAL;
  std::vector<float> samples(2 * std::max(frames, static_cast<std::size_t>(shortest_seconds * sample_rate)));
  for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = sides[i % 2][i / 2 % frames];
  LoudnessMeter meter(static_cast<int>(sample_rate), 2);
  meter.add(samples);
  return meter.lufs();
}

double lufs_through(Processor& processor, const TrialSound& sound) {
  const Audio output = process_aligned(processor, sound.input, sound.sidechain);
  processor.reset();
  return lufs_of(output, sound.sample_rate);
}

Audio start_of(Audio sides, double from_rate, double to_rate) {
  for (std::vector<float>& side : sides) {
    side.resize(std::min(side.size(), static_cast<std::size_t>(trial_seconds * from_rate)));
    if (from_rate != to_rate) side = RateConverter(from_rate, to_rate, 1).convert(side);
  }
  return sides;
}

}  // namespace

TrialSound trial_sound(const Excerpt& excerpt, double sample_rate) {
  return {sample_rate, start_of(excerpt.stereo, excerpt.sample_rate, sample_rate),
          start_of(excerpt.sidechain, excerpt.sample_rate, sample_rate)};
}

bool is_too_quiet(const TrialSound& sound) { return !(lufs_of(sound.input, sound.sample_rate) > quietest_trial_lufs); }

float Trim::measure(const Request& request, Processor& processor, const TrialSound& sound) {
  double wanted = lufs_of(sound.input, sound.sample_rate);
  if (request.beside) {
    Processor beside = compile_quickly(*request.beside, sound.sample_rate);
    const double heard = lufs_through(beside, sound) + 20 * std::log10(request.gain);
    if (std::isfinite(heard)) wanted = heard;
  }
  const double decibels = wanted - lufs_through(processor, sound);
  if (!std::isfinite(decibels)) return 1;
  return static_cast<float>(std::clamp(std::pow(10, decibels / 20), lowest_trim, highest_trim));
}

void Trim::set_on(bool on) {
  on_ = on;
  start_afresh();
}

void Trim::start_afresh() {
  other_gain_.reset();
  request_ = on_ ? std::optional(Request()) : std::nullopt;
  if (!on_) gain_ = 1;
}

void Trim::take_measured(float gain) {
  gain_ = gain;
  request_.reset();
}

void Trim::keep_loudness_of(const Patch& before) {
  if (on_ && !request_) request_ = Request{before, gain_};
}

void Trim::swap_from(const Patch& outgoing) {
  if (request_) {
    // The outgoing patch has not been heard yet, so `gain_` is still the other's, unless it too must be measured.
    if (request_->beside) request_.reset();
    other_gain_.reset();
  } else if (other_gain_) {
    std::swap(gain_, *other_gain_);
  } else {
    request_ = Request{outgoing, gain_};
    other_gain_ = gain_;
  }
}

}  // namespace patchfuse::editor
