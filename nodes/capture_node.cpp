#include "core/ir/program.hpp"
#include "engine/capture/capture_player.hpp"
#include "nodes/capture/capture_file.hpp"
#include "nodes/nodes.hpp"
#include "nodes/parameters.hpp"

namespace patchfuse::nodes {
namespace {

constexpr double normal_loudness = -18;
/// A capture that is quieter still is silent, and is left so.
constexpr double faintest_loudness = -100;
/// Far past what any capture was trained on. It keeps a model's sums finite.
constexpr double hottest_input = 1e4;

void play_capture(NodeContext& node) {
  const nam::CaptureFile& file = static_cast<const nam::CaptureFile&>(*node.settings().entry("file").contents);
  const nam::Model& model = file.model(node.settings());
  if (node.settings().text("size") == "lite" && !file.has_sizes())
    node.warn("size", "this file is no container of several sizes, so it plays in full");
  if (model.loudness <= faintest_loudness) node.warn("file", "this capture is silent");
  const bool normalizes = is_set(node.settings(), "normalize") && model.loudness > faintest_loudness;
  if (normalizes && model.misstates_loudness) {
    node.warn("file",
              "this capture is far louder than it says, so 'normalize' goes by its measured loudness; correct or "
              "remove 'loudness' in its metadata");
  }
  const Signal driven = node.input() * node.knob("input");
  const Signal played = node.insert(select(abs(driven) < hottest_input, driven, 0), model.insert);
  node.output(played * (normalizes ? from_db(normal_loudness - model.loudness) : 1));
  node.set_latency(
      select(abs(node.sample_rate() - model.rate) > 0, runtime::resampled_capture_latency(node.sample_rate()), 0));
}

}  // namespace

void add_capture(Registry& registry) {
  registry.add({
      .name = "capture",
      .summary = "Plays a Neural Amp Modeler capture of an amp or a pedal",
      .help = "The constant that it gives for silence is taken off. It has no latency at the file's own rate. At any "
              "other it resamples, and is 3 ms late.",
      .parameters = {{.name = "file",
                      .kind = ParameterKind::file,
                      .help = "A .nam file, relative to the patch.",
                      .extensions = {".nam"},
                      .read = nam::read_capture},
                     knob("input", 1, usually({from_db(-24), from_db(24)}, gain_range(0, 1000)),
                          "The level into the capture, which sets how hard it is driven."),
                     choice("size", {"full", "lite"}, "The largest model in a container, or the smallest."),
                     choice("normalize", {"true", "false"},
                            "Scales the output by -18 dB less the capture's loudness, which evens out captures' "
                            "levels. The loudness is measured if the file does not state it.")},
      .build = play_capture,
      .role = {.levelling = "normalize", .has_own_rate = true},
      .keywords = {"NAM", "neural", "amp", "profile", "model", "pedal"},
  });
}

}  // namespace patchfuse::nodes
