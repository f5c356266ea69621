#include "host/export/plugin/tail.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <utility>

#include "core/graph/gaps.hpp"
#include "core/lower/channels.hpp"
#include "host/library.hpp"
#include "jit/jit_runner.hpp"

namespace patchfuse {
namespace {

constexpr int tail_rate = 48000;
constexpr std::int64_t longest_measured = std::int64_t{30} * tail_rate;

/// Outside feedback, an impulse response adds its length whatever the knobs are, so it need not be played for each of
/// them. This bypasses such nodes, and gives their seconds in a row.
double take_out_responses(Graph& graph) {
  double seconds = 0;
  for (const Component& group : graph.heard()) {
    GraphNode& node = graph.nodes[group.members.front()];
    if (group.cyclic || node.type == nullptr || node.bypass) continue;
    for (const Parameter& parameter : node.type->parameters) {
      if (parameter.kind != ParameterKind::audio_file) continue;
      const std::shared_ptr<const Recording>& response = node.settings.entry(parameter.name).recording;
      if (!response) continue;
      node.bypass = true;
      if (node.channel == 0) seconds += static_cast<double>(response->samples.size()) / response->sample_rate;
    }
  }
  return seconds;
}

/// One channel will do, unless the two differ.
Processor processor_for(const Graph& graph, const Patch& patch, const ExportOptions& options, Report& report) {
  const bool together = needs_channels_together(graph);
  const StreamFormat format{tail_rate, together || patch.channels == Channels::stereo ? 2 : 1};
  const std::unique_ptr<Program> program = lower(graph,
                                                 {.sample_rate = tail_rate,
                                                  .oversample = options.oversample,
                                                  .channels = together ? 2 : 1,
                                                  .antialias = options.antialias},
                                                 report);
  check_state_size(*program, format, report);
  // It plays so little that a steady kernel would take longer to compile than it saves.
  return Processor(make_jit_runner(*program, format, host_lanes(), Effort::quick));
}

class TailMeter {
 public:
  TailMeter(Processor processor, bool feeds_back, double gap_seconds)
      : processor_(std::move(processor)),
        feeds_back_(feeds_back),
        gap_(std::llround(std::min<double>(gap_seconds * tail_rate, longest_measured))) {}

  /// Beyond the latency, with each control in turn left where the tail is longest. It may be infinite.
  double longest_seconds(const ExportProgress& progress) {
    std::vector<KnobInfo> knobs = processor_.knobs();
    std::erase_if(knobs, [](const KnobInfo& knob) { return !knob.exposed; });
    longest_ = frames_to_rest();
    // A knob may matter only after a later one, as an echo's tone does after its level, so those get a second round.
    for (std::size_t round = 0, count = knobs.size(); round < 2; ++round) {
      for (std::size_t i = 0, end = std::exchange(count, 0); i < end && longest_ < longest_measured; ++i) {
        if (progress) progress(std::nullopt);
        const std::int64_t before = longest_;
        try_ends(knobs[i]);
        if (longest_ > before) count = i;
      }
    }
    if (longest_ >= longest_measured) return HUGE_VAL;
    return static_cast<double>(std::max<std::int64_t>(longest_ - processor_.latency(), 0)) / tail_rate;
  }

  [[nodiscard]] double memory_seconds() const { return static_cast<double>(processor_.memory()) / tail_rate; }

 private:
  static constexpr int block = 1024;
  using StereoBlock = std::array<std::array<float, block>, 2>;

  /// It leaves the knob, and its `initial`, at the best of the three.
  void try_ends(KnobInfo& knob) {
    for (const double end : {knob.usual.maximum, knob.usual.minimum}) {
      if (end == knob.initial || longest_ >= longest_measured) continue;
      processor_.set(knob.name, static_cast<float>(end));
      const std::int64_t frames = frames_to_rest();
      if (frames > longest_) knob.initial = end;
      longest_ = std::max(longest_, frames);
    }
    processor_.set(knob.name, static_cast<float>(knob.initial));
  }

  StereoBlock play(const StereoBlock& input) {
    StereoBlock output{};
    const std::array<const float*, 2> inputs{input[0].data(), input[1].data()};
    processor_.process(inputs.data(), inputs.data(), std::array{output[0].data(), output[1].data()}.data(), block);
    return output;
  }

  /// It outlasts a gap, so that some of it gets in.
  void play_noise() {
    std::minstd_rand random;
    for (std::int64_t done = 0; done < std::int64_t{4} * block + gap_; done += block) {
      StereoBlock noise{};
      for (std::array<float, block>& channel : noise) {
        for (float& sample : channel) sample = static_cast<float>(random()) * 0x1p-30F - 1;
      }
      play(noise);
    }
  }

  /// The frames from the end of some loud noise until the output stays within -80 dB of one level, which need not be 0.
  std::int64_t frames_to_rest() {
    processor_.reset();
    play_noise();
    const std::int64_t unheard = processor_.latency() + std::min(processor_.memory(), longest_measured);
    // Without feedback a sound waits in each delay only once.
    const auto sure_by = [&](std::int64_t last_move) {
      return (feeds_back_ ? last_move + unheard : std::max(last_move, unheard)) + gap_ + tail_rate / 4;
    };
    std::array<float, 2> levels{};
    std::int64_t last_move = 0;
    for (std::int64_t done = 0; done < sure_by(last_move) && last_move < longest_measured; done += block) {
      const StereoBlock output = play({});
      for (std::size_t channel = 0; channel < 2; ++channel) {
        for (int i = 0; i < block; ++i) {
          if (std::abs(output[channel][i] - levels[channel]) <= 1e-4F) continue;
          levels[channel] = output[channel][i];
          last_move = std::max(last_move, done + i);
        }
      }
    }
    return last_move;
  }

  Processor processor_;
  bool feeds_back_;
  std::int64_t gap_;
  std::int64_t longest_ = 0;
};

}  // namespace

double tail_seconds(const Patch& patch, const ExportOptions& options) {
  Report report(patch.file.string());
  Graph graph = resolve_patch(patch, report);
  report.throw_if_failed();
  const double responses = take_out_responses(graph);
  const Gaps gaps = gaps_of(graph);
  TailMeter meter(processor_for(graph, patch, options, report), std::ranges::any_of(graph.heard(), &Component::cyclic),
                  gaps.usual_seconds);
  // Half as long again takes an even decay from -80 dB to -120 dB.
  const double heard = 1.5 * meter.longest_seconds(options.progress);
  // In a song, an oscillator may be open just where it was shut here: over a delayed sound, or over the last echoes.
  return responses + gaps.usual_seconds +
         std::max(heard, std::isinf(gaps.longest_seconds) ? meter.memory_seconds() : 0);
}

}  // namespace patchfuse
