#include "host/audio/ffprobe.hpp"

#include "core/text/leading_number.hpp"
#include "host/audio/tags.hpp"
#include "host/os/child_process.hpp"

namespace patchfuse {
namespace {

using Fields = std::map<std::string, std::string>;

/// Reads lines of `path.to.key="value"`, where a backslash escapes the next character.
Fields parse_flat(std::string_view answer) {
  Fields fields;
  for (const std::string_view line : split(answer, "\n")) {
    const std::size_t equals = std::min(line.find('='), line.size());
    std::string& value = fields[std::string(line.substr(0, equals))];
    for (std::size_t i = equals + 1; i < line.size(); ++i) {
      if (line[i] == '\\' && i + 1 < line.size()) {
        ++i;
        value += line[i] == 'n' ? '\n' : line[i] == 'r' ? '\r' : line[i];
      } else if (line[i] != '"') {
        value += line[i];
      }
    }
  }
  return fields;
}

/// Only lossless codecs have a bit depth. Floats must stay floats, since they may pass full scale.
Encoding encoding_by_depth(const std::string& sample_format, const std::string& depth) {
  const int bits = leading_number<int>(depth);
  if (bits <= 0) return Encoding::lossy;
  if (sample_format.starts_with("flt")) return Encoding::float32;
  if (sample_format.starts_with("dbl")) return Encoding::float64;
  return bits <= 16 ? Encoding::pcm16 : bits <= 24 ? Encoding::pcm24 : Encoding::pcm32;
}

void add_probed_tags(const Fields& fields, const std::string& prefix, Metadata& metadata) {
  static const Fields renamed{{"track", "tracknumber"},
                              {"part_number", "tracknumber"},
                              {"disc", "discnumber"},
                              {"album_artist", "albumartist"},
                              {"encoded_by", "encodedby"}};
  static const Names of_the_container{"major_brand", "minor_version", "compatible_brands", "handler_name",
                                      "vendor_id",   "duration",      "creation_time"};
  for (const auto& [path, value] : fields) {
    if (!path.starts_with(prefix)) continue;
    const std::string key = lowercase(path.substr(prefix.size()));
    if (!contains(of_the_container, key) && !(key == "language" && value == "und"))
      add_tag(metadata, renamed.contains(key) ? renamed.at(key) : key, {value});
  }
}

}  // namespace

Names ffmpeg_command(const char* program, const Names& rest) {
  constexpr const char* formats =
      "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,sox,tak,tta,"
      "voc,w64,wav,wv";
  Names words{program, "-v", "error",          "-protocol_whitelist", "file", "-format_whitelist",
              formats, "-i", "file:/dev/stdin"};
  words.insert(words.end(), rest.begin(), rest.end());
  return words;
}

Probe probe(const Descriptor& file) {
  std::string answer;
  ChildProcess(ffmpeg_command("ffprobe", {"-show_streams", "-show_format", "-show_chapters", "-of", "flat"}), &file)
      .finish(&answer);
  Fields fields = parse_flat(answer);
  Probe found;
  found.seconds = static_cast<double>(leading_number<std::int64_t>(fields["format.duration"]));
  add_probed_tags(fields, "format.tags.", found.metadata);
  if (fields.contains("chapters.chapter.0.id")) add_unread(found.metadata, "the chapters");
  bool audio_seen = false;
  for (int index = 0; fields.contains(concat("streams.stream.", index, ".index")); ++index) {
    const std::string stream = concat("streams.stream.", index, ".");
    if (fields[stream + "codec_type"] == "video") found.picture_codecs.push_back(fields[stream + "codec_name"]);
    if (fields[stream + "disposition.attached_pic"] == "1") add_unread(found.metadata, "cover art");
    if (fields[stream + "codec_type"] != "audio" || std::exchange(audio_seen, true)) continue;
    found.encoding = encoding_by_depth(fields[stream + "sample_fmt"], fields[stream + "bits_per_raw_sample"]);
    add_probed_tags(fields, stream + "tags.", found.metadata);
  }
  return found;
}

}  // namespace patchfuse
