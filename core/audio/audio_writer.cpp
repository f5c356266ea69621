#include "core/audio/audio_writer.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/audio/chunks.hpp"
#include "core/audio/decoders.hpp"
#include "core/audio/output_format.hpp"

namespace patchfuse {
namespace {

class PipeSink final : public ByteStream {
 public:
  explicit PipeSink(const Descriptor& pipe) : pipe_(pipe) {}

 private:
  [[nodiscard]] std::int64_t length() const override { return 0; }
  std::size_t read_at(std::int64_t /*position*/, std::span<char> /*bytes*/) override { return 0; }
  void write_at(std::int64_t /*position*/, std::span<const char> bytes) override {
    pipe_.write(bytes.data(), bytes.size());
  }

  const Descriptor& pipe_;
};

/// Rounds to integers. libsndfile's own conversion scales by one step less than its reading does, so it is not exact.
class Quantiser {
 public:
  Quantiser(int bits, bool dither) : scale_(std::exp2(bits - 1)), widen_(std::exp2(32 - bits)), dither_(dither) {}

  /// Gives the samples at the top of 32 bits.
  const std::vector<int>& convert(std::span<const float> samples) {
    integers_.resize(samples.size());
    std::size_t over = 0;
    for (const float sample : samples) over += std::abs(sample) > 1 ? 1 : 0;
    clipped += over;
    if (dither_) {
      std::ranges::transform(samples, integers_.begin(),
                             [this](float sample) { return round(sample * scale_ + noise() - noise()); });
    } else {
      std::ranges::transform(samples, integers_.begin(), [this](float sample) { return round(sample * scale_); });
    }
    return integers_;
  }

  std::uint64_t clipped = 0;

 private:
  [[nodiscard]] int round(double steps) const {
    constexpr double leaves_no_fraction = 0x1.8p52;
    return static_cast<int>((std::min(std::max(steps, -scale_), scale_ - 1) + leaves_no_fraction - leaves_no_fraction) *
                            widen_);
  }
  double noise() { return static_cast<double>(random_()) / 0x1p32; }

  double scale_;
  double widen_;
  bool dither_;
  std::mt19937 random_;
  std::vector<int> integers_;
};

Container container_or_throw(const std::filesystem::path& path, const AtomicFile& file) {
  if (file.is_stream()) return Container::wav;
  if (const std::optional<Container> container = container_for(path)) return *container;
  throw Error(path.string(),
              "the name must end in .wav, .aiff, .flac, .caf, .w64, .ogg, .opus or .mp3, which sets the format");
}

std::string limits_of(Container container) {
  if (container == Container::mp3) return "MP3 takes 1 or 2 channels at the standard rates from 8 to 48 kHz";
  if (container == Container::opus) return "Opus takes 8, 12, 16, 24 or 48 kHz";
  return container == Container::flac ? "FLAC takes up to 8 channels and 655 kHz" : "";
}

}  // namespace

class AudioWriter::Encoder {
 public:
  Encoder(const std::filesystem::path& path, const AudioInfo& source, const WriteOptions& options)
      : file(path, options.existing),
        source_(source),
        format_(choose_format(file.descriptor().name(), container_or_throw(path, file), source, options.encoding)),
        order_(ogg_channel_order(format_.container, source.channels)) {
    if (integer_bits(format_.encoding) > 0) quantiser_.emplace(integer_bits(format_.encoding), options.dither);
    SF_INFO info{0, source.sample_rate, source.channels, format_.sndfile_format, 0, 0};
    if (file.is_stream()) {
      stream_ = std::make_unique<PipeSink>(file.descriptor());
      info.format = SF_FORMAT_RAW | SF_ENDIAN_LITTLE | (info.format & SF_FORMAT_SUBMASK);
      file.descriptor().write(streamed_wav_header(source, format_.encoding));
    } else {
      stream_ = std::make_unique<FileStream>(file.descriptor());
    }
    std::string why;
    sndfile_ = stream_->open(SFM_WRITE, info, &why);
    if (!sndfile_) refuse(why);
    // This chunk holds the time, so no two files would match. In AIFF, removing it leaves stray bytes as audio.
    if (format_.container != Container::aiff) sf_command(sndfile_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
    if ((info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64)
      sf_command(sndfile_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
    double compression = 0.2;
    if (format_.encoding == Encoding::lossy)
      sf_command(sndfile_.get(), SFC_SET_COMPRESSION_LEVEL, &compression, sizeof compression);
    Metadata through_library = source.metadata;
    if (copies_chunks()) {
      through_library.cues.clear();
      through_library.instrument.clear();
    } else if (format_.container == Container::aiff) {
      through_library.instrument.clear();  // libsndfile writes no loops to AIFF, and with them no cues either.
    }
    if (!file.is_stream()) write_metadata(sndfile_.get(), through_library);
  }

  void write(std::span<const float> samples) {
    constexpr std::size_t most_frames = 8192;  // The Vorbis encoder keeps a call's frames on the stack.
    const std::size_t piece = most_frames * static_cast<std::size_t>(source_.channels);
    for (std::size_t at = 0; at < samples.size(); at += piece)
      write_piece(samples.subspan(at, std::min(piece, samples.size() - at)));
    samples_ += samples.size();
    const bool too_long_for_aiff =
        format_.container == Container::aiff && file.descriptor().size().value_or(0) >= 0xFF000000U;
    if (too_long_for_aiff) throw Error(file.descriptor().name(), "AIFF holds 4 GiB at most; write .wav, .w64 or .caf");
  }

  Names finish() {
    // Encoders write their header with the first samples. With none, only the Ogg ones do so on closing.
    if (samples_ == 0 && (format_.sndfile_format & SF_FORMAT_TYPEMASK) != SF_FORMAT_OGG)
      sf_command(sndfile_.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
    const int status = sf_close(sndfile_.release());
    stream_->throw_if_failed();
    if (status != 0) refuse(sf_error_number(status));
    if (copies_chunks()) append_chunks(file.descriptor(), source_.metadata.chunks);
    Names warnings;
    if (quantiser_ && quantiser_->clipped > 0) {
      warnings.push_back(concat(quantiser_->clipped, quantiser_->clipped == 1 ? " sample was" : " samples were",
                                " clipped; lower the output gain, or use --normalize or --encoding float"));
    }
    if (const Names lost = lost_metadata(source_.metadata, written_metadata()); !lost.empty()) {
      warnings.push_back("dropped " + list_of(lost, "and"));
    }
    file.commit();
    return warnings;
  }

  AtomicFile file;

 private:
  [[nodiscard]] bool copies_chunks() const {
    return !file.is_stream() && source_.container == format_.container && !source_.metadata.chunks.empty();
  }

  [[noreturn]] void refuse(const std::string& why) const {
    const std::string limits = limits_of(format_.container);
    throw Error(file.descriptor().name(),
                concat("cannot write ", source_.channels, " channels at ", source_.sample_rate, " Hz in this format (",
                       limits.empty() ? why : limits, "); try .wav"));
  }

  void write_piece(std::span<const float> samples) {
    if (!order_.empty()) {
      reordered_.resize(samples.size());
      for (std::size_t i = 0; i < samples.size(); ++i)
        reordered_[i - i % order_.size() + order_[i % order_.size()]] = samples[i];
      samples = reordered_;
    }
    const sf_count_t count = std::ssize(samples);
    const sf_count_t written = quantiser_ ? sf_write_int(sndfile_.get(), quantiser_->convert(samples).data(), count)
                                          : sf_write_float(sndfile_.get(), samples.data(), count);
    stream_->throw_if_failed();
    if (written != count) refuse(sf_strerror(sndfile_.get()));
  }

  /// Reading the file back is the one sure way to learn what it kept.
  [[nodiscard]] Metadata written_metadata() const {
    if (file.is_stream()) return {};
    std::string why;
    std::unique_ptr<AudioReader> reader = open_with_mpg123(file.descriptor());
    if (!reader) reader = open_with_sndfile(file.descriptor(), why);
    Metadata metadata = reader ? reader->info.metadata : Metadata{};
    metadata.chunks = survey_chunks(file.descriptor()).extras;
    return metadata;
  }

  AudioInfo source_;
  OutputFormat format_;
  std::vector<int> order_;
  std::vector<float> reordered_;
  std::optional<Quantiser> quantiser_;
  std::uint64_t samples_ = 0;
  std::unique_ptr<ByteStream> stream_;
  Sndfile sndfile_;
};

AudioWriter::AudioWriter(const std::filesystem::path& path, const AudioInfo& source, const WriteOptions& options)
    : encoder_(std::make_unique<Encoder>(path, source, options)) {}
AudioWriter::~AudioWriter() = default;

void AudioWriter::write(std::span<const float> samples) { encoder_->write(samples); }
Names AudioWriter::finish() { return encoder_->finish(); }
std::filesystem::path AudioWriter::folder() const { return encoder_->file.folder(); }

}  // namespace patchfuse
