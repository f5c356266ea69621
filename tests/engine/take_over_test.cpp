// After an edit, all that it did not touch goes on as if the new patch had always played.
#include "engine/image_runner.hpp"
#include "engine/live/swapper.hpp"
#include "host/library.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/files.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

Audio stereo_noise(size_t frames, unsigned seed) { return {noise(frames, 0.4, seed), noise(frames, 0.2, seed + 1)}; }

/// `before` plays first, and `after` takes over. That is held against `after` alone, so the two must sound alike in
/// what they share. Gives the frames that `after` says it needs to fill.
int expect_to_go_on(const Patch& before, const Patch& after, size_t settling = 0, int old_lanes = 0) {
  const Audio first = stereo_noise(7013, 1);
  const Audio second = stereo_noise(6000 + settling, 3);
  Processor old = compile(before, {.channels = 2, .lanes = old_lanes, .quick = true});
  Processor fresh = compile(after, {.channels = 2, .quick = true});
  Processor alone = compile(after, {.channels = 2, .quick = true});
  stream(old, first, 0);
  stream(alone, first, 512);
  const std::shared_ptr<ImageRunner> from = image_runner_of(old);
  const std::shared_ptr<ImageRunner> to = image_runner_of(fresh);
  const size_t allocated = allocations();
  const int unfilled = to->take_over(*from);
  EXPECT_EQ(allocations(), allocated);
  Audio got = stream(fresh, second, 0);
  Audio expected = stream(alone, second, 512);
  for (Audio* audio : {&got, &expected}) {
    for (Samples& channel : *audio) channel.erase(channel.begin(), channel.begin() + settling);
  }
  EXPECT_LT(null_db(got, expected), -90) << to_yaml(after);
  return unfilled;
}

/// The same sound, with everything in another place.
Patch with_a_wire_in_front(Patch patch) {
  for (Wire& wire : patch.wires) {
    if (wire.from.node == "in") wire.from = {"added" + wire.from.port};
  }
  for (const std::string& side : patch.channels == Channels::stereo ? Names{"left", "right"} : Names{""}) {
    patch.nodes.insert(patch.nodes.begin(), {"added" + side, "gain"});
    patch.wires.push_back({{"in", side}, {"added" + side}});
  }
  return patch;
}

class TakeOverOf : public testing::TestWithParam<std::string> {};
TEST_P(TakeOverOf, IsSeamlessAtAnotherWidth) {
  const Patch patch = load_patch(GetParam());
  EXPECT_EQ(expect_to_go_on(patch, patch, 0, 4), 0);
}
INSTANTIATE_TEST_SUITE_P(Presets, TakeOverOf,
                         testing::Values("warm-bass", "diode-pedal", "amp-and-cabinet", "mid-side-grit",
                                         "green-overdrive", "true-peak-master", "pedalboard", "lo-fi-sampler"));

TEST(TakeOver, KeepsEchoesOscillatorsFiltersAndCapturesThroughAnEdit) {
  const Patch patch = patch_of(
      "sum: {type: filter, q: 2}, echo: {type: delay, time: 90}, back: {type: gain, gain: 0.4}, wobble: {type: lfo, "
      "rate: 3, depth: 0.3}, "
      "amp: {type: capture, file: '" SOURCE_FOLDER
      "/tests/captures/small.nam'}, cab: {type: convolver, file: 'preset:cabinet.wav'}, "
      "clip: {type: tanh_clip, oversample: 4, antialias: true}, level: {type: gain}",
      "in -> sum -> echo -> back -> sum -> clip -> amp -> cab -> level -> out, wobble -> level.gain");
  EXPECT_EQ(expect_to_go_on(patch, with_a_wire_in_front(patch)), 0);
}

TEST(TakeOver, FollowsAChannelFromItsOwnVoiceIntoAPairAndBack) {
  const std::string nodes = "echo: {type: delay, time: 50}, f: {type: filter}, g: {type: gate, threshold: 0, floor: 1}";
  const Patch apart = patch_of(nodes, "in -> echo -> f -> out");
  const Patch linked = patch_of(nodes, "in -> echo -> f -> g -> out");
  expect_to_go_on(apart, linked);
  expect_to_go_on(linked, apart);
}

TEST(TakeOver, FindsADelayWhoseLineIsSharedDifferently) {
  const std::string nodes = "a: {type: delay, time: 20}, b: {type: delay, time: 30}, g: {type: gain}";
  expect_to_go_on(patch_of(nodes, "in -> a -> b -> out"), patch_of(nodes, "in -> a -> g -> b -> out"));
  expect_to_go_on(patch_of(nodes, "in -> a -> g -> b -> out"), patch_of(nodes, "in -> a -> b -> out"));
}

TEST(TakeOver, WaitsOnlyForWhatIsNew) {
  const std::string nodes = "s: {type: crossover}, c: {type: hard_clip, sat: 10, oversample: 2}";
  const Patch after = patch_of(nodes, "in -> s -> c -> out, s.high -> out");
  const int unfilled = expect_to_go_on(patch_of(nodes, "in -> s -> out, s.high -> out"), after, 400);
  EXPECT_GT(unfilled, 0);
  EXPECT_LT(unfilled, 400);
  EXPECT_GT(compile(after).latency(), 10000);
}

TEST(TakeOver, StartsANodeAfreshIfItsSettingsHaveChanged) {
  Processor old = compile(one_node("type: filter, q: 40"), {.quick = true});
  stream(old, {noise(999)}, 64);
  for (const char* mode : {"lowpass", "highpass"}) {
    Processor fresh = compile(one_node(concat("type: filter, q: 20, mode: ", mode)), {.quick = true});
    image_runner_of(fresh)->take_over(*image_runner_of(old));
    EXPECT_EQ(peak(stream(fresh, {Samples(200)}, 64)[0]) > 0, mode == std::string("lowpass"));
  }
}

/// Plays a tone for a quarter of a second, and then silence, with one swap on the way.
Samples through_a_swap(const Patch& before, const Patch& after, size_t swap_at, Swapper::Start start) {
  Swapper swapper(48000);
  swapper.offer(image_runner_of(compile(before, {.channels = 2, .quick = true})));
  swapper.rest();
  const Samples tone = sine(12032, 220, 0.5);
  Samples heard;
  while (heard.size() < 48000) {
    if (heard.size() == swap_at)
      swapper.offer(image_runner_of(compile(after, {.channels = 2, .quick = true})), 1, start);
    LiveBlock input;
    for (size_t i = 0; i < 64 && heard.size() < tone.size(); ++i) {
      const float edge = static_cast<float>(std::min(heard.size() + i, tone.size() - heard.size() - i)) / 1000;
      set_frame(input.sound, i, {tone[heard.size() + i] * std::min(edge, 1.0F), 0});
    }
    const Block wet = swapper.process(input, 64).wet;
    heard.insert(heard.end(), wet[0].begin(), wet[0].begin() + 64);
  }
  return heard;
}

Patch pedal_and_echo(const std::string& pedal) {
  return patch_of("pedal: {type: hard_clip, " + pedal + "}, echo: {type: delay, time: 500}",
                  "in -> pedal -> echo -> out");
}

TEST(Swapper, BypassingAPedalKeepsTheEchoBehindIt) {
  const Patch on = pedal_and_echo("sat: 0.25");
  const Patch off = pedal_and_echo("bypass: true");
  const auto echo = [](const Samples& heard) { return peak({&heard[26000], &heard[34000]}); };
  EXPECT_NEAR(echo(through_a_swap(on, off, 16000, Swapper::Start::where_the_last_is)), 0.25, 1e-6);
  EXPECT_EQ(echo(through_a_swap(on, off, 16000, Swapper::Start::at_rest)), 0);
}

TEST(Swapper, AnEchoRepeatsNoClickFromANewResampler) {
  for (const char* wires : {"in -> pedal -> echo -> out", "in -> pedal -> slap -> echo -> out"}) {
    const auto with = [&](const std::string& pedal) {
      return patch_of(
          "pedal: {type: hard_clip, " + pedal + "}, slap: {type: delay, time: 20}, echo: {type: delay, time: 500}",
          wires);
    };
    const Samples heard =
        through_a_swap(with("bypass: true"), with("oversample: 4"), 6016, Swapper::Start::where_the_last_is);
    double sharpest = 0;
    for (size_t i = 26000; i < 34000; ++i)
      sharpest = std::max<double>(sharpest, std::abs(heard[i] - 2 * heard[i - 1] + heard[i - 2]));
    EXPECT_GT(peak({&heard[33000], &heard[34000]}), 0.45) << wires;
    EXPECT_LT(sharpest / (0.5 * std::pow(2 * pi * 220 / 48000, 2)), 4) << "times the tone's own bend, for " << wires;
  }
}

}  // namespace
}  // namespace patchfuse::test
