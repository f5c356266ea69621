#pragma once

#include <vector>

#include "host/os/descriptor.hpp"

// What outlives a crash of a take that is being recorded.
namespace patchfuse::editor {

/// "take.flac" has "take-dry.wav" beside it.
std::filesystem::path dry_file_beside(const std::filesystem::path& output);

/// A WAV of floats that any program can read after each `write`.
class GrowingWav {
 public:
  /// Throws if the file exists.
  GrowingWav(const std::filesystem::path& path, int sample_rate, int channels);

  void write(std::span<const float> samples);
  [[nodiscard]] const Descriptor& file() const { return file_; }

 private:
  Descriptor file_;
  std::uint64_t header_bytes_ = 0;
  std::uint64_t data_bytes_ = 0;
};

/// Where a take's spare copies are. The note is a file in a folder that the next start looks in.
struct SpareFiles {
  std::filesystem::path output;  ///< What the take was to be called.
  std::filesystem::path copy;    ///< Of the output. The dry input's is beside it.
  std::filesystem::path note;

  void remove() const;
};

/// Spare copies of a take's two files, beside them. They stay until they are discarded, and are locked while this
/// lives.
class SpareTake {
 public:
  /// With no folder for `notes`, or one that cannot be written, only their names tell what they are.
  SpareTake(const std::filesystem::path& output, int sample_rate, int dry_channels, const std::filesystem::path& notes);

  void write(std::span<const float> wet, std::span<const float> dry);
  [[nodiscard]] const SpareFiles& files() const { return files_; }

 private:
  SpareFiles files_;
  GrowingWav wet_;
  GrowingWav dry_;
};

/// The spare copies of a take that was never completed. No other editor is offered them while this lives.
class LeftTake {
 public:
  /// Those that no running editor holds.
  static std::vector<LeftTake> find_all(const std::filesystem::path& notes);

  [[nodiscard]] const SpareFiles& files() const { return files_; }
  [[nodiscard]] double seconds() const { return seconds_; }
  /// Writes the take's two files, under another name if theirs are taken, and gives the output's. The copies then go.
  [[nodiscard]] std::filesystem::path restore() const;

 private:
  LeftTake(SpareFiles files, Descriptor lock);

  SpareFiles files_;
  Descriptor lock_;
  double seconds_ = 0;
};

}  // namespace patchfuse::editor
