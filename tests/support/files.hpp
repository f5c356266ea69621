#pragma once

#include <filesystem>

#include "tests/support/signals.hpp"

namespace patchfuse::test {

struct Outcome {
  int status;
  std::string out;
  std::string err;
};

struct Sound {
  Audio audio;
  int rate = 0;
  int format = 0;
};

/// Straight through libsndfile, so that our own reader and writer are not their own judges.
Sound read_sound(const std::filesystem::path& path);
std::string read_text(const std::filesystem::path& path);
/// One of the CC0 recordings in Debian's sonic-pi-samples.
std::string recording(const std::string& name);

/// A test that works in a folder of its own, with `patchfuse` on the path.
class InFolder : public testing::Test {
 protected:
  InFolder();
  ~InFolder() override;

  Outcome shell(const std::string& command) const;
  /// Fails the test unless the command succeeds. Gives its standard output.
  std::string must(const std::string& command) const;
  void write(const std::string& name, const std::string& text) const;
  void write_sound(const std::string& name, const Audio& audio, int rate = 48000) const;
  Sound sound(const std::string& name) const { return read_sound(folder / name); }
  std::string text(const std::string& name) const { return read_text(folder / name); }
  Names files() const;
  /// Until the test ends, C and C++ write numbers with a decimal comma.
  void adopt_german_locale() const;
  /// Runs a Praat script that saves a binary Matrix as `out.matrix`, and reads that.
  Audio praat(const std::string& arguments, size_t channels, size_t frames) const;

  std::filesystem::path folder;
};

}  // namespace patchfuse::test
