#pragma once

#include "core/audio/audio_info.hpp"
#include "core/files/descriptor.hpp"

// What libsndfile does not tell of a file's structure.
namespace patchfuse {

enum class ByteOrder { little, big };

std::uint32_t read_u32(std::string_view bytes, ByteOrder order);
std::string u32_bytes(std::uint32_t number, ByteOrder order);

/// Whether a WAV's data size is one that programs write when they do not know it yet.
bool is_placeholder_size(std::uint32_t size);

struct ChunkSurvey {
  std::vector<Chunk> extras;  ///< Those that stay true when the samples change.
  bool unknown_length = false;
  bool cut_short = false;
};

/// Walks a WAV or AIFF file. Any other file gives nothing.
ChunkSurvey survey_chunks(const Descriptor& file);
/// Adds chunks to the end of a finished WAV or AIFF file.
void append_chunks(const Descriptor& file, const std::vector<Chunk>& chunks);

/// Cover art, and the ID3 and Vorbis tags that libsndfile skips, in words.
std::vector<std::string> unread_tags(const Descriptor& file);

}  // namespace patchfuse
