#include "tests/editor/rehearsal.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

class EditorNodeMeters : public Rehearsal {
 protected:
  const Readings& readings_of(const Patch& patch) {
    open(patch);
    play(60);
    return studio.readings();
  }

  Levels levels() {
    studio.take_levels();
    play(1);
    return studio.take_levels();
  }
};

TEST_F(EditorNodeMeters, EachNodeShowsItsOwnPeakAndTheQuickCodeHasNoProbe) {
  open(patch_of("a: {type: drive, amount: 4}, meter0: {type: hard_clip, sat: 0.75}", "in -> a -> meter0 -> out"));
  EXPECT_EQ(levels(), (Levels{{"in", 0.5}, {"a", 2}, {"meter0", 0.75}, {"out", 0.75}}));
  ASSERT_EQ(venue.given.size(), 2U);
  EXPECT_TRUE(image_runner_of(venue.given[0])->image().probes.empty());
  EXPECT_FALSE(image_runner_of(venue.given[1])->image().steady.pieces.empty());
}

TEST_F(EditorNodeMeters, AClipperTellsWhatItTakesOffTheSumOfItsWires) {
  const Readings& readings =
      readings_of(patch_of("d: {type: drive, amount: 3, bias: 0.25}, c: {type: hard_clip, sat: 0.5}, "
                           "idle: {type: hard_clip}",
                           "in -> d -> c -> idle -> out, in -> c"));
  EXPECT_NEAR(readings.taken_off.at("c"), 20 * std::log10(2.25 / 0.5), 1e-3);
  EXPECT_EQ(readings.taken_off.at("idle"), 0);
  EXPECT_NEAR(readings.inputs.at("c").low, -1.75, 1e-5);
  EXPECT_NEAR(readings.inputs.at("c").high, 2.25, 1e-5);
}

// At a quarter of the rate and 45 degrees, the samples are 3 dB under the wave's peak, and under the clipper's level.
TEST_F(EditorNodeMeters, AnOversampledClipperIsReadBetweenTheFrames) {
  source = [](size_t frame) { return std::min(frame / 500.0, 1.0) * 0.5 * std::sin(pi * (frame / 2.0 + 0.25)); };
  const Readings& readings = readings_of(one_node("type: hard_clip, sat: 0.4, oversample: 8"));
  EXPECT_NEAR(readings.inputs.at("in").high, 0.5 / std::sqrt(2), 1e-6);
  EXPECT_NEAR(readings.inputs.at("n").high, 0.5, 0.002);
  EXPECT_NEAR(readings.taken_off.at("n"), db(0.5 / 0.4), 0.04);
}

TEST_F(EditorNodeMeters, AModulatedKnobTellsItsRangeAndItsValue) {
  const Readings& readings =
      readings_of(patch_of("w: {type: lfo, rate: 1.5, depth: 0.5}, g: {type: gain, gain: 2}, k: {type: sidechain}, "
                           "x: {type: mix, mix: 0.5}",
                           "in -> g -> x.wet, x -> out, w -> g.gain, k -> x.mix"));
  const KnobReading swept = readings.knobs.at("g.gain");
  EXPECT_NEAR(swept.low, 1.5, 1e-3);
  EXPECT_NEAR(swept.high, 2.5, 1e-3);
  EXPECT_NEAR(swept.now, 2.5, 1e-2);  // Two and a quarter turns.
  EXPECT_EQ(readings.knobs.at("x.mix").low, 0.75);
  EXPECT_EQ(readings.knobs.at("x.mix").now, 0.75);
}

// The tone is 20 dB over the threshold, which a ratio of 4 brings to 5.
TEST_F(EditorNodeMeters, GainReductionIsShownOnItsNodeAndOnThePatchAroundIt) {
  const Readings& readings = readings_of(patch_of(
      "p: {type: patch, use: s}, g: {type: gate, threshold: 0 dB, floor: -30 dB}", "in -> p -> g -> out",
      "patches: {s: {nodes: {c: {type: compressor, threshold: 0.05, ratio: 4, knee_db: 0}, l: {type: limiter}}, "
      "wires: [in -> c -> l -> out]}}"));
  EXPECT_EQ(readings.reductions.size(), 2U);
  EXPECT_NEAR(readings.reductions.at("p"), 15, 0.1);
  EXPECT_NEAR(readings.reductions.at("g"), 30, 0.1);
  document.go_inside("p");
  hear_the_edit();
  EXPECT_EQ(readings.reductions.size(), 2U);
  EXPECT_NEAR(readings.reductions.at("c"), 15, 0.1);
  EXPECT_NEAR(readings.reductions.at("l"), 0, 0.01);
}

TEST_F(EditorNodeMeters, InsideAPatchTheyAreOfThatOneUseAndOfBothSides) {
  open(patch_of("one: {type: patch, use: s}, two: {type: patch, use: s, channels: stereo}",
                "in.left -> one -> two.right, two.right -> out.left",
                "channels: stereo\n"
                "patches: {s: {nodes: {g: {type: gain, gain: 0.5}}, wires: [in -> g -> out], expose: []}}"));
  document.go_inside("two");
  hear_the_edit();
  EXPECT_EQ(levels(), (Levels{{"in", 0.25}, {"g", 0.125}, {"out", 0.125}}));
  document.set({"g", "gain"}, "2");
  play(2);
  EXPECT_EQ(levels(), (Levels{{"in", 1}, {"g", 2}, {"out", 2}}));
}

TEST_F(EditorNodeMeters, TheyRunNoUnheardFileOrSidechain) {
  write_sound("cab.wav", {noise(500)});
  Patch patch =
      patch_of("a: {type: gain, gain: 2}, after: {type: gain}, k: {type: sidechain}, w: {type: lfo}", "in -> a -> out");
  patch.add("cab", "convolver").set("file", (folder / "cab.wav").string());
  patch.connect("in -> cab -> after");
  open(patch);
  EXPECT_FALSE(venue.given.back().has_sidechain());
  EXPECT_TRUE(image_runner_of(venue.given.back())->image().inserts.empty());
  const Levels found = levels();
  EXPECT_EQ(found.size(), 4U);
  EXPECT_GT(found.at("w"), 0);

  studio.audition.listen_to(Endpoint{"after", "out"});
  hear_the_edit();
  EXPECT_GT(levels().at("cab"), 0);
  EXPECT_EQ(levels().at("a"), 1);
}

TEST_F(EditorNodeMeters, APatchWithNoRoomForThemStillPlays) {
  Patch patch = one_node("type: gain, gain: 0.5");
  while (patch.nodes.size() < limits::nodes - 1) patch.add(concat("idle", patch.nodes.size()), "gain");
  open(patch);
  EXPECT_TRUE(levels().empty());
  EXPECT_EQ(peak(heard), 0.25);
}

/// The left side of what is heard, when the second processor is offered after the first has played for a while.
Samples heard_through(Processor& first, const std::optional<Processor>& second) {
  const Audio input{noise(80 * block_frames, 0.3), noise(80 * block_frames, 0.3, 2)};
  Swapper swapper(48000);
  first.reset();
  swapper.offer(image_runner_of(first));
  swapper.rest();
  Samples heard;
  for (size_t at = 0; at < input[0].size(); at += block_frames) {
    if (second && at == 37 * block_frames) swapper.offer(image_runner_of(*second));
    LiveBlock block{};
    for (const size_t side : {0, 1}) std::copy_n(&input[side][at], block_frames, block.sound[side].begin());
    std::ranges::copy(swapper.process(block, block_frames).wet[0], std::back_inserter(heard));
  }
  EXPECT_EQ(swapper.collect(), 1U);
  return heard;
}

TEST(EditorMetering, ChangesNoPresetsSoundOrLatencyAsItComesIn) {
  for (const std::string& name : long_tests ? preset_names() : Names{"dynamic-knee", "multiband-live", "guitar-amp"}) {
    const Patch patch = load_patch(name);
    Processor plain = compile_quickly(patch, 48000);
    const std::optional<Processor> metered = compile_with_meters(patch, {}, 48000, Kernels::both);
    EXPECT_EQ(metered->latency(), plain.latency()) << name;
    EXPECT_EQ(metered->has_sidechain(), plain.has_sidechain()) << name;
    const Samples unbroken = heard_through(plain, std::nullopt);
    EXPECT_LT(null_db(heard_through(plain, metered), unbroken), -85) << name;
  }
}

}  // namespace
}  // namespace patchfuse::test
