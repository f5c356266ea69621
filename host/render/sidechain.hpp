#pragma once

#include "host/audio/audio_reader.hpp"
#include "host/audio/rate_converter.hpp"
#include "host/render/loop.hpp"

namespace patchfuse {

/// A file as a side-chain: at the render's rate and width, and silent after its end. If it has fewer channels, they
/// repeat. If it has more, channel k goes to k modulo the width, and each is the mean of those that go to it.
class SidechainReader {
 public:
  SidechainReader(std::unique_ptr<AudioReader> file, const AudioInfo& render);

  /// Before any `read`, makes its first `frames` a turn of a loop: the resampler then hears its end before its start,
  /// and its start after its end. It is kept in `folder`.
  void go_round(std::int64_t frames, const std::filesystem::path& folder);
  /// Fills all of `samples`.
  void read(std::span<float> samples);
  [[nodiscard]] const AudioReader& file() const { return *file_; }

 private:
  Interleaved next_stretch();

  std::unique_ptr<AudioReader> file_;
  std::size_t channels_;
  int sample_rate_;
  std::optional<LoopPlayer> turns_;  ///< If set, it stands in for the file.
  std::optional<RateConverter> converter_;
  Interleaved ready_;
  std::size_t taken_ = 0;
  bool ended_ = false;
};

}  // namespace patchfuse
