#include <sys/wait.h>

#include <algorithm>

#include "tests/device/jack_server.hpp"

namespace patchfuse::test {
namespace {

class Play : public InFolder {
 protected:
  Play() {
    write("clip.yaml", to_yaml(one_node("type: hard_clip, sat: 0.25")));
    write_sound("tone.wav", {sine(44100, 441, 0.5, 44100)}, 44100);
  }
};

TEST_F(Play, LoopsAndResamplesAFileThroughThePatchToJack) {
  const JackServer server;
  must(jack_recorder +
       "patchfuse play clip.yaml tone.wav --loop --device jack 2>said & trap \"kill $!; wait\" EXIT\nrecord heard.wav "
       "3");
  const Sound heard = sound("heard.wav");
  ASSERT_EQ(heard.rate, 48000);
  ASSERT_EQ(heard.audio.size(), 2U);
  const Samples expected = run(load_patch(folder / "clip.yaml"), sine(48000, 441, 0.5));
  for (const Samples& side : heard.audio) {
    EXPECT_NEAR(peak(side), 0.25, 1e-5);
    for (const double frequency : {441, 882, 1323, 2205}) {
      EXPECT_NEAR(amplitude_at(side, frequency), amplitude_at(expected, frequency), 1e-4) << frequency;
    }
  }
  EXPECT_TRUE(text("said").starts_with("playing tone.wav on system (JACK) at 48000 Hz")) << text("said");
  EXPECT_EQ(std::ranges::count(text("said"), '\n'), 1) << text("said");
}

TEST_F(Play, TakesTheLiveInput) {
  const JackServer server;
  must(jack_recorder + R"(
    jack_simple_client >/dev/null & tone=$!
    patchfuse play clip.yaml --set n.sat=0.1 --device jack & trap "kill $! $tone; wait" EXIT
    for _ in $(seq 600); do jack_connect jack_simple_client:output1 PortAudio:in_0 2>/dev/null && break; sleep 0.05; done
    record heard.wav 2)");
  for (const Samples& side : sound("heard.wav").audio) EXPECT_NEAR(peak(side), 0.1, 1e-5);
}

TEST_F(Play, EndsWithTheFile) {
  const JackServer server(44100);
  EXPECT_HAS(must("patchfuse play warm-bass tone.wav --device jack --buffer 256 2>&1"), "at 44100 Hz");
}

TEST_F(Play, FollowsARenderWhenAsked) {
  const JackServer server;
  // With this ALSA configuration there is no ALSA device, so the default is this server's.
  write("no-alsa.conf", "pcm.absent { type hw; card 31 }");
  must("ALSA_CONFIG_PATH=$PWD/no-alsa.conf patchfuse render clip.yaml tone.wav -o out.wav --play 2>said");
  EXPECT_HAS(text("said"), "playing out.wav on system (JACK)");
}

TEST_F(Play, ReportsAServerThatGoesAway) {
  JackServer server;
  const std::string program = BUILD_FOLDER "/patchfuse";
  ChildProcess player({program, "play", "warm-bass", folder / "tone.wav", "--loop", "--device", "jack"});
  must(jack_recorder + "record heard.wav 1");
  server.stop();
  EXPECT_FALSE(player.finish());
  EXPECT_HAS(player.errors(), "'system (JACK)' has stopped");
}

TEST_F(Play, OutlivesAServerThatItDoesNotUse) {
  JackServer server;
  write("null.conf", "pcm.!default { type null }");
  setenv("ALSA_CONFIG_PATH", (folder / "null.conf").c_str(), 1);
  const std::string program = BUILD_FOLDER "/patchfuse";
  ChildProcess player({program, "play", folder / "clip.yaml", folder / "tone.wav", "--loop", "--device", "alsa"});
  unsetenv("ALSA_CONFIG_PATH");
  while (player.errors().find("playing") == std::string::npos) must(concat("sleep 0.05; kill -0 ", player.id()));
  server.stop();
  kill(player.id(), SIGINT);
  siginfo_t end{};
  waitid(P_PID, player.id(), &end, WEXITED | WNOWAIT);
  EXPECT_EQ(end.si_status, SIGINT) << player.errors();
}

TEST_F(Play, SaysInOneLineThatThereIsNoSuchDevice) {
  const Outcome outcome = shell("patchfuse play clip.yaml tone.wav --device no-such-card");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_HAS(outcome.err, "there is no sound output");
  EXPECT_EQ(std::ranges::count(outcome.err, '\n'), 1) << outcome.err;
}

TEST_F(Play, RefusesBadInputBeforeItOpensADevice) {
  EXPECT_HAS(shell("patchfuse play clip.yaml missing.wav").err, "missing.wav");
  EXPECT_EQ(shell("patchfuse play clip.yaml --loop").status, 2);
  EXPECT_EQ(shell("patchfuse play clip.yaml tone.wav --buffer 3").status, 2);
}

TEST_F(Play, TheDemoLoopsHaveLevelAndNoSeam) {
  for (const std::string loop : {"guitar", "drums"}) {
    must(concat("patchfuse demo ", loop, " -o ", loop, ".wav"));
    const Samples samples = sound(loop + ".wav").audio.front();
    EXPECT_GT(samples.size(), 3U * 48000);
    EXPECT_GT(peak(samples), 0.4);
    EXPECT_LT(peak(samples), 1);
    EXPECT_LT(std::abs(samples.front() - samples.back()), 0.02) << loop;
    EXPECT_EQ(shell(concat("patchfuse demo -o ", loop, ".wav")).status, 1);
  }
}

}  // namespace
}  // namespace patchfuse::test
