#include <algorithm>
#include <cmath>

#include "core/limits.hpp"
#include "core/text/text.hpp"
#include "embedded/resampled_response.hpp"
#include "engine/convolution/resampled_response.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

constexpr FirDesign response_design{"resampled_response", runtime::resampled_response, embedded::resampled_response};

float peak_of(const Recording& response) {
  return std::abs(std::ranges::max(response.samples, {}, [](float sample) { return std::abs(sample); }));
}

/// The frames before the response first comes within 60 dB of its peak.
double leading_silence(const Recording& response) {
  const std::vector<float>& samples = response.samples;
  const float audible = 0.001F * peak_of(response);
  const auto start = std::ranges::find_if(samples, [&](float sample) { return std::abs(sample) >= audible; });
  return static_cast<double>(start - samples.begin());
}

using Responses = std::vector<std::shared_ptr<const Recording>>;

/// One gain for all, so that they keep their balance. A silent response stays silent.
double normalizing_gain(const Responses& responses) {
  double power = 0;
  for (const std::shared_ptr<const Recording>& response : responses) power += response->pink_gain * response->pink_gain;
  return power > 1e-40 ? 1 / std::sqrt(power / static_cast<double>(responses.size())) : 1;
}

/// One length for all, so that they keep their timing. A channel with no sound has no say.
double shared_silence(const Responses& responses) {
  std::optional<double> least;
  for (const std::shared_ptr<const Recording>& response : responses) {
    const double frames = leading_silence(*response);
    if (peak_of(*response) > 0) least = std::min(least.value_or(frames), frames);
  }
  return least.value_or(0);
}

std::string channel_choice(const Settings& settings) { return lowercase(trim(settings.text("channel"))); }

bool differ(const Recording& a, const Recording& b) {
  const float negligible = 1e-3F * peak_of(a);  // -60 dB
  return !std::ranges::equal(a.samples, b.samples, [=](float x, float y) { return std::abs(x - y) <= negligible; });
}

/// Of the channels that `each` gives to no one, and that no other stands for.
void warn_of_unheard(NodeContext& node, const Responses& all) {
  const std::vector<std::size_t> in_use = node.channels_in_use();
  // A node on the right side alone is there for the right response.
  if (in_use.empty() || in_use.front() != 0) return;
  Names unheard;
  for (std::size_t index = 0; index < all.size(); ++index) {
    const auto plays_it = [&](std::size_t channel) { return !differ(*all[index], *all[channel % all.size()]); };
    if (peak_of(*all[index]) > 0 && std::ranges::none_of(in_use, plays_it)) unheard.push_back(concat(index + 1));
  }
  if (unheard.empty()) return;
  node.warn("channel", concat(node.settings().text("file"), " has ", all.size(), " channels and the sound here has ",
                              in_use.size(), ", so ", unheard.size() == 1 ? "channel " : "channels ",
                              list_of(unheard, "and"), unheard.size() == 1 ? " is" : " are",
                              " not heard; give the sound more channels, as a stereo patch with a convolver on each "
                              "side does, or choose one by its number"));
}

/// The channels of the file that `channel` picks.
Responses chosen_responses(NodeContext& node) {
  const Settings::Entry& file = node.settings().entry("file");
  Responses all = file.recording->further_channels;
  all.insert(all.begin(), file.recording);
  const std::string choice = channel_choice(node.settings());
  if (choice == "each") {
    warn_of_unheard(node, all);
    return all;
  }
  std::size_t index = 0;
  while (choice != "first" && index < all.size() && choice != concat(index + 1)) ++index;
  if (index == all.size()) {
    node.fail("channel", concat(quote(choice), " is not a channel of ", file.text, "; use first, each or ",
                                all.size() == 1 ? "1" : concat("a number from 1 to ", all.size())));
    return {all.front()};
  }
  const auto is_faint = [](const std::shared_ptr<const Recording>& one) {
    return peak_of(*one) < limits::faint_response;
  };
  if (is_faint(all[index]) && !std::ranges::all_of(all, is_faint)) {
    node.warn("file", concat(file.text, ": its ", index == 0 ? "first channel" : "channel " + choice,
                             " is silent; choose another with 'channel'"));
  }
  const auto is_other = [&](const std::shared_ptr<const Recording>& one) { return differ(*all.front(), *one); };
  if (choice == "first" && std::ranges::any_of(all, is_other)) {
    node.warn("file",
              concat(file.text, ": its ", all.size(),
                     " channels differ, and only the first channel is used; set 'channel' to each or a number"));
  }
  return {all[index]};
}

ChannelUse by_channel_choice(const Settings& settings) {
  const std::shared_ptr<const Recording>& file = settings.entry("file").recording;
  const bool has_several = file && !file->further_channels.empty();
  return has_several && channel_choice(settings) == "each" ? ChannelUse::own : ChannelUse::alike;
}

void convolver(NodeContext& node) {
  constexpr double hop = 64;
  const Responses chosen = chosen_responses(node);
  const std::shared_ptr<const Recording>& response = chosen[node.channel() % chosen.size()];
  const double skipped = is_set(node.settings(), "trim") ? shared_silence(chosen) : 0;
  const double gain = is_set(node.settings(), "normalize") ? normalizing_gain(chosen) : 1;
  const double frames = static_cast<double>(response->samples.size()) - skipped;
  const Signal ratio = response->sample_rate / node.sample_rate();
  const Signal lead = select(abs(ratio - 1) > 0, 64, 0);  // Resampling rings before the first sample.
  const Signal taps = floor(frames / ratio) + 2 * lead;
  const LongFir filter{&response_design, {ratio, lead, skipped, gain}, response};
  node.output(node.convolve(node.input(), hop, taps, {filter}).front());
  node.set_latency(hop + lead);
}

}  // namespace

void add_convolver(Registry& registry) {
  Parameter normalize = flag("normalize",
                             "Scales the response so that pink noise from 20 Hz to 20 kHz keeps its RMS. Published "
                             "cabinets are far too loud without it, so the editor sets it on a new node.");
  normalize.suggested = "true";
  registry.add({
      .name = "convolver",
      .category = Category::filter,
      .summary = "Plays through an impulse response, such as a cabinet",
      .help = "The response is up to 10 s long, and is resampled to the running rate with its frequency "
              "response kept. The latency is 64 frames, or 128 when it resamples. That leaves a short resampler above "
              "192 kHz, where the response's top octave dulls. It warns of a file that is truncated or silent, or "
              "whose channels differ when `channel` is `first`.",
      .parameters = {{.name = "file",
                      .kind = ParameterKind::audio_file,
                      .help = "An audio file, relative to the patch.",
                      .suggested = "preset:cabinet.wav"},
                     normalize,
                     flag("trim", "Drops the silence before the response first comes within 60 dB of its peak."),
                     {.name = "channel",
                      .kind = ParameterKind::text,
                      .help =
                          "`first`, `each` or a number from 1. `each` gives the left side the left response and the "
                          "right the right, and so on round; they share one `normalize` and one `trim`.",
                      .initial_text = "first"}},
      .build = convolver,
      .role = {.levelling = "normalize"},
      .channels = by_channel_choice,
      .keywords = {"IR", "cab", "cabinet", "speaker", "room", "reverb"},
  });
}

}  // namespace patchfuse::nodes
