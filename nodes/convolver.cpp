#include <array>

#include "embedded/resampled_response.hpp"
#include "nodes/designs/resampled_response.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

constexpr FirDesign response_design{"resampled_response", runtime::resampled_response, embedded::resampled_response};

// A short hop has little latency and a long one little cost. Each longer hop starts as far into the response as it
// is late, so all the parts line up.
constexpr std::array<double, 3> hops{64, 1024, 8192};

void convolver(NodeContext& node) {
  const std::shared_ptr<const Recording> response = node.settings().entry("file").recording;
  const double frames = static_cast<double>(response->samples.size());
  const Signal ratio = response->sample_rate / node.sample_rate();
  const Signal lead = select(abs(ratio - 1) > 0, 64, 0);  // Resampling rings before the first sample.
  const Signal length = floor(frames / ratio) + 2 * lead;
  const double likely_length = frames * node.known_rate().value_or(48000) / response->sample_rate;

  Signal sum = 0;
  for (std::size_t part = 0; part < hops.size(); ++part) {
    const double first = hops[part] - hops.front();
    const bool last = part + 1 == hops.size() || likely_length < 2 * hops[part + 1];
    const Signal taps = last ? max(length - first, 1) : hops[part + 1] - hops[part];
    sum = sum +
          node.convolve(node.input(), hops[part], taps, {{&response_design, {ratio, lead, first}, response}}).front();
    if (last) break;
  }
  node.set_latency(hops.front() + lead);
  node.output(sum);
}

}  // namespace

void add_convolver(Registry& registry) {
  registry.add({
      .name = "convolver",
      .category = Category::filter,
      .summary = "Plays through an impulse response, such as a cabinet",
      .help = "It uses the file's first channel, up to 10 s long, resampled to the running rate with its frequency "
              "response kept. The latency is 64 frames, or 128 when it resamples. That leaves a short resampler above "
              "192 kHz, where the response's top octave dulls.",
      .parameters = {{.name = "file",
                      .kind = ParameterKind::audio_file,
                      .help = "An audio file, relative to the patch."}},
      .build = convolver,
  });
}

}  // namespace patchfuse::nodes
