#include "editor/sound/analysis.hpp"

#include <patchfuse/patchfuse.hpp>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "editor/model/diagram/values.hpp"
#include "editor/sound/knobs.hpp"
#include "editor/sound/response.hpp"
#include "editor/sound/sidechain.hpp"
#include "host/analysis/spectrum.hpp"
#include "host/render/sidechain.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// The mean of windows spread over the samples.
std::vector<double> mean_power(std::vector<float> samples, std::size_t window) {
  constexpr std::size_t windows = 12;
  if (samples.size() < window) {
    // A short sound goes in the middle, where the window does not hide it.
    samples.insert(samples.begin(), (window - samples.size()) / 2, 0);
    samples.resize(window);
  }
  std::vector<double> mean(window / 2 + 1);
  for (std::size_t i = 0; i < windows; ++i) {
    const std::vector<double> power =
        power_spectrum(std::span(samples).subspan((samples.size() - window) * i / (windows - 1), window));
    for (std::size_t bin = 0; bin < mean.size(); ++bin) mean[bin] += power[bin] / windows;
  }
  return mean;
}

Trace trace_of(std::vector<float> samples, double sample_rate) {
  const std::size_t window = std::bit_ceil(static_cast<std::size_t>(sample_rate / 4));
  std::vector<double> spectrum = sixth_octaves(mean_power(samples, window), sample_rate);
  std::ranges::transform(spectrum, spectrum.begin(), power_to_db);
  return {std::move(samples), std::move(spectrum)};
}

Audio sidechain_beside(const Sound& sound, int sample_rate, double start, std::size_t frames) {
  AudioInfo stereo;
  stereo.sample_rate = sample_rate;
  stereo.channels = 2;
  SidechainReader reader(open_at([&] { return open_looped(sound, stereo); }, start), stereo);
  Interleaved samples(2 * frames);
  reader.read(samples);
  Audio sides(2);
  for (std::size_t i = 0; i < samples.size(); ++i) sides[i % 2].push_back(samples[i]);
  return sides;
}

/// It is short at the end of the sound.
Audio read_stereo(AudioReader& reader, double seconds) {
  constexpr std::size_t chunk = 8192;
  const std::size_t channels = static_cast<std::size_t>(reader.info.channels);
  std::vector<float> samples(chunk * channels);
  Audio sides(2);
  for (std::size_t left = static_cast<std::size_t>(std::ceil(seconds * reader.info.sample_rate)); left > 0;) {
    const std::size_t frames = reader.read(std::span(samples).first(std::min(left, chunk) * channels));
    for (std::size_t i = 0; i < frames; ++i) {
      const Frame frame = to_stereo(std::span(samples).subspan(i * channels, channels));
      sides[0].push_back(frame[0]);
      sides[1].push_back(frame[1]);
    }
    left = frames == 0 ? 0 : left - frames;
  }
  return sides;
}

}  // namespace

std::vector<double> sixth_octaves(const std::vector<double>& power, double sample_rate) {
  const double bin_width = sample_rate / static_cast<double>(2 * (power.size() - 1));
  std::vector<double> steps;
  for (std::size_t point = 0; point < spectrum_points; ++point) {
    const double centre = 20 * std::pow(1000, static_cast<double>(point) / (spectrum_points - 1)) / bin_width;
    if (centre >= static_cast<double>(power.size())) break;
    const double low = centre * std::exp2(-1.0 / 12) + 0.5;
    const double high = centre * std::exp2(1.0 / 12) + 0.5;
    double sum = 0;
    for (std::size_t bin = static_cast<std::size_t>(low); bin < power.size() && static_cast<double>(bin) < high;
         ++bin) {
      sum += power[bin] * (std::min(high, static_cast<double>(bin + 1)) - std::max(low, static_cast<double>(bin)));
    }
    steps.push_back(sum);
  }
  return steps;
}

Excerpt::Excerpt(AudioReader& reader, const std::optional<Sound>& second_sound) : stereo(2) {
  double most_energy = -1;
  for (int step = 0;; ++step) {
    Audio part = read_stereo(reader, excerpt_seconds);
    if (part[0].empty()) break;
    double energy = 0;
    for (const std::vector<float>& side : part)
      energy = std::inner_product(side.begin(), side.end(), side.begin(), energy);
    if (energy <= most_energy) continue;
    stereo = std::move(part);
    most_energy = energy;
    start = step * excerpt_seconds;
  }
  finish(reader, second_sound);
}

Excerpt::Excerpt(const Sound& sound, Stretch stretch, const std::optional<Sound>& second_sound) : start(stretch.from) {
  std::unique_ptr<AudioReader> reader = open_at([&sound] { return open_sound(sound); }, start);
  stereo = read_stereo(*reader, stretch.length());
  if (stereo[0].empty()) {
    start = 0;
    reader = open_sound(sound);
    stereo = read_stereo(*reader, stretch.length());
  }
  finish(*reader, second_sound);
}

void Excerpt::finish(const AudioReader& reader, const std::optional<Sound>& second_sound) {
  if (stereo[0].empty()) throw Error(reader.name, "it holds no samples");
  name = std::filesystem::path(reader.name).filename().string();
  sample_rate = reader.info.sample_rate;
  trace = trace_of(stereo[0], sample_rate);
  if (second_sound) sidechain = sidechain_beside(*second_sound, reader.info.sample_rate, start, stereo[0].size());
}

Analysis Analyser::analyse(const Patch& patch, std::shared_ptr<const Excerpt> excerpt, TestTone tone) {
  const double rate = excerpt->sample_rate;
  const bool stereo = patch.channels == Channels::stereo || excerpt->stereo[0] != excerpt->stereo[1];
  const std::string wanted = concat(rate, stereo ? " stereo " : " mono ", structure_of(patch));
  if (wanted != compiled_for_) {
    processor_ = compile(patch, {.sample_rate = rate, .channels = stereo ? 2 : 1, .quick = true});
    compiled_for_ = wanted;
  }
  set_knobs(*processor_, knobs_of(patch));
  processor_->reset();
  Audio output = process_aligned(*processor_, stereo ? excerpt->stereo : Audio{excerpt->stereo[0]}, excerpt->sidechain);
  std::size_t overs = 0;
  for (const std::vector<float>& side : output)
    overs += static_cast<std::size_t>(std::ranges::count_if(side, [](float sample) { return std::abs(sample) > 1; }));
  tone.sample_rate = rate;
  if (tone.frequency >= rate / 2) tone.frequency = TestTone().frequency;
  ToneTest harmonics = run_tone_test(*processor_, tone);
  set_knobs(*processor_, knobs_that_open_gates(patch));
  return {std::move(excerpt),
          trace_of(std::move(output[0]), rate),
          patch_curve(patch, curve_points),
          tone,
          std::move(harmonics),
          overs,
          small_signal_response(*processor_, rate)};
}

}  // namespace patchfuse::editor
