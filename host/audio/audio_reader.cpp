#include <patchfuse/error.hpp>

#include "core/runner.hpp"
#include "host/audio/decoders.hpp"
#include "host/audio/metadata.hpp"
#include "host/audio/tags.hpp"

namespace patchfuse {
namespace {

/// Owns the file, and chooses its decoder.
class AnyReader final : public AudioReader {
 public:
  explicit AnyReader(Descriptor file) : file_(std::move(file)) {
    name = file_.name();
    if (file_.size()) {
      open_file();
    } else {
      open_pipe();
    }
    try {
      check_format({static_cast<double>(info.sample_rate), info.channels}, false);
    } catch (const Error& error) {
      throw Error(name, error.diagnostics().front().message);
    }
  }

  std::size_t read(std::span<float> samples) override {
    const std::size_t frames = decoder_->read(samples);
    cut_short = cut_short || decoder_->cut_short;
    ran_over = ran_over || decoder_->ran_over;
    const bool pipe_has_ended = frames < samples.size() / static_cast<std::size_t>(info.channels) && !file_.size();
    if (pipe_has_ended) info.metadata = decoder_->info.metadata;
    return frames;
  }

  bool seek(std::int64_t frame) override { return file_.size() && decoder_->seek(frame); }

 private:
  void open_pipe() {
    std::string bytes;
    decoder_ = open_wav_stream(file_, bytes);
    if (decoder_) {
      info = decoder_->info;
      return;
    }
    // Other formats need to seek.
    const Descriptor copy = Descriptor::scratch();
    while (!bytes.empty()) {
      copy.write(bytes);
      bytes.resize(std::size_t{1} << 16U);
      bytes.resize(file_.read(bytes.data(), bytes.size()));
    }
    file_ = copy.duplicate(name);
    open_file();
  }

  void open_file() {
    if (file_.size() == 0U) throw Error(name, "it is empty, so it holds no audio");
    Unwrapped front = without_tags_in_front(FileView(file_));
    const std::optional<AudioLayout> layout = find_layout(front.rest);
    const Unwrapped back = without_tags_behind(front.rest.part(layout ? layout->repaired.size() : 0));
    const FileView& body = layout ? layout->repaired : back.rest;

    std::string why = "no decoder takes it";
    decoder_ = layout ? open_with_sndfile(*layout, why) : open_by_content(body, why);
    if (!decoder_) decoder_ = open_with_ffmpeg(body, why);
    info = decoder_->info;
    rough_seconds = decoder_->rough_seconds;
    cut_short = layout && layout->stated_length == StatedLength::too_long;
    ran_over = layout && layout->stated_length == StatedLength::too_short;

    // ffmpeg has other names for the same tags, so its own count only where we find none.
    Metadata& metadata = info.metadata;
    const std::map<std::string, Names> from_ffmpeg = std::exchange(metadata.tags, {});
    if (layout) read_chunks(body, layout->other_chunks, metadata);
    read_own_tags(body, metadata);
    if (metadata.tags.empty()) metadata.tags = from_ffmpeg;
    front.tags.insert(front.tags.end(), back.tags.begin(), back.tags.end());
    read_outer_tags(front.tags, metadata);
    if (!metadata.pictures.empty()) std::erase(metadata.unread, "cover art");
    metadata.chunks_are_portable = !body.has_at(0, "RIFX");
  }

  static std::unique_ptr<AudioReader> open_by_content(const FileView& file, std::string& why) {
    if (file.has_at(0, "OggS")) return open_ogg(file, why);
    if (file.has_at(0, "Creative Voice File")) return open_voc(file);
    std::unique_ptr<AudioReader> mpeg = open_with_mpg123(file);
    return mpeg ? std::move(mpeg) : open_with_sndfile(file, why);
  }

  Descriptor file_;
  std::unique_ptr<AudioReader> decoder_;
};

}  // namespace

std::unique_ptr<AudioReader> open_audio(const std::filesystem::path& path) {
  std::unique_ptr<AudioReader> reader = open_audio(Descriptor::open_to_read(path));
  reader->path = path;
  return reader;
}

std::unique_ptr<AudioReader> open_audio(Descriptor file) { return std::make_unique<AnyReader>(std::move(file)); }

}  // namespace patchfuse
