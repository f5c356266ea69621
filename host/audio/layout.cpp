#include "host/audio/layout.hpp"

#include <algorithm>

#include "host/audio/audio_end.hpp"
#include "host/audio/counted_header.hpp"

namespace patchfuse {
namespace {

/// The number in a header that gives the audio's length.
struct SizeField {
  std::uint64_t at = 0;
  std::size_t width = 4;
  ByteOrder order = ByteOrder::big;
  std::uint64_t counts_from = 0;  ///< The place in the file that a size of 0 would end at.
};

/// Fills in the audio's end, and repairs the field.
void measure_audio(AudioLayout& layout, const std::optional<ChunkStyle>& style, const SizeField& field,
                   std::uint64_t stated_file_end) {
  FileView& file = layout.repaired;
  const std::uint64_t size = number_at(file.read_at(field.at, field.width), 0, field.width, field.order);
  const std::uint64_t size_end = field.counts_from + std::min(size, std::uint64_t{1} << 62U);
  layout.audio_start = std::min(layout.audio_start, file.size());
  const std::uint64_t stated_end = std::max(size_end, layout.audio_start);
  layout.audio_end = find_audio_end(file, style, layout.audio_start, {stated_end, stated_file_end});
  if (layout.audio_end == size_end) return;
  layout.end_was_found = true;
  const std::uint64_t most = field.width == 4 ? UINT32_MAX - 1 : UINT64_MAX;
  file.patch(field.at, bytes_of(std::min(layout.audio_end - field.counts_from, most), field.width, field.order));
  if (size_end >= layout.audio_start && !is_placeholder_size(size))
    layout.stated_length = layout.audio_end > stated_end ? StatedLength::too_short : StatedLength::too_long;
}

AudioLayout layout_of_au(const FileView& file, ByteOrder order) {
  constexpr std::uint64_t header_bytes = 24;
  AudioLayout layout{file, std::max(number_at(file.read_at(4, 4), 0, 4, order), header_bytes)};
  measure_audio(layout, std::nullopt, {8, 4, order, layout.audio_start}, 0);
  layout.repaired = layout.repaired.part(0, layout.audio_end);
  if (layout.audio_start > header_bytes)
    layout.other_chunks.push_back({"ANNO", header_bytes, layout.audio_start - header_bytes});
  return layout;
}

AudioLayout layout_of_counted(const FileView& file, const CountedHeader& header) {
  AudioLayout layout{file, std::min(header.bytes, file.size())};
  // Some programs count the samples of all channels.
  const std::uint64_t channel_bytes = header.frames * header.sample_bytes;
  const bool counts_samples = layout.audio_start + channel_bytes == file.size();
  const std::uint64_t stated_end = layout.audio_start + channel_bytes * (counts_samples ? 1 : header.channels);
  layout.audio_end = find_audio_end(file, std::nullopt, layout.audio_start, {stated_end});
  if (channel_bytes > 0 && layout.audio_end != stated_end && !is_placeholder_size(header.frames))
    layout.stated_length = layout.audio_end > stated_end ? StatedLength::too_short : StatedLength::too_long;
  if (header.count_at) {
    // libsndfile knows an HTK file only by a count that fits it exactly.
    const std::uint64_t frame_bytes = header.channels * header.sample_bytes;
    const std::uint64_t frames = (layout.audio_end - layout.audio_start) / frame_bytes;
    layout.audio_end = layout.audio_start + frames * frame_bytes;
    layout.repaired.patch(*header.count_at, bytes_of(frames, 4, header.order));
  }
  layout.repaired = layout.repaired.part(0, layout.audio_end);
  return layout;
}

/// The fields that come before the samples in their chunk.
std::uint64_t bytes_before_samples(const FileView& file, const ChunkPlace& audio) {
  if (audio.id == "SSND") return 8 + number_at(file.read_at(audio.start, 4), 0, 4, ByteOrder::big);
  return file.has_at(0, "caff") ? 4 : 0;
}

std::optional<AudioLayout> layout_of_chunks(const FileView& file, const ChunkStyle& style) {
  AudioLayout layout{file};
  std::vector<ChunkPlace>& chunks = layout.other_chunks;
  chunks = chunks_after(file, style, style.first_chunk);
  const std::optional<ChunkPlace> audio =
      style.chunk_after(file, chunks.empty() ? style.first_chunk : chunks.back().end());
  if (!audio || !holds_audio(*audio)) return std::nullopt;

  layout.audio_start = audio->start + bytes_before_samples(file, *audio);
  SizeField field{audio->start - style.size_bytes, style.size_bytes, style.order, audio->start - style.counted_header};
  std::uint64_t file_end = style.size_bytes == 4 ? 8 + number_at(file.read_at(4, 4), 0, 4, style.order) : 0;
  if (file.has_at(0, "BW64")) layout.repaired.patch(0, "RF64");  // The same layout, which libsndfile knows.
  if (file.has_at(12, "ds64") && audio->size == UINT32_MAX) {
    field = {28, 8, style.order, audio->start};
    file_end = 8 + number_at(file.read_at(20, 8), 0, 8, style.order);
  }
  measure_audio(layout, style, field, file_end);

  const std::vector<ChunkPlace> later = chunks_after(file, style, layout.audio_end);
  chunks.insert(chunks.end(), later.begin(), later.end());
  layout.repaired = layout.repaired.part(0, later.empty() ? layout.audio_end : later.back().end());
  return layout;
}

}  // namespace

std::optional<AudioLayout> find_layout(const FileView& file) {
  if (file.has_at(0, ".snd")) return layout_of_au(file, ByteOrder::big);
  if (file.has_at(0, "dns.")) return layout_of_au(file, ByteOrder::little);
  if (const std::optional<ChunkStyle> style = ChunkStyle::of(file)) return layout_of_chunks(file, *style);
  if (const std::optional<CountedHeader> header = read_counted_header(file)) return layout_of_counted(file, *header);
  return std::nullopt;
}

std::vector<ChunkPlace> chunks_after(const FileView& file, const ChunkStyle& style, std::uint64_t end) {
  constexpr std::size_t most_chunks = 10000;
  std::vector<ChunkPlace> chunks;
  while (const std::optional<ChunkPlace> chunk = style.chunk_after(file, end)) {
    if (holds_audio(*chunk) || chunk->end() > file.size() || chunks.size() == most_chunks) break;
    chunks.push_back(*chunk);
    end = chunk->end();
  }
  return chunks;
}

}  // namespace patchfuse
