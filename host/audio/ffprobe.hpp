#pragma once

#include "core/text/text.hpp"
#include "host/audio/audio_info.hpp"
#include "host/os/descriptor.hpp"

namespace patchfuse {

/// A command for ffmpeg or ffprobe. It gets the open file and never its name, and may not follow a playlist to other
/// files or to a network.
Names ffmpeg_command(const char* program, const Names& rest);

/// What ffprobe says of a file's first audio stream.
struct Probe {
  Encoding encoding = Encoding::lossy;
  Metadata metadata{};
  Names picture_codecs{};  ///< Of cover art and video.
  double seconds = 0;      ///< It may be a guess from the bit rate.
};

Probe probe(const Descriptor& file);

}  // namespace patchfuse
