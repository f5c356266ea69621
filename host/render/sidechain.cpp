#include "host/render/sidechain.hpp"

#include <algorithm>
#include <cmath>

#include "core/runner.hpp"

namespace patchfuse {

SidechainReader::SidechainReader(std::unique_ptr<AudioReader> file, const AudioInfo& render)
    : file_(std::move(file)), channels_(render.channels), sample_rate_(render.sample_rate) {
  try {
    check_format({static_cast<double>(file_->info.sample_rate), file_->info.channels}, false);
  } catch (const Error& error) {
    throw Error(file_->name, error.diagnostics().front().message);
  }
  if (file_->info.sample_rate != render.sample_rate)
    converter_.emplace(file_->info.sample_rate, render.sample_rate, channels_);
}

// It starts a second early, since that is a whole number of frames at both rates.
void SidechainReader::go_round(std::int64_t frames, const std::filesystem::path& folder) {
  if (!converter_) return;
  const std::int64_t own_rate = file_->info.sample_rate;
  const std::size_t own_channels = static_cast<std::size_t>(file_->info.channels);
  const std::int64_t turn = std::max<std::int64_t>((frames * own_rate + sample_rate_ / 2) / sample_rate_, 1);
  LoopPlayer& turns = turns_.emplace(file_->info, folder);
  turns.record(turn, [&](std::span<float> samples) {
    if (!samples.empty()) std::ranges::fill(samples.subspan(file_->read(samples) * own_channels), 0.0F);
  });
  turns.play_on(2 * own_rate);
  turns.start_before_a_turn(own_rate);
  Interleaved early(static_cast<std::size_t>(sample_rate_) * channels_);
  read(early);
}

Interleaved SidechainReader::next_stretch() {
  const std::size_t own = static_cast<std::size_t>(file_->info.channels);
  Interleaved samples(4096 * own);
  const std::size_t frames = turns_ ? turns_->read(samples) : file_->read(samples);
  ended_ = frames == 0;
  // One bad sample would spread through the converter's filter.
  std::ranges::replace_if(samples, [](float sample) { return !std::isfinite(sample); }, 0.0F);
  Interleaved mixed(frames * channels_);
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    const std::size_t first = channel % own;
    const std::size_t count = (own - first + channels_ - 1) / channels_;
    for (std::size_t from = first; from < own; from += channels_) {
      for (std::size_t i = 0; i < frames; ++i)
        mixed[i * channels_ + channel] += samples[i * own + from] / static_cast<float>(count);
    }
  }
  return converter_ ? converter_->convert(mixed) : mixed;
}

void SidechainReader::read(std::span<float> samples) {
  while (!samples.empty() && (taken_ < ready_.size() || !ended_)) {
    if (taken_ == ready_.size()) {
      ready_ = next_stretch();
      taken_ = 0;
    }
    const std::size_t count = std::min(samples.size(), ready_.size() - taken_);
    std::ranges::copy(std::span(ready_).subspan(taken_, count), samples.begin());
    taken_ += count;
    samples = samples.subspan(count);
  }
  std::ranges::fill(samples, 0.0F);
}

}  // namespace patchfuse
