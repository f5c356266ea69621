#include "tests/support/agreement.hpp"

#include <iostream>

#include "host/library.hpp"
#include "tests/support/dice.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

std::vector<Audio> interpreted(const Patch& patch, CompileOptions options, const Performance& perform, unsigned trial) {
  constexpr double few_steps = 0x1p-20;
  Report report("");
  Graph graph = resolve_patch(patch, report);
  Dice dice(trial);
  for (KnobInfo& knob : graph.knobs) knob.initial *= trial == 0 ? 1 : 1 + dice.between(-few_steps, few_steps);
  options.engine = Engine::reference;
  Processor processor = compile(graph, options, report);
  return perform(processor);
}

}  // namespace

std::vector<Audio> three_rounds(Processor& processor, const Audio& input, int block, const Audio& sidechain) {
  std::vector<Audio> rounds{stream(processor, input, block, sidechain)};
  for (const KnobInfo& knob : processor.knobs()) {
    if (knob.exposed) processor.set(knob.name, nudged(knob));
  }
  rounds.push_back(stream(processor, input, block, sidechain));
  processor.reset();
  rounds.push_back(stream(processor, input, block, sidechain));
  return rounds;
}

void expect_same_sound(const std::vector<Audio>& got, const std::vector<Audio>& expected, const Patch& patch,
                       const CompileOptions& options, const Performance& perform) {
  constexpr unsigned most_trials = 16;
  ASSERT_EQ(got.size(), expected.size());
  std::vector<double> bounds(got.size(), -90);
  std::vector<Audio> exact;
  unsigned trials = 0;
  for (size_t stretch = 0; stretch < got.size(); ++stretch) {
    const double null = null_db(got[stretch], expected[stretch]);
    while (null >= bounds[stretch] && trials < most_trials) {
      if (exact.empty()) exact = interpreted(patch, options, perform, 0);
      const std::vector<Audio> rounded = interpreted(patch, options, perform, ++trials);
      for (size_t i = 0; i < bounds.size(); ++i) bounds[i] = std::max(bounds[i], null_db(rounded[i], exact[i]) + 3);
    }
    EXPECT_LT(null, bounds[stretch]) << "stretch " << stretch << " at " << options.sample_rate << " Hz";
    if (null >= -90)
      std::cout << concat("rounding allows ", std::round(bounds[stretch]), " dB, and ", std::round(null),
                          " dB is left\n");
  }
}

}  // namespace patchfuse::test
