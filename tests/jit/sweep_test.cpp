// The same checks for every registered node type, so a new node needs no test of its own here.
#include <algorithm>

#include "nodes/nodes.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

Audio input_for(const Processor& processor) {
  const size_t frames = 2500 + processor.latency();
  return {noise(frames, 1.3, 1), noise(frames, 0.8, 2)};
}

/// Moves the knobs between two stretches, and at a frame that is on no grid.
Audio play(Processor& processor, int block, bool move_knobs) {
  for (const KnobInfo& knob : processor.knobs()) processor.set(knob.name, knob.initial);
  processor.reset();
  const Audio input = input_for(processor);
  const Audio sidechain{noise(input[0].size(), 0.7, 3), noise(input[0].size(), 0.4, 4)};
  Audio output = stream(processor, input, block, sidechain);
  if (!move_knobs) return output;
  for (const KnobInfo& knob : processor.knobs()) processor.set(knob.name, nudged(knob));
  const Audio rest = stream(processor, input, block, sidechain);
  for (size_t channel = 0; channel < output.size(); ++channel)
    output[channel].insert(output[channel].end(), rest[channel].begin(), rest[channel].end());
  return output;
}

void expect_agreement(const Patch& patch, double rate, const std::vector<int>& lane_counts, bool move_knobs) {
  SCOPED_TRACE(to_yaml(patch));
  Processor reference = compile(patch, {.sample_rate = rate, .channels = 2, .engine = Engine::reference});
  const Audio expected = play(reference, 512, move_knobs);
  ASSERT_GT(peak(expected[0]) + peak(expected[1]), 0);
  for (const int lanes : lane_counts) {
    Processor jit = compile(patch, {.sample_rate = rate, .channels = 2, .lanes = lanes});
    EXPECT_EQ(jit.latency(), reference.latency());
    for (const int block : {1, 37, 512, 0}) {
      const Audio got = play(jit, block, move_knobs);
      EXPECT_LT(std::max(null_db(got[0], expected[0]), null_db(got[1], expected[1])), -90)
          << lanes << " lanes, blocks of " << block;
    }
  }
}

class EveryNode : public testing::TestWithParam<std::string> {
 protected:
  const NodeType& type = *node_types().find(GetParam());
};

TEST_P(EveryNode, AgreesWithTheInterpreterAtEveryBlockSizeAndLaneCount) {
  for (const Node& node : variants_of(type)) expect_agreement(wired_up(node), 48000, {1, 4, 8, 16}, false);
}

TEST_P(EveryNode, AgreesWhenGlidingModulatedOrOversampled) {
  if (type.name == "bitcrush") GTEST_SKIP() << "its curve is all jumps; Shapers.BitcrushFollowsAWire covers it";
  for (const Node& node : variants_of(type)) {
    const Assignment* wave = node.find("wave");
    if (wave != nullptr && (wave->value == "saw" || wave->value == "square")) continue;  // These jump too.
    expect_agreement(wired_up(node), 44100, {0}, true);
    Patch modulated = wired_up(node);
    const Processor unmodulated = compile(modulated, {.engine = Engine::reference});
    for (const KnobInfo& knob : unmodulated.knobs()) {
      if (!knob.name.starts_with("n.")) continue;
      Patch trial = modulated;
      const std::string name = concat("wobble", trial.nodes.size());
      trial.add(name, "lfo").set("rate", 90).set("depth", nudged(knob) - knob.initial);
      trial.connect(name + " -> " + knob.name);
      if (is_taken(trial, refusal_of_knob_wire(node))) modulated = trial;
    }
    expect_agreement(modulated, 96000, {0}, false);
    modulated.find("n")->set("oversample", 2);
    if (is_taken(modulated, refusal_of_oversampling(node))) expect_agreement(modulated, 48000, {0}, false);
  }
}

TEST_P(EveryNode, IsFiniteAndAliveAtTheEndsOfItsKnobs) {
  for (const Node& node : variants_of(type)) {
    const Patch patch = wired_up(node);
    Processor jit = compile(patch, {.channels = 2});
    Processor reference = compile(patch, {.channels = 2, .engine = Engine::reference});
    const Audio input{noise(700 + jit.latency(), 4), noise(700 + jit.latency(), 4, 2)};
    std::vector<KnobInfo> knobs = jit.knobs();
    std::erase_if(knobs, [](const KnobInfo& knob) { return !knob.name.starts_with("n."); });
    for (unsigned corner = 0; corner < 1U << knobs.size(); ++corner) {
      for (Processor* processor : {&jit, &reference}) {
        for (size_t i = 0; i < knobs.size(); ++i)
          processor->set(knobs[i].name, (corner >> i & 1) != 0 ? knobs[i].maximum : knobs[i].minimum);
        processor->reset();
      }
      // The guard on the output hides a NaN as silence, so the level must match too.
      const double expected = peak(stream(reference, input, 512)[0]);
      EXPECT_NEAR(peak(stream(jit, input, 300)[0]), expected, 0.02 * expected + 1e-5)
          << to_yaml(patch) << "corner " << corner;
    }
  }
}

TEST_P(EveryNode, ReportsTheLatencyThatItHas) {
  for (Node node : variants_of(type)) {
    for (const int factor : {1, 4}) {
      const Patch patch = wired_up(node.set("oversample", factor));
      if (!is_taken(patch, factor > 1 ? refusal_of_oversampling(node) : "")) continue;
      Processor processor = compile(patch, {.sample_rate = 44100, .channels = 2, .quick = true});
      const size_t frames = processor.latency() + 1000;
      const Audio clicks(2, impulse(frames, 200, 0.01));
      const Audio heard = stream(processor, clicks, 512, clicks);
      EXPECT_EQ(heard[1], impulse(frames, 200 + processor.latency(), 0.01))
          << "the plain wire beside " << to_yaml(patch);
      // Filters and delays put their peak later by design; the rest answer at once.
      if (type.category == Category::filter || type.category == Category::modulator || type.closes_cycles ||
          type.name == "diode_clipper" || type.name == "circuit" || type.name == "capture" ||
          node.find("filter") != nullptr) {
        continue;
      }
      const auto loudest = std::ranges::max_element(heard[0], {}, [](float x) { return std::abs(x); });
      EXPECT_EQ(loudest - heard[0].begin(), 200 + processor.latency()) << to_yaml(patch);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Registry, EveryNode, testing::ValuesIn(node_types().names()),
                         [](const auto& info) { return info.param; });

TEST(Sweeps, StopAtARefusalThatWasNotForeseenAndAtOneThatDidNotCome) {
  const Patch sound = one_node("type: gain");
  Patch wrong = sound;
  wrong.connect("in -> n.volume");
  EXPECT_THROW(is_taken(wrong, ""), std::logic_error);
  EXPECT_THROW(is_taken(wrong, "takes no wire"), std::logic_error);
  EXPECT_THROW(is_taken(sound, "takes no wire"), std::logic_error);
}

}  // namespace
}  // namespace patchfuse::test
