#pragma once

#include <functional>

#include "host/audio/audio_info.hpp"
#include "host/os/descriptor.hpp"
#include "host/render/planes.hpp"

// A loop is rendered by playing it round until the patch has settled, and keeping one more turn.
namespace patchfuse {

/// Plays a sound round from a temporary file, since a pipe can be read only once.
class LoopPlayer {
 public:
  LoopPlayer(const AudioInfo& info, const std::filesystem::path& folder);

  /// Takes all that `read` gives.
  void record(const std::function<std::size_t(std::span<float>)>& read);
  /// Takes just so many frames, from a source that never ends.
  void record(std::int64_t frames, const std::function<void(std::span<float>)>& fill);
  /// The frames before the last turn: whole turns, which last as long as any tail.
  [[nodiscard]] std::int64_t lead_in() const;
  /// Adds frames after the last turn.
  void play_on(std::int64_t frames);
  /// Moves to so many frames before the start of a turn.
  void start_before_a_turn(std::int64_t frames);
  /// As `AudioReader::read`.
  std::size_t read(std::span<float> samples);

 private:
  int sample_rate_;
  std::size_t channels_;
  Descriptor turns_;
  std::int64_t turn_frames_ = 0;
  std::int64_t frames_left_ = 0;
};

/// Picks the last turn out of the output. Its end is faded into the end of the turn before, which its start follows on
/// from, so the seam is clean even if the turns differ.
class LastTurn {
 public:
  LastTurn(const AudioInfo& info, std::int64_t lead_in, std::int64_t frames);

  /// Takes the next samples, and gives those to keep.
  std::span<float> take(std::span<float> samples);

 private:
  std::int64_t channels_;
  std::int64_t length_;    ///< In samples, as is the next.
  std::int64_t position_;  ///< From the turn's start.
  Interleaved before_start_;
};

}  // namespace patchfuse
