// Side-chains, linked levels and a response for each channel, from the library to a plug-in's ports.
#include <patchfuse/export.hpp>

#include <algorithm>

#include "host/library.hpp"
#include "host/render/split_processor.hpp"
#include "tests/support/files.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class ManyChannels : public InFolder {
 protected:
  ManyChannels() {
    write("key.yaml",
          "patchfuse: 1\nnodes: {s: {type: sidechain}, c: {type: hard_clip, oversample: 2}, m: {type: gain, gain: 0}}\n"
          "wires: [s -> out, in -> c -> m -> out]\n");
    write("duck.yaml",
          "patchfuse: 1\nnodes: {s: {type: sidechain}, g: {type: gain},\n"
          "  e: {type: envelope, attack: 0, release: 0, depth: -1, link: true}}\n"
          "wires: [in -> g -> out, s -> e -> g.gain]\nexpose: []\n");
  }

  Audio rendered(const std::string& arguments) const {
    must("patchfuse render key.yaml in.wav -o out.wav --force " + arguments);
    return sound("out.wav").audio;
  }

  /// What duck.yaml must give.
  static Audio ducked(Audio input, const Audio& keys) {
    for (size_t i = 0; i < input[0].size(); ++i) {
      float level = 0;
      for (const Samples& key : keys) level = std::max(level, std::abs(key[i]));
      for (Samples& channel : input) channel[i] *= 1 - level;
    }
    return input;
  }

  static Audio noises(size_t channels, unsigned seed, size_t frames = 3000) {
    Audio audio;
    while (audio.size() < channels) audio.push_back(noise(frames, 0.5, seed++));
    return audio;
  }
};

TEST_F(ManyChannels, ALinkedEnvelopeFollowsTheLoudestKey) {
  for (const Engine engine : {Engine::jit, Engine::reference}) {
    for (const int channels : {1, 2, 5}) {
      Processor processor = compile(load_patch(folder / "duck.yaml"), {.channels = channels, .engine = engine});
      const Audio x = noises(channels, 1);
      for (const Audio& keys : {noises(channels, 10), noises(1, 20), Audio{}})
        EXPECT_LT(null_db(stream(processor, x, keys.empty() ? 3000 : 0, keys), ducked(x, keys)), -120) << channels;
    }
  }
}

TEST_F(ManyChannels, TheTwoSidesOfAMonoInnerPatchAreLinked) {
  write("outer.yaml",
        "patchfuse: 1\nchannels: stereo\nnodes: {p: {type: patch, use: duck.yaml}}\n"
        "wires: [in.left -> p.left, in.right -> p.right, p.left -> out.left, p.right -> out.right]\n");
  Processor processor = compile(load_patch(folder / "outer.yaml"), {.channels = 2});
  const Audio x = noises(2, 1);
  const Audio keys = noises(2, 10);
  EXPECT_LT(null_db(stream(processor, x, 0, keys), ducked(x, keys)), -120);
}

TEST_F(ManyChannels, LinkingLeavesAPresetsMonoSoundAsItWas) {
  for (const std::string& name : preset_names()) {
    const Patch linked = load_patch(name);
    Patch alone = linked;
    for (Node& node : alone.nodes) {
      if (node.type == "envelope") node.set("link", "false");
    }
    if (std::ranges::count(linked.nodes, "envelope", &Node::type) == 0) continue;
    EXPECT_TRUE(needs_channels_together(linked)) << name;
    Processor processor = compile(linked, {.channels = 2});
    const Samples x = noise(3000, 0.9);
    EXPECT_LT(null_db(process_aligned(processor, {x, x}), Audio(2, run(alone, x))), -120) << name;
  }
}

TEST_F(ManyChannels, ACentredToneHoldsItsPlaceWhenOneSideIsDucked) {
  Audio x(2, sine(60000, 440, 0.1));
  const Samples loud = sine(60000, 3000, 0.85);
  for (size_t i = 0; i < loud.size(); ++i) x[0][i] += loud[i];
  Patch patch = load_patch("lookahead-clipper");
  const auto shift = [&] {
    Processor processor = compile(patch, {.channels = 2});
    const Audio y = process_aligned(processor, x);
    return db(amplitude_at(y[1], 440) / amplitude_at(y[0], 440));
  };
  EXPECT_NEAR(shift(), 0, 0.05);
  EXPECT_EQ(SplitProcessor(patch, {.channels = 2}, 2).parts(), 1U);
  std::ranges::find(patch.nodes, "follow", &Node::name)->set("link", "false");
  EXPECT_GT(shift(), 6);
  EXPECT_EQ(SplitProcessor(patch, {.channels = 2}, 2).parts(), 2U);
}

TEST_F(ManyChannels, AConvolverTakesTheChannelThatItIsGiven) {
  write_sound("ir.wav", {impulse(400, 10), impulse(400, 200, 0.5)});
  const auto with = [&](const std::string& channel) {
    return one_node(concat("type: convolver, file: ", (folder / "ir.wav").string(), ", channel: ", channel));
  };
  const auto responses = [](const Patch& patch, int channels) {
    Processor processor = compile(patch, {.channels = channels});
    EXPECT_TRUE(processor.warnings().empty());
    return process_aligned(processor, Audio(channels, impulse(400)));
  };
  const Samples left = impulse(400, 10);
  const Samples right = impulse(400, 200, 0.5);
  EXPECT_LT(null_db(responses(with("each"), 3), {left, right, left}), -120);
  EXPECT_LT(null_db(responses(with("2"), 2), {right, right}), -120);
  EXPECT_LT(null_db(responses(with("each, trim: true"), 2), {impulse(400), impulse(400, 190, 0.5)}), -120);
  EXPECT_EQ(check(with("first"), {.channels = 2}).size(), 1U);
  Patch stereo = with("each");
  stereo.channels = Channels::stereo;
  stereo.wires.clear();
  stereo.connect("in.right -> n -> out.right");
  stereo.connect("in.left -> out.left");
  EXPECT_LT(null_db(responses(stereo, 2), {impulse(400), right}), -120);
  for (const char* bad : {"3", "0", "both"}) {
    Patch patch = with("each");
    patch.nodes[0].set("channel", bad);
    EXPECT_HAS(check(patch).at(0).message, "a number from 1 to 2");
  }
}

TEST_F(ManyChannels, RenderFitsASidechainToItsInput) {
  write_sound("in.wav", Audio(2, Samples(3000)));
  const Samples key = noise(4000);
  write_sound("long.wav", {key});
  write_sound("short.wav", {{key.begin(), key.begin() + 1000}});
  Samples padded(key.begin(), key.begin() + 1000);
  padded.resize(3000);
  EXPECT_EQ(rendered("--sidechain short.wav"), Audio(2, padded));
  EXPECT_EQ(rendered("--sidechain short.wav --loop"), Audio(2, padded));
  EXPECT_EQ(rendered("--sidechain long.wav --loop"), Audio(2, {key.begin(), key.begin() + 3000}));
  EXPECT_EQ(rendered("--sidechain - --tail 0.0208333 < long.wav"), Audio(2, key));
  const Samples whole = rendered("--sidechain long.wav --tail auto")[0];
  ASSERT_GE(whole.size(), key.size());
  EXPECT_EQ(Samples(whole.begin(), whole.begin() + 4000), key);

  write_sound("four.wav", {Samples(3000, 0.25), Samples(3000, 0.5), Samples(3000, 0.75), Samples(3000, -1)});
  EXPECT_EQ(rendered("--sidechain four.wav"), (Audio{Samples(3000, 0.5), Samples(3000, -0.25)}));
  write_sound("slow.wav", {sine(4000, 500, 0.5, 22050)}, 22050);
  const Samples converted = rendered("--sidechain slow.wav")[1];
  const Samples tone = sine(3000, 500, 0.5);
  EXPECT_LT(null_db(Samples(converted.begin() + 500, converted.end()), Samples(tone.begin() + 500, tone.end())), -90);

  must("cp in.wav again.wav; mkdir all; patchfuse render key.yaml in.wav again.wav -j 1 -o all/ --sidechain short.wav");
  for (const auto& entry : std::filesystem::directory_iterator(folder / "all"))
    EXPECT_EQ(read_sound(entry.path()).audio, Audio(2, padded));
  EXPECT_HAS(shell("patchfuse render key.yaml in.wav --sidechain long.wav -o long.wav --force").err,
             "never overwritten");
  EXPECT_HAS(shell("patchfuse render key.yaml in.wav --sidechain none.wav").err, "none.wav");
  EXPECT_HAS(shell("patchfuse render soft-clipper in.wav --sidechain long.wav").err, "it is not heard");
}

TEST_F(ManyChannels, APlugInHasItsSidechainAfterItsOtherPortsAndStaysLinked) {
  const Audio x = noises(2, 1);
  const Audio keys = noises(2, 10);
  write_sound("in.wav", {x[0], x[1], keys[0], keys[1]});
  must("mkdir lv2; patchfuse export duck.yaml -o lv2/duck.lv2");
  must("LV2_PATH=$PWD/lv2 lv2apply -i in.wav -o out.wav urn:patchfuse:duck:stereo");
  EXPECT_LT(null_db(sound("out.wav").audio, ducked(x, keys)), -120);
  EXPECT_HAS(text("lv2/duck.lv2/plugin.ttl"), "lv2:index 5 ;\n    lv2:symbol \"sidechain_left\"");
  EXPECT_HAS(shell("patchfuse export duck.yaml -o -").err, "use --channels 2");
  EXPECT_HAS(must("patchfuse export duck.yaml --channels 2 -o -"), "int channels = 2;");
}

TEST_F(ManyChannels, AnExportedPairStartsAtRest) {
  write_sound("ir.wav", {impulse(400, 10), impulse(400, 200, 0.5)});
  write("fx.yaml",
        "patchfuse: 1\nnodes: {b: {type: drive}, d: {type: diode_clipper, oversample: 2},\n"
        "  c: {type: convolver, file: ir.wav, channel: each}}\nwires: [in -> b -> d -> c -> out]\n");
  write("main.cpp", R"(#include <cstdio>
#include "fx.hpp"
int main() {
  Fx fx;
  fx.prepare(48000);
  fx.set(Fx::Param::b_bias, 0.05f);
  for (int i = 0; i < 500; ++i) {
    float left = 0, right = 0, *both[] = {&left, &right};
    fx.process(both, both, 1);
    std::printf("%.4f %.4f\n", left, right);
  }
})");
  must("patchfuse export fx.yaml --channels 2 -o fx.hpp && g++ -std=c++17 -Wall -Wextra -Werror main.cpp -o main");
  // At 50 mV the diodes take 15 microvolts.
  EXPECT_EQ(must("./main | uniq"), "0.0500 0.0250\n");
}

}  // namespace
}  // namespace patchfuse::test
