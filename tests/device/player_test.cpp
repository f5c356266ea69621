#include "host/device/player.hpp"

#include <thread>

#include "host/analysis/loudness.hpp"
#include "host/audio/demo.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

Processor live(const Patch& patch) { return compile(patch, {.channels = 2, .quick = true}); }

/// Each passes a low tone unchanged, but for its latency and its sign.
Patch transparent(unsigned which) {
  switch (which % 5) {
    case 0: return one_node("type: gain");
    case 1: return patch_of("n: {type: crossover, smoothing: 60}", "in -> n, n.dry -> out");
    case 2: return one_node("type: hard_clip, oversample: 4");
    case 3: return one_node("type: gain, gain: -1");
    default:
      return patch_of(concat("e: {type: envelope, depth: 0, lookahead: ", 1 + which % 7, "}, n: {type: gain}"),
                      "in -> n -> out, in -> e -> n.gain");
  }
}

/// A player whose device input is a steady tone.
struct Rig {
  explicit Rig(const Patch& patch, double hertz = 220) : frequency(hertz) {
    player.offer(live(patch));
    player.set_source(live_source());
    play(1);
    player.set_playing(true);
    play(24000);
    heard.clear();
  }

  void play(size_t frames) {
    Samples input(frames);
    Samples output(2 * frames);
    for (float& sample : input) sample = 0.5 * std::sin(2 * pi * frequency * now++ / 48000);
    const size_t before = allocations();
    player.process(input.data(), 1, output.data(), frames);
    allocated += allocations() - before;
    for (size_t i = 0; i < frames; ++i) heard.push_back(output[2 * i]);
  }

  /// The sharpest bend, relative to the tone's own. A click is a sharp bend.
  [[nodiscard]] double sharpest_bend() const {
    double most = 0;
    for (size_t i = 2; i < heard.size(); ++i)
      most = std::max<double>(most, std::abs(heard[i] - 2 * heard[i - 1] + heard[i - 2]));
    return most / (0.5 * std::pow(2 * pi * frequency / 48000, 2));
  }

  /// The lowest peak of any one cycle, relative to the tone's.
  [[nodiscard]] double deepest_dip() const {
    const size_t cycle = 48000 / frequency + 1;
    double least = 1;
    for (size_t i = 0; i + cycle < heard.size(); i += cycle / 2)
      least = std::min(least, peak({&heard[i], &heard[i + cycle]}) / 0.5);
    return least;
  }

  Player player{48000};
  double frequency;
  double now = 0;
  size_t allocated = 0;
  Samples heard;
};

TEST(Player, AHundredSwapsUnderAToneLeaveNoClickAndNoGap) {
  for (const double frequency : {110, 997}) {
    Rig rig(transparent(0), frequency);
    for (unsigned swap = 1; swap <= 100; ++swap) {
      rig.player.offer(live(transparent(swap)));
      do {
        rig.play(37 + swap * 5);
      } while (rig.player.patch.collect() > 1);
    }
    // A cut from one program to the next would bend hundreds of times as sharply, and a fade through silence would dip
    // to 0.
    EXPECT_LT(rig.sharpest_bend(), 1.5) << frequency;
    EXPECT_GT(rig.deepest_dip(), 0.6) << frequency;
    EXPECT_EQ(rig.allocated, 0U);
  }
}

TEST(Player, TheNewestOfManyOffersWins) {
  Rig rig(transparent(0));
  for (unsigned swap = 1; swap < 10; ++swap) {
    rig.player.offer(live(transparent(swap)));
    rig.play(400);
  }
  rig.player.offer(live(one_node("type: gain, gain: 0.5")));
  rig.play(72000);
  EXPECT_NEAR(amplitude_at(rig.heard, 220), 0.25, 1e-5);
  EXPECT_LT(rig.sharpest_bend(), 1.5);
  EXPECT_EQ(rig.player.patch.collect(), 1U);
}

TEST(Player, AKnobActsAtOnceAndReachesCodeThatIsStillFadingIn) {
  Rig rig(transparent(0));
  rig.player.offer(live(transparent(0)));
  rig.player.patch.set("n.gain", 0.5);
  rig.play(1200);
  rig.heard.clear();
  rig.play(48000);
  EXPECT_NEAR(peak(rig.heard), 0.25, 1e-4);
}

TEST(Player, DryIsAsLoudAsThePatch) {
  Player player(48000);
  player.offer(live(load_patch("fuzz-face")));
  player.set_source(live_source());
  player.set_volume(0.25);
  player.set_playing(true);
  const std::unique_ptr<AudioReader> guitar = open_demo(Demo::guitar);
  Samples loop(size_t{60} * 48000);
  loop.resize(guitar->read(loop));
  const auto loudness = [&] {
    Samples output(2 * loop.size());
    for (int pass = 0; pass < 2; ++pass) player.process(loop.data(), 1, output.data(), loop.size());
    LoudnessMeter meter(48000, 2);
    meter.add(output);
    return meter.lufs();
  };
  const double wet = loudness();
  player.set_dry(true);
  EXPECT_NEAR(loudness(), wet, 1);
}

TEST(Player, DryIsTheInputAndAsLateAsThePatch) {
  Rig wet(transparent(1));
  Rig dry(transparent(1));
  dry.player.set_dry(true);
  Rig clipped(one_node("type: hard_clip, sat: 0.1"));
  clipped.player.set_dry(true);
  for (Rig* rig : {&wet, &dry, &clipped}) rig->play(96000);
  EXPECT_LT(null_db(dry.heard, wet.heard), -60);
  EXPECT_LT(amplitude_at(clipped.heard, 660), 1e-4);
}

TEST(Player, NothingPassesTheSafetyCeiling) {
  Rig rig(transparent(0));
  EXPECT_FALSE(rig.player.read_meters().limited);
  rig.player.patch.set("n.gain", 1000);
  rig.play(24000);
  EXPECT_NEAR(peak(rig.heard), safety_ceiling, 1e-6);
  const Meters meters = rig.player.read_meters();
  EXPECT_TRUE(meters.limited);
  EXPECT_NEAR(meters.input[0], 0.5, 1e-3);
  EXPECT_NEAR(meters.output[1], 500, 1);
}

TEST(Player, StopsAndStartsWithAFade) {
  Rig rig(transparent(0));
  rig.player.set_playing(false);
  rig.play(4800);
  EXPECT_EQ(peak({rig.heard.end() - 2400, rig.heard.end()}), 0);
  rig.player.set_playing(true);
  rig.play(4800);
  EXPECT_LT(rig.sharpest_bend(), 2.5);  // The corner of a 20 ms ramp adds up to 1.3.
}

TEST(Player, AThousandCompilesAndSwapsLeakNothing) {
  Rig rig(transparent(0));
  const auto swap = [&](int count) {
    for (int i = 0; i < count; ++i) {
      rig.player.offer(live(one_node(i % 2 == 0 ? "type: hard_clip" : "type: gain")));
      do {
        rig.play(1024);
      } while (rig.player.patch.collect() > 1);
      rig.heard = Samples();
    }
  };
  // Compiled code lies in mappings of its own, which no count of allocations sees.
  const auto code_mappings = [] { return split(read_text("/proc/self/maps"), "r-xp").size(); };
  swap(20);
  const size_t mappings = code_mappings();
  const long blocks = live_allocations();
  swap(1000);
  EXPECT_EQ(live_allocations(), blocks);
  EXPECT_EQ(code_mappings(), mappings);
}

TEST(ThreadsPlayer, SwapsAndKnobsComeFromAnotherThread) {
  Rig rig(transparent(0));
  std::atomic<size_t> blocks = 0;
  std::jthread audio([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); ++blocks) {
      rig.play(256);
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  });
  for (unsigned swap = 1; swap <= 20; ++swap) {
    rig.player.offer(live(swap % 2 == 0 ? transparent(0) : transparent(4)));
    for (const size_t until = blocks + swap; blocks < until; std::this_thread::yield()) {
      rig.player.patch.set("n.gain", 0.9 + 0.005 * swap);
      rig.player.read_meters();
      rig.player.collect();
    }
  }
  while (rig.player.patch.collect() > 1) std::this_thread::yield();
  audio = {};
  EXPECT_LT(rig.sharpest_bend(), 1.5);
  EXPECT_GT(rig.deepest_dip(), 0.55);
  rig.play(50000);
  EXPECT_NEAR(amplitude_at(rig.heard, 220), 0.5, 1e-4);
}

TEST(ThreadsPlayer, SourcesChangeWhileTheyPlay) {
  Rig rig(transparent(0));
  std::jthread audio([&](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(1))) rig.play(256);
  });
  for (int change = 0; change < 10; ++change) {
    rig.player.set_source(
        streamed_source([] { return open_demo(Demo::tone); }, 48000, change < 9 ? Repeat::loop : Repeat::once));
    rig.player.set_dry(change % 2 == 0);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    rig.player.collect();
  }
  std::array<Moment, block_frames> moments;
  while (!rig.player.source_ended()) rig.player.tap.pop(moments);
  audio = {};
  EXPECT_GT(rig.heard.size(), 96000U);
  EXPECT_NEAR(peak(rig.heard), 0.5, 0.01);
}

}  // namespace
}  // namespace patchfuse::test
