#pragma once

#include <memory>
#include <span>

#include "core/text/text.hpp"
#include "host/audio/audio_info.hpp"
#include "host/os/atomic_file.hpp"

namespace patchfuse {

/// The container that a name's extension asks for.
std::optional<Container> container_for(const std::filesystem::path& path);
std::string_view usual_extension(Container container);

struct WriteOptions {
  Existing existing = Existing::keep;
  std::optional<Encoding> encoding{};  ///< If absent, the source's, or the nearest that the container has.
  bool dither = false;
};

/// What a file could not hold.
struct Losses {
  std::uint64_t clipped_samples = 0;
  Names metadata{};  ///< In words.
};

/// Writes interleaved floats to a file that appears only on `finish`, or as WAV to a pipe.
class AudioWriter {
 public:
  /// `source` gives the rate and channels, and the encoding and metadata to keep.
  AudioWriter(const std::filesystem::path& path, const AudioInfo& source, const WriteOptions& options);
  AudioWriter(const AudioWriter&) = delete;
  AudioWriter& operator=(const AudioWriter&) = delete;
  ~AudioWriter();

  void write(std::span<const float> samples);
  Losses finish();
  /// The same with the source's metadata as it is now, since a pipe's tags may follow its audio.
  Losses finish(const Metadata& metadata);

  /// A place for temporary data on the same disk. Empty for a pipe.
  [[nodiscard]] std::filesystem::path folder() const;

 private:
  class Encoder;
  std::unique_ptr<Encoder> encoder_;
};

}  // namespace patchfuse
