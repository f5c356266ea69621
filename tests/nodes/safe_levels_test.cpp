// Nothing that evens out levels or follows them may hurt ears.
#include "host/library.hpp"
#include "tests/nodes/loudness.hpp"

namespace patchfuse::test {
namespace {

/// `chain` runs from `in` to a level_match, whose reference is `in`.
Patch matched(const std::string& nodes, const std::string& chain) {
  return patch_of(nodes + ", m: {type: level_match, time: 400}",
                  concat("in -> ", chain, " -> m -> out, in -> m.reference"));
}

Patch matched_clipper() { return matched("a: {type: drive, amount: 10}, b: {type: tanh_clip}", "a -> b"); }

TEST(LevelMatch, StartsWithNoBangBehindAnOffset) {
  for (const std::string second : {"filter", "filter, frequency: 100", "delay, time: 20"}) {
    const Samples y =
        run(matched("a: {type: drive, bias: 0.1}, b: {type: " + second + "}", "a -> b"), sine(24000, 110, 0.2));
    EXPECT_LT(db(peak(y) / peak(stretch(y, 19200, 24000))), 4) << second;
  }
}

TEST(LevelMatch, IgnoresStraySamples) {
  const Samples calm = sine(40000, 220, 0.05);
  for (const Patch& patch : {matched_clipper(), matched("a: {type: gain, gain: 0.1}, b: {type: filter}", "a -> b")}) {
    Processor processor = compile(patch);
    const double usual = peak(stretch(process_aligned(processor, {calm})[0], 30000, 40000));
    for (const auto& [height, frames] : {std::pair{9.0F, 1}, {32767.0F, 1}, {-1e30F, 500}, {INFINITY, 3}, {NAN, 3}}) {
      Samples struck = calm;
      std::fill_n(struck.begin() + 20000, frames, height);
      processor.reset();
      EXPECT_NEAR(db(peak(stretch(process_aligned(processor, {struck})[0], 30000, 40000)) / usual), 0, 0.5) << height;
    }
  }
}

TEST(LevelMatch, HoldsASoundThatJumpsWithin12DecibelsOfTheReference) {
  const Samples reference = sine(48000, 500, 0.25);
  const Samples x = joined(sine(24000, 500, 0.003), sine(24000, 500, 0.25));
  const Patch patch = patch_of("s: {type: sidechain}, m: {type: level_match}", "in -> m -> out, s -> m.reference");
  const Samples y = played(patch, {x}, 48000, {reference})[0];
  EXPECT_NEAR(peak(stretch(y, 23000, 24000)), 0.25, 0.01);
  EXPECT_LT(peak(y), 4 * 0.25);
}

TEST(LevelMatch, MeasuresOnceForAllItsChannels) {
  const auto size_for = [](int channels) {
    Report report("");
    return lower_patch(matched_clipper(), {.sample_rate = 48000, .channels = channels}, report)->size();
  };
  EXPECT_LT(size_for(64), 8 * size_for(8));
  EXPECT_TRUE(check(load_patch("matched-drive"), {.channels = 64}).empty());
}

TEST(LevelMatch, GivesChannelsWhoseKnobsDifferTheirOwnGains) {
  const Patch patch = patch_of(
      "g: {type: gain, gain: 0.5}, e: {type: envelope, depth: 9000}, m: {type: level_match, time: 10}, "
      "c: {type: hard_clip, sat: 0.1}",
      "in -> g -> c -> m -> out, in -> m.reference, in -> e -> m.time");
  const Audio x{noise(3000, 0.9), noise(3000, 0.01, 2)};
  const Audio y = played(patch, x);
  EXPECT_LT(null_db(played(patch, {x[1], x[0]})[0], y[1]), -100);
}

TEST(Envelope, ForgetsAStraySampleAsItWouldOneOf80Decibels) {
  for (const float height : {1e4F, 1e30F}) {
    const Samples y = run(one_node("type: envelope, attack: 0, release: 10"), impulse(4801, 0, height));
    EXPECT_NEAR(y.back(), 1e4 * std::exp(-10), 1e-3);
  }
}

TEST(Downsample, ChangesNothingAtTheSampleRateOrAbove) {
  for (const double rate : {96000, 768000})
    EXPECT_EQ(run(one_node(concat("type: downsample, rate: ", rate)), noise(500), {.sample_rate = 96000}), noise(500));
}

class SafeRender : public InFolder {
 protected:
  /// Gives the warnings.
  std::string render(const Patch& patch, const std::string& more = "") const {
    save_patch(patch, folder / "p.yaml");
    return must("patchfuse render p.yaml in.wav -o out.wav -q --force 2>&1 " + more);
  }
  double by_ffmpeg(const std::string& file) const {
    return std::stod(must("ffmpeg -i " + file + " -af ebur128 -f null - 2>&1 | awk '$1 == \"I:\" { print $2 }'"));
  }
};

TEST_F(SafeRender, LevelMatchLeavesOutTheLfe) {
  Audio surround(6, Samples(72000));
  surround[2] = sine(72000, 1000, 0.03);
  surround[3] = sine(72000, 60, 0.5);
  write_sound("plain.wav", surround);
  must("ffmpeg -channel_layout 5.1 -i plain.wav -c:a pcm_f32le in.wav");
  EXPECT_EQ(render(matched_clipper()), "");
  EXPECT_NEAR(by_ffmpeg("out.wav"), by_ffmpeg("in.wav"), 0.3);
  EXPECT_HAS(check(matched_clipper(), {.channels = 6}).at(0).message, "LFE");
}

TEST_F(SafeRender, MatchingLoudnessPassesOverAStraySample) {
  Samples x = sine(96000, 220, 0.1);
  x[50000] = 32767;
  write_sound("in.wav", {x});
  for (const std::string node : {"type: hard_clip, oversample: 2", "type: gain, gain: 0.25"}) {
    EXPECT_HAS(render(one_node(node), "--match-loudness"), "stray samples of up to +90 dBFS");
    EXPECT_NEAR(peak(stretch(sound("out.wav").audio[0], 1000, 40000)), 0.1, 0.001) << node;
  }
}

TEST_F(SafeRender, MatchingLoudnessDoesNotBlowUpAnOffset) {
  write_sound("in.wav", {sine(9600, 220, 0.9)});
  must("sox in.wav long.wav repeat 100 && mv long.wav in.wav");
  EXPECT_HAS(render(one_node("type: drive, amount: 0.001, bias: 0.5"), "--match-loudness"), "dc_block");
  EXPECT_NEAR(peak(sound("out.wav").audio[0]), 4, 1e-3);
}

TEST_F(SafeRender, ACaptureThatUnderstatesItsLoudnessIsMeasured) {
  must("jq '.metadata.loudness = -95' " SOURCE_FOLDER "/tests/captures/small.nam > wrong.nam");
  must("jq 'del(.metadata.loudness)' wrong.nam > unstated.nam");
  const auto capture = [this](const char* name) {
    return one_node(concat("type: capture, file: ", (folder / name).string()));
  };
  EXPECT_HAS(check(capture("wrong.nam")).at(0).message, "far louder than it says");
  EXPECT_EQ(run(capture("wrong.nam"), noise(500)), run(capture("unstated.nam"), noise(500)));
}

}  // namespace
}  // namespace patchfuse::test
