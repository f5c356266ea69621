#include "core/audio/recording.hpp"

#include <patchfuse/error.hpp>

#include <cmath>

#include "core/audio/audio_reader.hpp"
#include "core/limits.hpp"
#include "core/text/text.hpp"

namespace patchfuse {

std::shared_ptr<const Recording> load_impulse_response(const std::filesystem::path& path) {
  std::error_code ignored;
  // A patch may come from anyone, so it cannot make us wait on a pipe or a device.
  if (path == "-" || std::filesystem::is_other(path, ignored))
    throw Error(path.string(), "an impulse response must be an ordinary file");
  const std::unique_ptr<AudioReader> reader = open_audio(path);
  const std::size_t channels = static_cast<std::size_t>(reader->info.channels);
  Recording recording{static_cast<double>(reader->info.sample_rate)};
  std::vector<float> block(4096 * channels);
  while (const std::size_t frames = reader->read(block)) {
    for (std::size_t i = 0; i < frames; ++i)
      recording.samples.push_back(std::isfinite(block[i * channels]) ? block[i * channels] : 0);
    if (static_cast<double>(recording.samples.size()) > limits::impulse_response_seconds * recording.sample_rate) {
      throw Error(reader->name, concat("it is longer than the limit of ", limits::impulse_response_seconds,
                                       " s for an impulse response; trim it"));
    }
  }
  if (recording.samples.empty()) throw Error(reader->name, "it holds no samples");
  return std::make_shared<const Recording>(std::move(recording));
}

}  // namespace patchfuse
