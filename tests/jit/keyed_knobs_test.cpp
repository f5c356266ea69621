// What is proved of a knob is held against what turning it does to the sound.
#include "jit/passes/keyed_knobs.hpp"

#include "host/library.hpp"
#include "tests/support/signals.hpp"

namespace patchfuse::test {
namespace {

void expect_keyed(const std::string& nodes, const std::string& wires, const Names& expected,
                  const std::string& more = "") {
  const Patch patch = patch_of("key: {type: sidechain}, " + nodes, wires, more);
  Report report("");
  const std::unique_ptr<Program> program = lower_patch(patch, {.exposed_knobs_only = true}, report);
  EXPECT_EQ(keyed_knobs(*program), expected) << nodes;

  Processor processor = compile(patch, {});
  const auto sound_with = [&processor](const std::string& name, double value) {
    processor.set(name, static_cast<float>(value));
    processor.reset();
    return stream(processor, {noise(4000)}, 256);
  };
  for (const KnobInfo& knob : program->knobs) {
    if (!knob.exposed) continue;
    const bool is_heard = sound_with(knob.name, knob.usual.minimum) != sound_with(knob.name, knob.usual.maximum);
    EXPECT_EQ(is_heard, !contains(expected, knob.name)) << knob.name << " in " << nodes;
    processor.set(knob.name, static_cast<float>(knob.initial));
  }
}

TEST(KeyedKnobs, AKeyedCompressorKeepsOnlyItsMakeup) {
  expect_keyed("c: {type: compressor}", "in -> c -> out, key -> c.key",
               {"c.attack", "c.knee_db", "c.ratio", "c.release", "c.threshold"});
}

TEST(KeyedKnobs, AShutGateKeepsOnlyItsFloor) {
  expect_keyed("g: {type: gate}", "in -> g -> out, key -> g.key", {"g.attack", "g.hold", "g.release", "g.threshold"});
}

TEST(KeyedKnobs, SilenceIsFollowedThroughFiltersOversamplingAndFeedback) {
  expect_keyed(
      "f: {type: filter}, t: {type: tanh_clip, oversample: 2}, d: {type: delay}, back: {type: gain, gain: 0.5}, "
      "e: {type: envelope}, g: {type: gain}",
      "key -> f -> t -> d -> e -> g.gain, d -> back -> d, in -> g -> out", {"back.gain", "e.depth", "f.frequency"},
      "expose: [f.frequency, back.gain, e.depth, g.gain]");
}

TEST(KeyedKnobs, WhatSilenceMultipliesIsNotHeard) {
  expect_keyed("before: {type: gain}, ring: {type: gain, gain: 0}, clean: {type: gain}",
               "in -> before -> ring -> out, key -> ring.gain, in -> clean -> out", {"before.gain"},
               "expose: [before.gain, clean.gain]");
}

TEST(KeyedKnobs, AMacroIsKeyedOnlyIfAllThatItTurnsIs) {
  expect_keyed("c: {type: patch, use: sidechain-pump}, g: {type: gain}", "in -> c -> g -> out", {"pump"},
               "expose: []\nmacros: {pump: {turns: {c.pump: [0, 1]}}, both: {turns: {c.duck_release: [20, 90], g.gain: "
               "[1, 2]}}}");
}

TEST(KeyedKnobs, AKeyThatAlsoHearsTheInputLeavesAllKnobsHeard) {
  expect_keyed("c: {type: compressor}", "in -> c -> out, key -> c.key, in -> c.key", {});
}

}  // namespace
}  // namespace patchfuse::test
