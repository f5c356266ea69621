#include "host/audio/lengths.hpp"

#include <cmath>
#include <utility>

#include "host/audio/bytes.hpp"
#include "host/audio/tags.hpp"

namespace patchfuse {
namespace {

/// False if the count cannot be made true.
bool scale_count(std::string& data, std::size_t at, ByteOrder order, double growth) {
  constexpr std::size_t width = 4;
  constexpr double negligible_beats = 0.002;
  const double beats = static_cast<double>(number_at(data, at, width, order)) * growth;
  if (std::abs(beats - std::round(beats)) > negligible_beats || beats > 1e9) return false;
  if (beats > 0) data.replace(at, width, bytes_of(static_cast<std::uint64_t>(std::llround(beats)), width, order));
  return true;
}

/// False if the chunk would be wrong.
bool lengthen(Chunk& chunk, double growth) {
  if (chunk.id == "acid") {
    const bool is_one_shot = number_at(chunk.data, 0, 1, ByteOrder::little) % 2 == 1;
    return scale_count(chunk.data, 12, ByteOrder::little, growth) || is_one_shot;
  }
  // Apple Loops, in AIFF and in CAF.
  if (chunk.id == "basc") return scale_count(chunk.data, 4, ByteOrder::big, growth);
  return chunk.id != "uuid" || chunk.data.find("beatCount") == std::string::npos;
}

}  // namespace

void drop_length_tags(Metadata& metadata) {
  for (const char* key : {"LENGTH", "APPROXIMATE DURATION IN SECONDS"}) {
    if (metadata.tags.erase(key) > 0) add_unread(metadata, "the tag that gives the old length");
  }
}

void recount_beats(Metadata& metadata, std::int64_t old_frames, std::int64_t new_frames) {
  if (new_frames == old_frames || old_frames == 0) return;
  for (Chunk& chunk : std::exchange(metadata.chunks, {})) {
    if (lengthen(chunk, static_cast<double>(new_frames) / static_cast<double>(old_frames))) {
      metadata.chunks.push_back(std::move(chunk));
    } else {
      add_unread(metadata, concat("the ", chunk.id, " chunk, whose count of beats no longer fits the length"));
    }
  }
}

}  // namespace patchfuse
