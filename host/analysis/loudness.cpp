#include "host/analysis/loudness.hpp"

#include <ebur128.h>
#include <sndfile.h>

#include <patchfuse/error.hpp>

#include <cmath>
#include <mutex>

namespace patchfuse {
namespace {

int role_of(int speaker) {
  switch (speaker) {
    case SF_CHANNEL_MAP_LFE: return EBUR128_UNUSED;
    case SF_CHANNEL_MAP_REAR_LEFT:
    case SF_CHANNEL_MAP_REAR_RIGHT:
    case SF_CHANNEL_MAP_SIDE_LEFT:
    case SF_CHANNEL_MAP_SIDE_RIGHT: return EBUR128_LEFT_SURROUND;
    default: return EBUR128_CENTER;
  }
}

double of_loudest_channel(void* meter, int (*read_peak)(ebur128_state*, unsigned, double*)) {
  ebur128_state* state = static_cast<ebur128_state*>(meter);
  double highest = 0;
  for (unsigned channel = 0; channel < state->channels; ++channel) {
    double peak = 0;
    read_peak(state, channel, &peak);
    highest = std::max(highest, peak);
  }
  return highest;
}

}  // namespace

double loudness_weight(int speaker) {
  const int role = role_of(speaker);
  if (role == EBUR128_UNUSED) return 0;
  return role == EBUR128_LEFT_SURROUND ? 1.41 : 1;
}

LoudnessMeter::LoudnessMeter(int sample_rate, int channels, const std::vector<int>& speakers, Peaks peaks)
    : channels_(static_cast<std::size_t>(channels)) {
  static std::mutex starting;  // ebur128_init fills global tables.
  const std::scoped_lock lock(starting);
  ebur128_state* state =
      ebur128_init(channels, sample_rate, EBUR128_MODE_I | (peaks == Peaks::measured ? EBUR128_MODE_TRUE_PEAK : 0));
  if (state == nullptr) throw Error("cannot measure loudness at this sample rate");
  state_.reset(state, [](ebur128_state* done) { ebur128_destroy(&done); });
  for (unsigned channel = 0; channel < channels_; ++channel) {
    ebur128_set_channel(state, channel, channel < speakers.size() ? role_of(speakers[channel]) : EBUR128_CENTER);
  }
}

void LoudnessMeter::add(std::span<const float> interleaved) {
  finite_.assign(interleaved.begin(), interleaved.end());
  for (float& sample : finite_) {
    if (!std::isfinite(sample)) sample = 0;
    energy_ += static_cast<double>(sample) * sample;
  }
  if (ebur128_add_frames_float(static_cast<ebur128_state*>(state_.get()), finite_.data(), finite_.size() / channels_) !=
      EBUR128_SUCCESS) {
    throw std::bad_alloc();
  }
}

double LoudnessMeter::lufs() const {
  double loudness = -HUGE_VAL;
  ebur128_loudness_global(static_cast<ebur128_state*>(state_.get()), &loudness);
  return loudness;
}

double LoudnessMeter::peak() const { return of_loudest_channel(state_.get(), ebur128_sample_peak); }

double LoudnessMeter::true_peak() const { return of_loudest_channel(state_.get(), ebur128_true_peak); }

double LoudnessMeter::gain_to_match(const LoudnessMeter& other) const {
  if (std::isfinite(lufs()) && std::isfinite(other.lufs())) return std::pow(10.0, (other.lufs() - lufs()) / 20);
  return energy_ > 0 ? std::sqrt(other.energy_ / energy_) : 1;
}

}  // namespace patchfuse
