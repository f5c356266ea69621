#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace patchfuse::plugin {

/// The most frames that are taken at once.
inline constexpr std::size_t longest_piece = 1024;
using Piece = std::array<float, longest_piece>;

/// Fades between the effect and its input, which it delays by the effect's latency.
class Bypass {
 public:
  void prepare(double sample_rate, std::size_t channels, std::size_t latency) {
    channels_ = channels;
    fade_frames_ = static_cast<int>(std::lround(0.02 * sample_rate));
    for (std::vector<float>& ring : rings_) ring.resize(latency);
    reset();
  }

  void reset() noexcept {
    for (std::vector<float>& ring : rings_) std::fill(ring.begin(), ring.end(), 0.0F);
    oldest_ = 0;
    started_ = false;
  }

  void set(bool bypassed) noexcept { bypassed_ = bypassed; }

  /// Whether `remember` and `mix_into` have nothing to do.
  [[nodiscard]] bool is_idle() const noexcept { return started_ && rings_[0].empty() && !is_heard(); }

  /// Before the effect, which may overwrite its input. While nobody hears the input, only its end is copied.
  void remember(const float* const* inputs, std::size_t count) noexcept {
    if (!started_) faded_ = bypassed_ ? fade_frames_ : 0;
    started_ = true;
    const std::size_t latency = rings_[0].size();
    if (latency == 0 && !is_heard()) return;
    const std::size_t kept = std::min(count, latency);
    const std::size_t before_wrap = std::min(kept, latency - oldest_);
    for (std::size_t channel = 0; channel < channels_; ++channel) {
      float* const ring = rings_[channel].data();
      const float* const newest = inputs[channel] + (count - kept);
      if (is_heard()) {
        float* const wrapped = std::copy_n(ring + oldest_, before_wrap, dry_[channel].data());
        std::copy(inputs[channel], newest, std::copy_n(ring, kept - before_wrap, wrapped));
      }
      std::copy_n(newest, before_wrap, ring + oldest_);
      std::copy_n(newest + before_wrap, kept - before_wrap, ring);
    }
    oldest_ += kept;
    if (oldest_ >= latency) oldest_ -= latency;
  }

  /// After the effect.
  void mix_into(float* const* outputs, std::size_t count) noexcept {
    if (!is_heard()) return;
    const int goal = bypassed_ ? fade_frames_ : 0;
    std::size_t frame = 0;
    for (; frame < count && faded_ != goal; ++frame) {
      faded_ += bypassed_ ? 1 : -1;
      const float time = static_cast<float>(faded_) / static_cast<float>(fade_frames_);
      const float share = time * time * (3 - 2 * time);  // It starts and ends with no corner.
      for (std::size_t channel = 0; channel < channels_; ++channel)
        outputs[channel][frame] = (1 - share) * outputs[channel][frame] + share * dry_[channel][frame];
    }
    for (std::size_t channel = 0; bypassed_ && channel < channels_; ++channel)
      std::copy_n(dry_[channel].data() + frame, count - frame, outputs[channel] + frame);
  }

 private:
  [[nodiscard]] bool is_heard() const noexcept { return bypassed_ || faded_ > 0; }

  std::array<std::vector<float>, 2> rings_;
  std::array<Piece, 2> dry_{};
  std::size_t channels_ = 0;
  std::size_t oldest_ = 0;
  int fade_frames_ = 1;
  int faded_ = 0;  ///< From 0, the effect alone, to `fade_frames_`, the input alone.
  bool bypassed_ = false;
  bool started_ = false;
};

}  // namespace patchfuse::plugin
