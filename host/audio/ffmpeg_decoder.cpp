#include <patchfuse/error.hpp>

#include <algorithm>

#include "host/audio/decoders.hpp"
#include "host/audio/ffprobe.hpp"
#include "host/os/child_process.hpp"

namespace patchfuse {
namespace {

/// Empty if the start of the file says nothing.
std::string format_name(const Descriptor& file) {
  const std::string head = file.read_at(0, 12) + std::string(12, '\0');
  const std::uint64_t word = number_at(head, 0, 4, ByteOrder::big);
  if (head.substr(4, 4) == "ftyp") return "an M4A or MP4 file (AAC or ALAC)";
  if (head.starts_with("fLaC")) return "a FLAC file with an unusual bit depth or a damaged header";
  if (word >> 17U == 0x7FFC) return "a FLAC stream with no header";
  if (word >> 20U == 0xFFF) return "an AAC stream";
  if (word == 0x1A45DFA3) return "a Matroska or WebM file";
  if (word == 0x3026B275) return "a WMA file";
  return head.starts_with("wvpk") ? "a WavPack file" : "";
}

class FfmpegReader final : public AudioReader {
 public:
  FfmpegReader(const Descriptor& file, const std::string& why) : file_(file.duplicate(file.name())) {
    start({});
    const std::string format = format_name(file);
    const std::string_view reason = std::string_view(why).substr(0, why.find_last_not_of(". ") + 1);
    if (!ffmpeg_->started()) {
      throw Error(file.name(),
                  format.empty()
                      ? concat("cannot read it as audio (", reason, "); installing ffmpeg adds more formats")
                      : concat("it is ", format, ", which needs ffmpeg; install ffmpeg, or convert it to WAV"));
    }
    if (!wav_)
      throw Error(file.name(), concat("cannot read it as audio (", format.empty() ? reason : format,
                                      "); it is damaged, or not an audio file"));
    info = wav_->info;
    Probe probed = probe(file);
    rough_seconds = probed.seconds;
    info.encoding = probed.encoding;
    probed.metadata.speakers = info.metadata.speakers;
    info.metadata = std::move(probed.metadata);
    picture_codecs_ = probed.picture_codecs;
    info.container = format.find("FLAC") != std::string::npos ? Container::flac : Container::other;
  }

  std::size_t read(std::span<float> samples) override {
    const std::size_t frames = wav_->read(samples);
    if (frames < samples.size() / static_cast<std::size_t>(info.channels))
      cut_short = !ffmpeg_->finish() || complains_of_audio();
    return frames;
  }

  bool seek(std::int64_t frame) override {
    start({"-ss", concat(frame * 1'000'000 / info.sample_rate, "us")});
    return wav_ != nullptr;
  }

 private:
  void start(const Names& input_options) {
    Names command = ffmpeg_command("ffmpeg", {"-nostdin", "-map", "0:a:0", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1"});
    command.insert(command.begin() + 1, input_options.begin(), input_options.end());
    wav_.reset();
    ffmpeg_ = std::make_unique<ChildProcess>(command, &file_);
    std::string header;
    if (ffmpeg_->started()) wav_ = open_wav_stream(ffmpeg_->output(), header);
  }

  /// A line starts with its codec's name. Indented ones only count repeats.
  [[nodiscard]] bool complains_of_audio() const {
    const std::string errors = ffmpeg_->errors();
    return std::ranges::any_of(
        split(std::string_view(errors).substr(0, errors.rfind('\n')), "\n"), [this](std::string_view line) {
          const std::string_view codec = line.starts_with('[') ? line.substr(1, line.find(' ') - 1) : "";
          return !line.empty() && !line.starts_with(' ') && !contains(picture_codecs_, codec);
        });
  }

  Names picture_codecs_;
  Descriptor file_;
  std::unique_ptr<ChildProcess> ffmpeg_;
  std::unique_ptr<AudioReader> wav_;
};

}  // namespace

std::unique_ptr<AudioReader> open_with_ffmpeg(const FileView& file, const std::string& why) {
  return std::make_unique<FfmpegReader>(file.as_file(), why);
}

}  // namespace patchfuse
