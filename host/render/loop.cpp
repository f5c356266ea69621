#include "host/render/loop.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/render/ending.hpp"

namespace patchfuse {

LoopPlayer::LoopPlayer(const AudioInfo& info, const std::filesystem::path& folder)
    : sample_rate_(info.sample_rate), channels_(info.channels), turns_(Descriptor::scratch(folder)) {}

void LoopPlayer::record(const std::function<std::size_t(std::span<float>)>& read) {
  constexpr std::size_t step = 8192;
  Interleaved samples(step * channels_);
  for (std::size_t frames = step; frames == step; turn_frames_ += static_cast<std::int64_t>(frames)) {
    frames = read(samples);
    // A very short loop is stored many times over, so that playing it takes few reads.
    const std::size_t copies = turn_frames_ == 0 && frames > 0 ? step / frames : 1;
    for (std::size_t i = 0; i < copies; ++i) turns_.write(samples.data(), frames * channels_ * sizeof(float));
  }
  turns_.seek(0);
  frames_left_ = lead_in() + turn_frames_;
}

void LoopPlayer::record(std::int64_t frames, const std::function<void(std::span<float>)>& fill) {
  record([&](std::span<float> samples) {
    const std::size_t count = std::min<std::size_t>(frames, samples.size() / channels_);
    fill(samples.first(count * channels_));
    frames -= static_cast<std::int64_t>(count);
    return count;
  });
}

std::int64_t LoopPlayer::lead_in() const {
  const std::int64_t least = std::int64_t{longest_tail_seconds} * sample_rate_;
  return turn_frames_ == 0 ? 0 : (least + turn_frames_ - 1) / turn_frames_ * turn_frames_;
}

void LoopPlayer::play_on(std::int64_t frames) {
  if (turn_frames_ > 0) frames_left_ += frames;
}

void LoopPlayer::start_before_a_turn(std::int64_t frames) {
  turns_.seek(static_cast<std::uint64_t>(turn_frames_ - frames % turn_frames_) * channels_ * sizeof(float));
}

std::size_t LoopPlayer::read(std::span<float> samples) {
  const std::size_t frames = std::min<std::size_t>(samples.size() / channels_, frames_left_);
  frames_left_ -= static_cast<std::int64_t>(frames);
  for (std::span<std::byte> rest = std::as_writable_bytes(samples.first(frames * channels_)); !rest.empty();) {
    rest = rest.subspan(turns_.read(rest.data(), rest.size()));
    if (!rest.empty()) turns_.seek(0);
  }
  return frames;
}

LastTurn::LastTurn(const AudioInfo& info, std::int64_t lead_in, std::int64_t frames)
    : channels_(info.channels),
      length_(frames * channels_),
      position_(-lead_in * channels_),
      before_start_(std::min<std::int64_t>(frames, info.sample_rate / 100) * channels_) {}

std::span<float> LastTurn::take(std::span<float> samples) {
  const std::int64_t first = position_;
  const std::int64_t fade = std::ssize(before_start_);
  position_ += std::ssize(samples);
  for (std::int64_t at = std::max(first, -fade); at < std::min<std::int64_t>(position_, 0); ++at)
    before_start_[at + fade] = samples[at - first];
  for (std::int64_t at = std::max(first, length_ - fade); at < position_; ++at) {
    const std::int64_t into_fade = at - (length_ - fade);
    const std::int64_t frames_faded = into_fade / channels_ + 1;
    const double share = static_cast<double>(frames_faded * channels_) / static_cast<double>(fade);
    const float weight = static_cast<float>(0.5 - 0.5 * std::cos(std::numbers::pi * share));
    samples[at - first] = std::lerp(samples[at - first], before_start_[into_fade], weight);
  }
  return samples.subspan(std::clamp<std::int64_t>(-first, 0, std::ssize(samples)));
}

}  // namespace patchfuse
