#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "host/audio/audio_info.hpp"
#include "host/os/descriptor.hpp"

namespace patchfuse {

/// Audio from a file or pipe, as interleaved floats.
class AudioReader {
 public:
  AudioReader() = default;
  AudioReader(const AudioReader&) = delete;
  AudioReader& operator=(const AudioReader&) = delete;
  virtual ~AudioReader() = default;

  /// Fills `samples`, and gives the number of frames. That is short only at the real end.
  virtual std::size_t read(std::span<float> samples) = 0;
  /// Starts from a later frame, without decoding what lies before it. Call it before any `read`. If it gives false,
  /// the format or the file does not allow that, and the reader is of no more use.
  virtual bool seek(std::int64_t /*frame*/) { return false; }

  /// For a decoder that has reached the end.
  void compare_length(std::uint64_t found, std::uint64_t stated) {
    cut_short = cut_short || found < stated;
    ran_over = found > stated;
  }

  std::filesystem::path path;
  std::string name;          ///< For messages.
  AudioInfo info;            ///< A pipe's metadata is whole only once it has been read.
  double rough_seconds = 0;  ///< For a format that has no `likely_frames`. It is only good enough to draw by.
  bool cut_short = false;    ///< The file is truncated or damaged. Known for sure once it has been read.
  bool ran_over = false;     ///< It holds more than its header says. Known as late.
};

/// Goes by content, not extension. "-" is standard input.
std::unique_ptr<AudioReader> open_audio(const std::filesystem::path& path);
std::unique_ptr<AudioReader> open_audio(Descriptor file);

}  // namespace patchfuse
