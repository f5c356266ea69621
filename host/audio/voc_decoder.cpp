// A VOC file keeps its audio in a row of blocks. libsndfile takes the headers of all but the first for samples.
#include <algorithm>

#include "host/audio/decoders.hpp"
#include "host/audio/tags.hpp"

namespace patchfuse {
namespace {

enum class BlockType { end, sound, more_sound, silence, marker, text, repeat, end_of_repeat, format, described_sound };

struct VocBlock {
  BlockType type;
  std::uint64_t start;
  std::uint64_t end;  ///< By its header, so it may be past the end of the file.

  [[nodiscard]] bool starts_sound() const { return type == BlockType::sound || type == BlockType::described_sound; }
  [[nodiscard]] std::uint64_t first_sample() const {
    return start + (type == BlockType::described_sound ? 12 : type == BlockType::sound ? 2 : 0);
  }
};
using Blocks = std::vector<VocBlock>;

std::uint64_t number_in(const FileView& file, std::uint64_t at, std::size_t width) {
  return number_at(file.read_at(at, width), 0, width, ByteOrder::little);
}

/// Up to the end mark, or to the first bytes that are no block.
Blocks blocks_of(const FileView& file) {
  Blocks blocks;
  for (std::uint64_t at = number_in(file, 20, 2); at + 4 <= file.size(); at = blocks.back().end) {
    const BlockType type = static_cast<BlockType>(number_in(file, at, 1));
    if (type == BlockType::end || type > BlockType::described_sound) break;
    blocks.push_back({type, at + 4, at + 4 + number_in(file, at + 1, 3)});
  }
  return blocks;
}

/// Nothing for compressed samples.
std::optional<PlainFormat> format_of(const FileView& file, const Blocks& blocks, Blocks::const_iterator sound) {
  const auto field = [&file](const VocBlock& block, std::uint64_t at, std::size_t width) {
    return static_cast<int>(number_in(file, block.start + at, width));
  };
  AudioInfo info{1000000 / (256 - field(*sound, 0, 1)), 1, Container::other, Encoding::lossy};
  int codec = field(*sound, 1, 1);
  if (sound->type == BlockType::described_sound) {
    info.sample_rate = field(*sound, 0, 3);
    info.channels = field(*sound, 5, 1);
    codec = field(*sound, 6, 2);
  } else if (sound != blocks.begin() && sound[-1].type == BlockType::format) {
    info.channels = field(sound[-1], 3, 1) + 1;
    info.sample_rate = 256000000 / (info.channels * (65536 - field(sound[-1], 0, 2)));
  }
  static const std::map<int, int> subtypes{
      {0, SF_FORMAT_PCM_U8}, {4, SF_FORMAT_PCM_16}, {6, SF_FORMAT_ALAW}, {7, SF_FORMAT_ULAW}};
  if (!subtypes.contains(codec)) return std::nullopt;
  if (codec <= 4) info.encoding = codec == 0 ? Encoding::pcm8 : Encoding::pcm16;
  return PlainFormat{info, SF_FORMAT_RAW | SF_ENDIAN_LITTLE | subtypes.at(codec)};
}

/// Where the blocks do not lead to the end of the file, corrects them.
StatedLength repair(const FileView& file, Blocks& blocks) {
  constexpr std::uint64_t slack = 9;  // sox states 8 bytes too few, and then comes the end mark.
  const std::uint64_t end = blocks.back().end;
  if (end <= file.size() && file.size() - end <= 1) return StatedLength::right;
  // Samples may pass for a block's header, but hardly for a run of the right ones.
  const bool is_a_run =
      blocks.size() > 2 && blocks[1].type <= BlockType::more_sound && blocks[2].type == blocks[1].type;
  if (is_a_run || blocks.front().end > file.size())
    return end <= file.size() && number_in(file, end, 1) == 0 ? StatedLength::right : StatedLength::too_long;
  blocks.resize(1);
  const std::uint64_t stated = std::exchange(blocks.front().end, file.size());
  return file.size() - stated <= slack ? StatedLength::right : StatedLength::too_short;
}

/// Parts of a file, end to end.
class JoinedParts final : public ByteStream {
 public:
  void add(const FileView& part) {
    if (part.size() == 0) return;
    length_ += static_cast<std::int64_t>(part.size());
    by_end_.emplace(length_, part);
  }

 private:
  [[nodiscard]] std::int64_t length() const override { return length_; }

  std::size_t read_at(std::int64_t position, std::span<char> bytes) override {
    std::size_t done = 0;
    for (auto next = by_end_.upper_bound(position); next != by_end_.end() && done < bytes.size(); ++next) {
      const auto& [end, part] = *next;
      done += part.read_at(position + done - (end - part.size()), bytes.subspan(done));
    }
    return done;
  }

  std::map<std::int64_t, FileView> by_end_;
  std::int64_t length_ = 0;
};

}  // namespace

std::unique_ptr<AudioReader> open_voc(const FileView& file) {
  Blocks blocks = blocks_of(file);
  const auto sound = std::ranges::find_if(blocks, &VocBlock::starts_sound);
  std::optional<PlainFormat> format = sound == blocks.end() ? std::nullopt : format_of(file, blocks, sound);
  if (!format) return nullptr;
  blocks.erase(blocks.begin(), sound);
  const StatedLength stated = repair(file, blocks);

  // As a sample of one byte, the end mark would be a click.
  const bool ends_in_mark = sample_bytes(format->sndfile_format) == 1 && number_in(file, file.size() - 1, 1) == 0;
  const FileView body = file.part(0, file.size() - (ends_in_mark ? 1 : 0));
  std::unique_ptr<JoinedParts> samples = std::make_unique<JoinedParts>();
  for (const VocBlock& block : blocks) {
    if (block.starts_sound() || block.type == BlockType::more_sound)
      samples->add(body.part(block.first_sample(), block.end));
    if (block.type == BlockType::silence) add_unread(format->info.metadata, "the pauses between its blocks");
  }
  std::unique_ptr<AudioReader> reader = open_plain_samples(std::move(samples), *format);
  if (!reader) return nullptr;
  reader->cut_short = stated == StatedLength::too_long;
  reader->ran_over = stated == StatedLength::too_short;
  return reader;
}

}  // namespace patchfuse
