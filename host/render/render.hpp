#pragma once

#include <patchfuse/processor.hpp>

#include <functional>

#include "host/audio/audio_reader.hpp"
#include "host/audio/audio_writer.hpp"
#include "host/os/inputs.hpp"
#include "host/render/ending.hpp"

namespace patchfuse {

/// What a warning tells the user to do, in the terms of the program that they are using.
struct Remedies {
  std::string clipping = "lower the output gain";
  std::string cut_tail = "render it with its tail";
  std::string endless_tail = "give the tail a length";
  std::string no_sidechain = "choose a sound for the side-chain";
};

struct RenderOptions {
  WriteOptions output{};
  std::optional<double> normalize{};
  bool match_loudness = false;  ///< It replaces `normalize`.
  Ending ending{};
  int block = 1024;
  Remedies remedies{};
  /// Called with the share done, from 0 to 1, or nothing if the length is unknown. It may throw to cancel.
  std::function<void(std::optional<double>)> progress{};
  /// A sound of any rate, length and width, which starts with the input. A loop takes as much of it as its own length.
  std::filesystem::path sidechain{};
  /// In place of `sidechain`, for a sound that is not just a file.
  std::function<std::unique_ptr<AudioReader>()> open_sidechain{};
};

/// Streams a file through a processor in bounded memory. The output lines up with the input, and appears whole or not
/// at all. The result is the warnings.
Diagnostics render_file(SplitProcessor& processor, AudioReader& input, const std::filesystem::path& output,
                        const RenderOptions& options);

/// Audio in memory, a vector for each channel.
using Audio = std::vector<std::vector<float>>;

/// Runs audio through a processor from its present state, and lines the result up with it.
Audio process_aligned(Processor& processor, const Audio& input, int block = 1024);
/// The same with a side-chain, whose channels repeat if they are too few. An empty one is silence.
Audio process_aligned(Processor& processor, const Audio& input, const Audio& sidechain, int block = 1024);

}  // namespace patchfuse
