#pragma once

#include "host/audio/chunks.hpp"

namespace patchfuse {

/// How the length in a header compares with the audio that is there. One that is openly unknown counts as right.
enum class StatedLength { right, too_short, too_long };

/// Where things are in a file that keeps its audio in one piece: WAV, RF64, W64, AIFF, 8SVX, CAF, AU, or one
/// with a `CountedHeader`.
struct AudioLayout {
  FileView repaired;  ///< Up to its last chunk, and with the real length in its header.
  std::uint64_t audio_start = 0;
  std::uint64_t audio_end = 0;
  StatedLength stated_length = StatedLength::right;
  bool end_was_found = false;  ///< By a search, so the audio may include the byte that pads it.
  std::vector<ChunkPlace> other_chunks{};
};

/// Nothing for any other file.
std::optional<AudioLayout> find_layout(const FileView& file);

/// The whole chunks that follow on from `end`, up to the first that holds audio.
std::vector<ChunkPlace> chunks_after(const FileView& file, const ChunkStyle& style, std::uint64_t end);

}  // namespace patchfuse
