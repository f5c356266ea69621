#pragma once

#include <functional>
#include <stop_token>

#include "engine/live/block.hpp"
#include "host/audio/audio_reader.hpp"

namespace patchfuse {

/// Which of the device's inputs are heard. One goes to both sides, as does the first of two if it is the last.
struct InputChannels {
  std::size_t first = 0;
  std::size_t count = 2;
};

/// What a player plays.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// For the audio thread. `block` comes holding the device's `inputs`.
  virtual void fill(Block& block, std::size_t frames) noexcept = 0;
  [[nodiscard]] virtual InputChannels inputs() const noexcept { return {}; }
  /// False while it is still finding its first frame.
  [[nodiscard]] virtual bool is_ready() const noexcept { return true; }
  /// Whether all of it has been played. It throws if reading failed on the way.
  [[nodiscard]] virtual bool ended() const { return false; }
  /// Whether reading has found the file to be truncated or damaged.
  [[nodiscard]] virtual bool cut_short() const { return false; }
  /// The second of the sound that is being played.
  [[nodiscard]] virtual double position() const { return 0; }
};

std::unique_ptr<Source> live_source(InputChannels inputs = {});

/// Opens a sound at its start, each time that it is called.
using OpenSound = std::function<std::unique_ptr<AudioReader>()>;

/// Opens a sound at a later second. One that cannot seek is read up to there, unless `stop` comes first.
std::unique_ptr<AudioReader> open_at(const OpenSound& open, double second, const std::stop_token& stop = {});

enum class Repeat { once, loop };

/// A part of a sound, in seconds.
struct Stretch {
  double from = 0;
  double to = 0;

  [[nodiscard]] double length() const { return to - from; }
  [[nodiscard]] bool holds(double second) const { return second >= from && second < to; }
  bool operator==(const Stretch&) const = default;
};

/// Where playing starts, and the part that repeats if that is not the whole.
struct Cueing {
  double start = 0;
  std::optional<Stretch> loop{};
};

/// A thread of its own reads ahead and resamples, so a file may have any length. It throws if the sound does not open.
std::unique_ptr<Source> streamed_source(OpenSound open, double sample_rate, Repeat repeat, const Cueing& cueing = {});

/// One interleaved frame of any width as finite stereo. Channels past the second go to both sides.
Frame to_stereo(std::span<const float> samples) noexcept;

}  // namespace patchfuse
