#pragma once

#include <thread>

#include "editor/listening/spare_take.hpp"
#include "host/audio/audio_writer.hpp"
#include "host/device/player.hpp"

namespace patchfuse::editor {

struct TakeFormat {
  int sample_rate = 48000;
  int dry_channels = 2;
  int latency = 0;  ///< That much of the output is left out, so that both files start together.
  std::uintmax_t spare_bytes = std::uintmax_t{32} << 20U;  ///< The take ends when the disk has less than this left.
};

/// Writes what a tape carries to two files, on a thread of its own: the patch's output, and its input. They replace any
/// that exist, and appear on `finish`. Until that has succeeded, there is a `SpareTake`.
class Take {
 public:
  /// Throws if a file cannot be made.
  Take(const std::filesystem::path& output, const TakeFormat& format, const std::filesystem::path& notes = {});

  [[nodiscard]] const std::shared_ptr<Tape>& tape() const { return tape_; }
  [[nodiscard]] double seconds() const { return static_cast<double>(tape_->moments.taken()) / format_.sample_rate; }
  [[nodiscard]] bool has_failed() const { return failed_; }
  /// Gives a line for each thing that went wrong. Throws if a file cannot be completed.
  Names finish();
  [[nodiscard]] const std::filesystem::path& spare_copy() const { return spare_.files().copy; }

 private:
  void write_what_waits();
  void check_room() const;
  void work(const std::stop_token& stop);

  TakeFormat format_;
  std::shared_ptr<Tape> tape_;
  AudioWriter output_;
  AudioWriter dry_;
  SpareTake spare_;
  int frames_to_skip_;
  std::string fault_;
  std::atomic<bool> failed_ = false;
  std::jthread writer_;
};

}  // namespace patchfuse::editor
