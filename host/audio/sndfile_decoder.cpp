#include <algorithm>

#include "host/audio/decoders.hpp"
#include "host/audio/file_stream.hpp"
#include "host/audio/packed24.hpp"

namespace patchfuse {
namespace {

class SndfileReader final : public AudioReader {
 public:
  /// `stated` is how many frames the header promises, if it is exact.
  SndfileReader(std::unique_ptr<ByteStream> stream, Sndfile file, AudioInfo described, int format,
                std::optional<std::int64_t> stated)
      : stream_(std::move(stream)), file_(std::move(file)), packed_(is_packed24(file_.get(), format)), stated_(stated) {
    info = std::move(described);
  }

  std::size_t read(std::span<float> samples) override {
    const std::int64_t wanted = std::ssize(samples) / info.channels;
    std::int64_t frames = 0;
    for (std::int64_t got = 1; got > 0 && frames < wanted; frames += got) {
      // What lies past the stated end is read apart, since junk there is no damage to the audio.
      const std::int64_t promised = stated_ ? *stated_ - position_ : wanted;
      got = decode(&samples[frames * info.channels], std::min(wanted - frames, promised > 0 ? promised : wanted));
      position_ += got;
      stream_->throw_if_failed();
      if (promised > 0 && sf_error(file_.get()) != SF_ERR_NO_ERROR) cut_short = true;
    }
    if (frames < wanted && stated_) compare_length(position_, *stated_);
    from_ogg_order(info, samples.first(frames * info.channels));
    return static_cast<std::size_t>(frames);
  }

  bool seek(std::int64_t frame) override {
    position_ = sf_seek(file_.get(), frame, SEEK_SET);
    return position_ == frame;
  }

 private:
  std::int64_t decode(float* samples, std::int64_t frames) {
    if (!packed_) return std::max<sf_count_t>(sf_readf_float(file_.get(), samples, frames), 0);
    const std::int64_t frame_bytes = std::int64_t{3} * info.channels;
    bytes_.resize(frames * frame_bytes);
    const std::int64_t got = std::max<sf_count_t>(sf_read_raw(file_.get(), bytes_.data(), frames * frame_bytes), 0);
    unpack24(bytes_.data(), std::span(samples, got / 3));
    return got / frame_bytes;
  }

  std::unique_ptr<ByteStream> stream_;
  Sndfile file_;
  bool packed_;
  std::optional<std::int64_t> stated_;
  std::int64_t position_ = 0;
  std::vector<std::uint8_t> bytes_;
};

/// Takes the length out of a FLAC header, so that libsndfile does not stop there, and gives it. 0 means unknown.
std::int64_t take_flac_length(FileView& file) {
  constexpr std::uint64_t place = 21;
  constexpr std::uint64_t mask = (std::uint64_t{1} << 36U) - 1;
  const std::uint64_t bits = number_at(file.read_at(place, 5), 0, 5, ByteOrder::big);
  file.patch(place, bytes_of(bits & ~mask, 5, ByteOrder::big));
  return static_cast<std::int64_t>(bits & mask);
}

}  // namespace

std::unique_ptr<AudioReader> open_with_sndfile(const FileView& file, std::string& why) {
  FileView view = file;
  const std::int64_t flac_length = file.has_at(0, "fLaC") ? take_flac_length(view) : 0;
  std::unique_ptr<ByteStream> stream = std::make_unique<FileSource>(view);
  SF_INFO format{};
  Sndfile opened = stream->open(SFM_READ, format, &why);
  if (!opened) return nullptr;
  AudioInfo info = describe(opened.get(), format);
  if (flac_length > 0) info.likely_frames = flac_length;
  return std::make_unique<SndfileReader>(std::move(stream), std::move(opened), info, format.format,
                                         info.encoding == Encoding::lossy ? std::nullopt : info.likely_frames);
}

std::unique_ptr<AudioReader> open_with_sndfile(const AudioLayout& layout, std::string& why) {
  FileView header = layout.repaired;
  // libsndfile refuses an AIFF file for one long text.
  for (const ChunkPlace& chunk : layout.other_chunks) {
    if (header.has_at(0, "FORM") && contains({"NAME", "AUTH", "(c) ", "ANNO", "COMT"}, chunk.id))
      header.patch(chunk.start - 8, "junk");
  }
  const std::optional<PlainFormat> format = plain_format_of(header);
  // In W64, libsndfile takes the chunks that follow the audio for more of it.
  if (!format) return open_with_sndfile(header.has_at(0, "riff") ? header.part(0, layout.audio_end) : header, why);

  FileView samples = header.part(layout.audio_start, layout.audio_end);
  // As an unsigned sample, a byte of padding would be a click at full scale.
  if (layout.end_was_found && (format->sndfile_format & SF_FORMAT_SUBMASK) == SF_FORMAT_PCM_U8 &&
      format->info.channels == 1 && samples.read_at(samples.size() - 1, 1) == std::string(1, '\0'))
    samples = samples.part(0, samples.size() - 1);
  return open_plain_samples(std::make_unique<FileSource>(samples), *format);
}

std::optional<PlainFormat> plain_format_of(const FileView& header) {
  FileSource stream(header);
  SF_INFO format{};
  const Sndfile file = stream.open(SFM_READ, format);
  const int subtype = format.format & SF_FORMAT_SUBMASK;
  const bool plain = subtype <= SF_FORMAT_DOUBLE || subtype == SF_FORMAT_ULAW || subtype == SF_FORMAT_ALAW;
  if (!file || !plain) return std::nullopt;
  return PlainFormat{describe(file.get(), format),
                     SF_FORMAT_RAW | subtype | (is_little_endian(file.get()) ? SF_ENDIAN_LITTLE : SF_ENDIAN_BIG)};
}

std::unique_ptr<AudioReader> open_plain_samples(std::unique_ptr<ByteStream> samples, const PlainFormat& format) {
  AudioInfo info = format.info;
  SF_INFO raw{0, info.sample_rate, info.channels, format.sndfile_format, 0, 0};
  Sndfile file = samples->open(SFM_READ, raw);
  if (!file) return nullptr;
  info.likely_frames = describe(file.get(), raw).likely_frames;
  return std::make_unique<SndfileReader>(std::move(samples), std::move(file), info, raw.format, std::nullopt);
}

}  // namespace patchfuse
