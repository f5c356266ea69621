#include "engine/image_runner.hpp"
#include "host/library.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

/// With the type `meter`, whose probe is its input's peak.
Processor probed(const Patch& patch, const CompileOptions& options) {
  static const Registry& types = []() -> const Registry& {
    static Registry all;
    for (const NodeType* known : node_types().types()) all.add(*known);
    all.add({.name = "meter",
             .build = [](NodeContext& node) { node.probe("peak", abs(node.input())); },
             .ports = [](const Settings&) { return Ports{{"in"}, {}}; }});
    return all;
  }();
  Report report("");
  return compile_with_probes(resolve_patch(patch, report, types), options, report);
}

float reading(const Processor& processor, const std::string& name) {
  const std::shared_ptr<ImageRunner> runner = image_runner_of(processor);
  const std::vector<Image::Probe>& probes = runner->image().probes;
  const auto found = std::ranges::find(probes, name, &Image::Probe::name);
  return found == probes.end() ? NAN : runner->take_reading(found - probes.begin());
}

TEST(Probe, SeesEveryPhaseAndChannelAndChangesNoSample) {
  const Patch plain = patch_of("c: {type: hard_clip, sat: 10, oversample: 8}", "in -> c -> out");
  Patch metered = plain;
  metered.add("m", "meter");
  metered.connect("c -> m");
  // At a quarter of the rate and 45 degrees, the samples are 3 dB under the wave's peak.
  Audio input(2, Samples(3001));
  for (size_t i = 0; i < input[1].size(); ++i)
    input[1][i] = std::min(i / 500.0, 1.0) * 0.5 * std::sin(pi * (i / 2.0 + 0.25));
  for (const int block : {0, 512}) {
    Processor with = probed(metered, {.channels = 2});
    Processor without = compile(plain, {.channels = 2});
    EXPECT_EQ(with.latency(), without.latency());
    EXPECT_LT(null_db(stream(with, input, block), stream(without, input, block)), -130);
    EXPECT_NEAR(reading(with, "m.peak"), 0.5, 0.002);
    EXPECT_EQ(reading(with, "m.peak"), -INFINITY) << "it has been taken";
  }
}

TEST(Probe, ShowsGainReductionInDecibels) {
  const std::vector<std::pair<std::string, double>> cases{
      {"type: compressor, threshold: -26 dB, ratio: 4, knee_db: 0", 15},
      {"type: compressor, threshold: -26 dB, ratio: 4, knee_db: 0, oversample: 2", 15},
      {"type: limiter, ceiling: -10 dB", 4},
      {"type: gate, threshold: 0 dB, floor: -30 dB", 30}};
  for (const auto& [fields, decibels] : cases) {
    Processor processor = probed(one_node(fields), {});
    const Samples tone = sine(24000, 1000, std::pow(10, -6 / 20.0));
    stream(processor, {tone}, 512);
    reading(processor, "n.reduction");
    stream(processor, {tone}, 100);
    EXPECT_NEAR(reading(processor, "n.reduction"), decibels, 0.1) << fields;
  }
}

TEST(Probe, CostsNothingUnlessItIsAskedFor) {
  EXPECT_EQ(compiled_text(one_node("type: gate"), {}, Stage::signal).find("probe"), std::string::npos);
  EXPECT_TRUE(image_runner_of(compile(one_node("type: gate")))->image().probes.empty());
}

}  // namespace
}  // namespace patchfuse::test
