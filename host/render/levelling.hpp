#pragma once

#include <mutex>
#include <optional>

#include "host/analysis/loudness.hpp"
#include "host/audio/audio_info.hpp"

namespace patchfuse {

/// Watches what goes into a render and what comes out, for the gain that it is to get and for levels that would hurt.
/// The input and the output may come on a thread each.
class Levelling {
 public:
  /// `match_loudness` replaces `normalize`.
  Levelling(const AudioInfo& input, const AudioInfo& output, std::optional<double> normalize, bool match_loudness);

  void add_input(std::span<const float> samples);
  void add_output(std::span<const float> samples);

  /// For the output so far.
  [[nodiscard]] double gain() const;
  [[nodiscard]] Names warnings() const;

 private:
  /// Frames, from the first to just past the last.
  struct Stretch {
    std::size_t start;
    std::size_t end;
  };

  /// One side's loudness, and the frames that it has been given.
  struct Side {
    LoudnessMeter meter;
    std::size_t channels;
    std::size_t frames = 0;
  };

  void find_strays(std::span<const float> samples, const Side& input);
  void measure(std::span<const float> samples, Side& side);
  /// The gain that matches the loudness, and the most that is safe.
  [[nodiscard]] double matching_gain() const;
  [[nodiscard]] double highest_gain() const;

  std::size_t ringing_frames_;
  std::optional<double> normalize_;
  std::optional<Side> input_;
  std::optional<Side> output_;
  float input_peak_ = 0;
  float output_peak_ = 0;
  std::mutex mutex_;
  std::vector<Stretch> left_out_;  ///< Around stray samples of the input. Both sides skip these, so they stay alike.
};

}  // namespace patchfuse
