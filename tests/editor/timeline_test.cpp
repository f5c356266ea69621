#include <sys/resource.h>

#include <fstream>

#include "editor/panels/timeline.hpp"
#include "editor/panels/transport.hpp"
#include "editor/sound/sidechain.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

using EditorSeeking = InFolder;

TEST_F(EditorSeeking, EachFormatStartsWhereReadingThroughWouldBe) {
  must(
      "sox -R -n -r 48000 -c 2 -b 24 s.wav synth 6 sine 100-3000 sine 200-900 gain -6; sox s.wav -b 16 s.voc; "
      "sox s.wav s.ogg; cat s.ogg s.ogg >chain.ogg; "
      "ffmpeg -v error -i s.wav s.flac s.aiff s.opus s.m4a s.mp3 -q:a 2 variable.mp3");
  // A lossy decoder that starts in the middle has other rounding, and other noise.
  const std::map<std::string, double> bounds{
      {"s.wav", -200}, {"s.flac", -200}, {"s.aiff", -200},       {"s.ogg", -100},     {"s.opus", -40},
      {"s.mp3", -100}, {"s.m4a", -40},   {"variable.mp3", -100}, {"chain.ogg", -200}, {"s.voc", -200}};
  for (const auto& [name, bound] : bounds) {
    const OpenSound open = [&] { return open_audio(folder / name); };
    Samples whole(2L * 48000 * 5);
    open()->read(whole);
    Samples part(2L * 24000);
    const std::unique_ptr<AudioReader> reader = open_at(open, 4.25);
    reader->read(part);
    EXPECT_LT(null_db(part, Samples(&whole[2L * 204000], &whole[2L * 228000])), bound) << name;
    while (reader->read(part) > 0) {
    }
    EXPECT_FALSE(reader->cut_short) << name;
    EXPECT_EQ(open()->seek(204000), name != "chain.ogg") << name;
    EXPECT_EQ(open_at(open, 100)->read(part), 0) << name;
  }
  EXPECT_EQ(open_audio(folder / "s.m4a")->rough_seconds, 6);
}

TEST_F(EditorSeeking, ALoopRepeatsToTheFrameAndTellsWhereItIs) {
  Samples ramp(48000);
  for (size_t i = 0; i < ramp.size(); ++i) ramp[i] = i / 48000.0;
  write_sound("ramp.wav", {ramp});
  for (const std::optional<Stretch> loop : {std::optional(Stretch{0.25, 0.5}), std::optional<Stretch>()}) {
    const std::unique_ptr<Source> source =
        streamed_source([this] { return open_audio(folder / "ramp.wav"); }, 48000, Repeat::loop, {0.4, loop});
    const Stretch lap = loop.value_or(Stretch{0, 1});
    for (size_t played = 0; played < 96000;) {
      const double before = source->position();
      Block block;
      source->fill(block, 1);
      if (source->position() == before) continue;  // The reader has not got this far yet.
      const double second =
          lap.from + (played++ + std::lround((0.4 - lap.from) * 48000)) % std::lround(lap.length() * 48000) / 48000.0;
      const double seam = loop ? std::min({second - lap.from, lap.to - second, 0.003}) / 0.003 : 1;
      ASSERT_NEAR(block[0][0], seam * second, 1e-5) << played;
      ASSERT_NEAR(std::remainder(before - second, lap.length()), 0, 1e-6) << played;
    }
  }
}

TEST_F(EditorSeeking, ALossySidechainKeepsItsPlaceOverManyTurns) {
  must("sox -R -n -r 48000 key.wav synth 1 sine 100-3000 gain -6; ffmpeg -v error -i key.wav key.mp3");
  const OpenSound open = [this] { return open_looped(folder / "key.mp3", {}); };
  Samples first(4800);
  Samples later(4800);
  open_at(open, 0.5)->read(first);
  open_at(open, 600.5)->read(later);
  EXPECT_LT(null_db(later, first), -100);
}

TEST_F(EditorSeeking, ASidechainWaitsForASongThatIsSlowToSeek) {
  write_sound("song.wav", {noise(96000)});
  std::atomic<int> openings = 0;
  std::atomic<bool> found = false;
  const OpenSound quick = [this] { return open_audio(folder / "song.wav"); };
  const OpenSound slow = [&] {
    if (openings++ > 0) found.wait(false);
    return quick();
  };
  Player player(48000);
  player.set_source(streamed_source(slow, 48000, Repeat::loop, {1}));
  player.set_sidechain(streamed_source(quick, 48000, Repeat::loop, {1}));
  player.set_playing(true);
  std::array<float, 2 * block_frames> output;
  std::array<Moment, block_frames> moments{};
  for (int block = 0; block < 2000 && player.source_position() < 1.1; ++block) {
    if (block == 20) {
      found = true;
      found.notify_all();
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    player.process(nullptr, 0, output.data(), block_frames);
    player.tap.pop(moments);
  }
  EXPECT_NE(moments[0].input[0], 0);
  for (const Moment& moment : moments) ASSERT_EQ(moment.input, moment.sidechain);
}

TEST_F(EditorSeeking, APictureIsOfTheLoudestPartHoweverLate) {
  must("sox -n -r 8000 -c 1 late.wav synth 1 sine 440 pad 151 10");
  EXPECT_EQ(Excerpt(*open_audio(folder / "late.wav")).start, 150);
}

class EditorTimeline : public Editor {
 protected:
  QPoint at_second(double second) {
    const Timeline* timeline = find<Timeline>();
    return timeline->mapTo(window.get(), QPoint(qRound(timeline->x_of(second)), 12));
  }
};

TEST_F(EditorTimeline, AnHourOpensInBoundedMemoryAndThePlotsFollowThePlayheadAndTheLoop) {
  // Silence, but for a second at half scale from 50:00 on. The file is sparse.
  must("sox -D -n -r 8000 -c 1 -b 16 hour.wav trim 0 1s; truncate -s $((44 + 3600 * 16000)) hour.wav");
  std::fstream file(folder / "hour.wav", std::ios::in | std::ios::out | std::ios::binary);
  const uint32_t sizes[2]{36 + 3600 * 16000, 3600 * 16000};
  file.seekp(4).write(reinterpret_cast<const char*>(&sizes[0]), 4);
  file.seekp(40).write(reinterpret_cast<const char*>(&sizes[1]), 4);
  const std::vector<int16_t> loud(8000, 16384);
  file.seekp(44 + 3000 * 16000).write(reinterpret_cast<const char*>(loud.data()), 16000).flush();
  open(one_node("type: gain, gain: 4"));
  const auto megabytes = [] {
    rusage used;
    getrusage(RUSAGE_SELF, &used);
    return used.ru_maxrss / 1024;
  };
  const long before = megabytes();

  window->transport->use_sound(folder / "hour.wav");
  EXPECT_EQ(playback().overview().seconds(), 3600);
  settle();
  EXPECT_EQ(studio().analyst.analysis()->overs, 0);
  playback().seek(2988);
  keys("Ctrl+Right");
  settle();
  EXPECT_EQ(playback().position(), 2998);
  EXPECT_EQ(studio().analyst.analysis()->overs, 8000);
  playback().set_loop(Stretch{3000.5, 3008});
  settle();
  EXPECT_EQ(studio().analyst.analysis()->overs, 4000);
  keys("Ctrl+Left");
  EXPECT_EQ(playback().position(), 3000.5);

  click(at_second(900));
  EXPECT_NEAR(playback().position(), 900, 5);
  EXPECT_FALSE(playback().loop());
  drag(at_second(2400), at_second(1800));
  drag(at_second(2400), at_second(2700));
  EXPECT_NEAR(playback().loop()->from, 1800, 5);
  EXPECT_NEAR(playback().loop()->to, 2700, 5);
  EXPECT_EQ(playback().position(), playback().loop()->from);

  wait_until([this] { return playback().overview().is_whole(); });
  const std::vector<Overview::Column> minutes = playback().overview().columns(60);
  for (size_t minute = 0; minute < 60; ++minute) EXPECT_EQ(minutes.at(minute).high, minute == 50 ? 0.5 : 0) << minute;
  EXPECT_TRUE(playback().overview().loud_enough({0, 3}, {0, 3600}).holds(3000.5));
  EXPECT_EQ(playback().overview().loud_enough({0, 3}, {0, 2000}).from, 0);
  EXPECT_LT(megabytes() - before, sanitized ? 1000 : 50);  // The samples would take 110.
  EXPECT_EQ(clock_text(3000.55) + " " + clock_text(3607), "50:00.5 1:00:07");
}

}  // namespace
}  // namespace patchfuse::test
