#pragma once

#include "tests/support/files.hpp"

namespace patchfuse::test {

/// The name of each release's folder, oldest first.
inline const Names releases{"first", "second"};

inline std::filesystem::path folder_of(const std::string& release) { return SOURCE_FOLDER "/tests/release/" + release; }

/// The release's program, quoted. `remake` names it when it wants a record.
std::string released_program();

/// The lines of a text that start with a word, without it.
Names lines_of(const std::string& text, const std::string& word);

/// A sound in few numbers: each sample is added to one of 64 sums, with a sign from a fixed random sequence. That is
/// linear, and the cross terms cancel on average, so the squared distance between two sketches estimates the energy of
/// the difference between their sounds, with a standard deviation of at most sqrt(2/64), or 0.8 dB.
struct Sketch {
  static Sketch of(const Audio& audio);
  static Sketch from_text(const std::string& text);

  [[nodiscard]] std::string text() const;
  /// The energy of the difference, relative to that of `expected`. Infinite if the lengths differ.
  [[nodiscard]] double null_db(const Sketch& expected) const;

  size_t samples = 0;
  double energy = 0;
  std::array<double, 64> sums{};
};

/// Learns about a patch through a command line alone, so that the release and this build are asked in the same way.
class Observer : public InFolder {
 protected:
  struct Take {
    std::string name;
    int rate;
    bool knobs_moved;
  };
  static inline const std::vector<Take> takes{
      {"48000", 48000, false}, {"96000", 96000, false}, {"44100-moved", 44100, true}};
  static constexpr std::array<int, 4> latency_rates{44100, 48000, 96000, 192000};

  /// Each as "NAME VALUE MINIMUM MAXIMUM EXPOSED UNIT".
  Names knobs(const std::string& patch) const;
  int latency(const std::string& patch, int rate) const;
  /// Each as "URI INDEX SYMBOL KINDS", as lilv reads them.
  Names ports(const std::string& patch) const;
  /// A guitar and drums, after a second of silence in which the patch may settle. `moved` are lines from `knobs`.
  Audio render(const std::string& patch, const Take& take, const Names& moved) const;

  std::string program = "patchfuse";
};

}  // namespace patchfuse::test
