#pragma once

#include "editor/listening/take.hpp"
#include "editor/model/commands/commands.hpp"
#include "editor/sound/live_patch.hpp"
#include "editor/sound/playback.hpp"

namespace patchfuse::editor {

/// Records what is played, until it is stopped, playing stops, or the sound or the device changes.
class Recorder {
 public:
  Recorder(const Commands& commands, Playback& playback, const LivePatch& live)
      : commands_(commands), playback_(playback), live_(live) {}

  /// Starts playing too. Throws if either file is one that is being played.
  void start(const std::filesystem::path& output);
  /// Completes the files, and tells the user.
  void stop();
  void tick();

  [[nodiscard]] bool is_recording() const { return output_.has_value(); }
  [[nodiscard]] double seconds() const { return take_ ? take_->seconds() : 0; }

  std::filesystem::path notes;  ///< The folder in which each `SpareTake` leaves its note.

 private:
  [[nodiscard]] int latency() const { return live_.build().value_or(Build()).latency; }
  void start_take();

  const Commands& commands_;
  Playback& playback_;
  const LivePatch& live_;
  std::optional<std::filesystem::path> output_;
  std::unique_ptr<Take> take_;  ///< Null while the device is still being opened.
  Sound sound_;
  int opening_ = 0;
  int latency_ = 0;
  bool latency_changed_ = false;
};

}  // namespace patchfuse::editor
