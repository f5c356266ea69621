#pragma once

#include "host/audio/audio_reader.hpp"
#include "host/audio/layout.hpp"
#include "host/audio/sndfile.hpp"

// The ways to decode, from which `open_audio` chooses. Each reads a file that must outlive it.
namespace patchfuse {

/// Null if libsndfile refuses; `why` then has its reason.
std::unique_ptr<AudioReader> open_with_sndfile(const FileView& file, std::string& why);
std::unique_ptr<AudioReader> open_with_sndfile(const AudioLayout& layout, std::string& why);

/// The same for an Ogg file, with every stream that it chains.
std::unique_ptr<AudioReader> open_ogg(const FileView& file, std::string& why);

/// One Ogg stream. libsndfile drops a packet wherever a page's position is slightly short, as it often is. Null if
/// libopusfile refuses.
std::unique_ptr<AudioReader> open_with_opusfile(const FileView& file);

/// What a header says of samples that have a fixed size, and so can be read from any bytes.
struct PlainFormat {
  AudioInfo info;
  int sndfile_format = 0;
};
/// Nothing if libsndfile refuses the header, or the samples are of another kind.
std::optional<PlainFormat> plain_format_of(const FileView& header);
std::unique_ptr<AudioReader> open_plain_samples(std::unique_ptr<ByteStream> samples, const PlainFormat& format);

/// Null if its samples are compressed, or there are none.
std::unique_ptr<AudioReader> open_voc(const FileView& file);

/// Reads a WAV file of plain samples front to back with no seeking. Null for anything else; `consumed` then has the
/// bytes that were read to find out.
std::unique_ptr<AudioReader> open_wav_stream(const Descriptor& stream, std::string& consumed);

/// libsndfile stops at an estimated length, which is too early for some MP3s. Null if this is not MPEG audio.
std::unique_ptr<AudioReader> open_with_mpg123(const FileView& file);

/// For what libsndfile refuses, with `why` as its reason. Throws if ffmpeg is missing or also refuses.
std::unique_ptr<AudioReader> open_with_ffmpeg(const FileView& file, const std::string& why);

}  // namespace patchfuse
