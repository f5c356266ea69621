#pragma once

#include <functional>
#include <optional>
#include <variant>

#include "host/render/split_processor.hpp"

namespace patchfuse {

/// The render goes on for this long after the input.
struct FixedTail {
  double seconds = 0;
};
/// It goes on until the sound has died away.
struct WholeTail {};
/// The input is a loop, and the tail wraps round to its start.
struct Looped {};
using Ending = std::variant<FixedTail, WholeTail, Looped>;

/// Some patches never die away.
inline constexpr int longest_tail_seconds = 60;

/// What a processor gives from silence once its input has ended. Levels are judged after the `gain` that the output is
/// yet to get.
class Aftermath {
 public:
  /// `keep_going` is called often, and may throw to cancel.
  Aftermath(SplitProcessor& processor, int sample_rate, int block, std::function<void()> keep_going);

  /// Writes it until it has come to rest. False if it had not by `longest_tail_seconds`.
  bool play_out(double gain, const std::function<void(std::span<const float>)>& write, const ReadSidechain& sidechain);
  /// Its peak in dBFS, if that is loud enough to be missed. `tail` frames have been played since the input's end.
  std::optional<double> ringing_level(double gain, std::int64_t tail);

 private:
  [[nodiscard]] std::int64_t frames_in(double seconds) const;
  /// How long it must be quiet before it is sure to stay so, if its gaps are no longer than this.
  [[nodiscard]] std::int64_t patience(double gap_seconds = 0) const;
  const Planes& next_window(const ReadSidechain& sidechain = {});

  SplitProcessor& processor_;
  int sample_rate_;
  int block_;
  std::function<void()> keep_going_;
  Interleaved silence_;
  Planes window_;
};

}  // namespace patchfuse
