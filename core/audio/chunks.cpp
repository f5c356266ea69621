#include "core/audio/chunks.hpp"

#include <algorithm>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

constexpr std::size_t most_metadata_bytes = std::size_t{16} << 20U;

/// Chunks that libsndfile writes afresh, padding, and caches of the old samples.
bool is_carried(const Chunk& chunk) {
  static const Names rewritten{"fmt ", "fact", "ds64", "bext", "COMM", "FVER", "CHAN", "NAME", "AUTH",
                               "(c) ", "ANNO", "JUNK", "junk", "PAD ", "FLLR", "Fake", "PEAK", "levl",
                               "MD5 ", "minf", "elm1", "DGDA", "LGWV", "ovwf", "AFAn", "AFmd"};
  return !contains(rewritten, chunk.id) && (chunk.id != "LIST" || !chunk.data.starts_with("INFO"));
}

bool is_chunk_id(std::string_view id) {
  return id.size() == 4 && std::ranges::all_of(id, [](char byte) { return byte >= ' ' && byte <= '~'; });
}

void add_once(Names& names, const std::string& name) {
  if (!contains(names, name) && names.size() < 20) names.push_back(name);
}

void add_id3_frames(std::string_view head, Names& found) {
  static const Names read{"TIT2", "TPE1", "TALB", "TYER", "TDRC", "COMM",
                          "TRCK", "TCON", "TCOP", "TSSE", "TENC", "TLEN"};
  if (!head.starts_with("ID3") || head.size() < 10 || head[3] < 3) return;
  const auto seven_bit = [](std::uint32_t x) {
    return (x & 0x7FU) | (x >> 1U & 0x3F80U) | (x >> 2U & 0x1FC000U) | (x >> 3U & 0xFE00000U);
  };
  const std::size_t end = std::min<std::size_t>(head.size(), 10 + seven_bit(read_u32(head.substr(6), ByteOrder::big)));
  for (std::size_t at = 10; at + 10 <= end && is_chunk_id(head.substr(at, 4));) {
    const std::string id(head.substr(at, 4));
    if (!contains(read, id)) add_once(found, id == "APIC" ? "cover art" : "the tag " + id);
    const std::uint32_t size = read_u32(head.substr(at + 4), ByteOrder::big);
    at += std::size_t{10} + (head[3] == 4 ? seven_bit(size) : size);
  }
}

void add_vorbis_comments(std::string_view block, Names& found) {
  static const Names read{"title", "artist",    "album",   "date",    "comment", "tracknumber",
                          "genre", "copyright", "license", "encoder", "software"};
  std::size_t at = std::size_t{4} + read_u32(block, ByteOrder::little);
  if (at + 4 > block.size()) return;
  std::uint32_t left = read_u32(block.substr(at), ByteOrder::little);
  for (at += 4; left > 0 && at + 4 <= block.size(); --left) {
    const std::uint32_t size = read_u32(block.substr(at), ByteOrder::little);
    const std::string_view comment = block.substr(at + 4, size);
    const std::string key = lowercase(comment.substr(0, comment.find('=')));
    if (!contains(read, key)) add_once(found, key == "metadata_block_picture" ? "cover art" : "the tag " + quote(key));
    at += std::size_t{4} + size;
  }
}

void add_flac_blocks(const Descriptor& file, Names& found) {
  bool last = false;
  for (std::uint64_t at = 4; !last;) {
    const std::string header = file.read_at(at, 4);
    const std::uint32_t word = read_u32(header, ByteOrder::big);
    const std::uint32_t type = word >> 24U & 0x7FU;
    const std::uint32_t size = word & 0xFFFFFFU;
    if (type == 4) add_vorbis_comments(file.read_at(at + 4, size), found);
    if (type == 5) add_once(found, "the cue sheet");
    if (type == 6) add_once(found, "cover art");
    last = word == 0 || word >> 31U != 0;
    at += 4 + size;
  }
}

/// A whole stream ends with a page that says so, and that holds as many bytes as it lists.
bool ogg_is_cut_short(const Descriptor& file) {
  constexpr std::size_t longest_page = 65307;
  constexpr std::size_t header_bytes = 27;
  const std::uint64_t size = file.size().value_or(0);
  const std::string tail = file.read_at(size - std::min<std::uint64_t>(size, longest_page), longest_page);
  const std::string_view page = std::string_view(tail).substr(std::min(tail.rfind("OggS"), tail.size()));
  if (page.size() < header_bytes) return true;
  const std::size_t segments = static_cast<unsigned char>(page[header_bytes - 1]);
  std::size_t bytes = header_bytes + segments;
  for (const char length : page.substr(header_bytes, segments)) bytes += static_cast<unsigned char>(length);
  return (page[5] & 4) == 0 || bytes > page.size();
}

}  // namespace

std::uint32_t read_u32(std::string_view bytes, ByteOrder order) {
  std::uint32_t number = 0;
  for (std::size_t i = 0; i < 4 && bytes.size() >= 4; ++i) {
    number = number << 8U | static_cast<unsigned char>(bytes[order == ByteOrder::big ? i : 3 - i]);
  }
  return number;
}

std::string u32_bytes(std::uint32_t number, ByteOrder order) {
  std::string bytes;
  for (unsigned i = 0; i < 4; ++i) bytes += static_cast<char>(number >> (8 * (order == ByteOrder::little ? i : 3 - i)));
  return bytes;
}

bool is_placeholder_size(std::uint32_t size) {
  return size == 0 || size >= 0xFFFFF000U || (size >= 0x7FFFE000U && size <= 0x80000000U);
}

ChunkSurvey survey_chunks(const Descriptor& file) {
  ChunkSurvey survey;
  const std::string head = file.read_at(0, 36);
  survey.cut_short = head.starts_with("OggS") && ogg_is_cut_short(file);
  const bool is_rf64 = head.starts_with("RF64") && head.size() == 36;
  if (!head.starts_with("RIFF") && !head.starts_with("FORM") && !is_rf64) return survey;
  const ByteOrder order = head.starts_with("FORM") ? ByteOrder::big : ByteOrder::little;
  const std::uint64_t file_size = file.size().value_or(0);
  std::size_t carried = 0;
  for (std::uint64_t at = 12; at + 8 <= file_size;) {
    const std::string header = file.read_at(at, 8);
    const std::string id = header.substr(0, 4);
    if (!is_chunk_id(id)) break;
    std::uint64_t size = read_u32(header.substr(4), order);
    if (id == "data" && is_rf64)
      size = std::uint64_t{read_u32(head.substr(32), order)} << 32U | read_u32(head.substr(28), order);
    at += 8;
    const bool overruns = size > file_size - at;
    if (id == "data" || id == "SSND") {
      const std::string after = overruns ? "" : file.read_at(at + size + size % 2, 8);
      const bool audio_goes_on = !after.empty() && (!is_chunk_id(after.substr(0, 4)) ||
                                                    read_u32(after.substr(4), order) > file_size - at - size);
      const bool placeholder = size <= 0xFFFFFFFFU && is_placeholder_size(static_cast<std::uint32_t>(size));
      survey.unknown_length = id == "data" && placeholder && (overruns || audio_goes_on);
      survey.cut_short = overruns && !placeholder;
      if (survey.unknown_length) break;
    } else if (!overruns && (carried += size + 8) <= most_metadata_bytes) {
      Chunk chunk{id, file.read_at(at, size)};
      if (is_carried(chunk)) survey.extras.push_back(std::move(chunk));
    }
    if (overruns) break;
    at += size + size % 2;
  }
  return survey;
}

void append_chunks(const Descriptor& file, const std::vector<Chunk>& chunks) {
  if (chunks.empty()) return;
  const std::string form = file.read_at(0, 4);
  const ByteOrder order = form == "FORM" ? ByteOrder::big : ByteOrder::little;
  const std::uint64_t end = file.size().value_or(0);
  std::string bytes(end % 2, '\0');
  for (const Chunk& chunk : chunks) {
    bytes += chunk.id + u32_bytes(static_cast<std::uint32_t>(chunk.data.size()), order) + chunk.data;
    bytes.append(chunk.data.size() % 2, '\0');
  }
  file.seek(end);
  file.write(bytes);
  const std::uint64_t total = end + bytes.size() - 8;
  file.seek(form == "RF64" ? 20 : 4);
  file.write(u32_bytes(static_cast<std::uint32_t>(total), order));
  if (form == "RF64") file.write(u32_bytes(static_cast<std::uint32_t>(total >> 32U), order));
}

std::vector<std::string> unread_tags(const Descriptor& file) {
  Names found;
  const std::string magic = file.read_at(0, 4);
  if (magic == "fLaC") add_flac_blocks(file, found);
  if (magic.starts_with("ID3")) add_id3_frames(file.read_at(0, std::size_t{1} << 20U), found);
  if (magic != "OggS") return found;
  const std::string head = file.read_at(0, 4096);  // A page header may interrupt the comments further on.
  for (const std::string_view marker : {"\x03vorbis", "OpusTags"}) {
    const std::size_t at = head.find(marker);
    if (at != std::string::npos) add_vorbis_comments(std::string_view(head).substr(at + marker.size()), found);
  }
  return found;
}

}  // namespace patchfuse
