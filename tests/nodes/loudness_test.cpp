#include "tests/nodes/loudness.hpp"

namespace patchfuse::test {
namespace {

class MeasureAudio : public InFolder {};

TEST_F(MeasureAudio, GivesLoudnessPeakAndTruePeak) {
  // EBU Tech 3341's first case, and a sine whose samples all miss its crests by 3 dB.
  write_sound("tone.wav", Audio(2, sine(96000, 1000, level_of(-23))));
  EXPECT_NEAR(std::stod(must("patchfuse measure tone.wav --json | jq .lufs")), -23, 0.02);
  EXPECT_HAS(must("patchfuse measure - < tone.wav"), "peak       -23.00 dBFS");
  Samples between(4800);
  for (size_t i = 0; i < between.size(); ++i) between[i] = std::sin(pi * i / 4800) * std::sin(pi * (i / 2.0 + 0.25));
  write_sound("between.wav", {between});
  EXPECT_NEAR(std::stod(must("mv between.wav take; patchfuse measure take --json | jq .true_peak_db")), 0, 0.12);
  EXPECT_EQ(must("patchfuse measure take --json | jq -c '[.lufs, .peak_db, .frames]'"), "[null,-3.01,4800]\n");

  const std::string drums = recording("loop_amen");
  const std::string ffmpeg = "ffmpeg -i " + drums + " -af ebur128=peak=true -f null - 2>&1 | awk ";
  EXPECT_NEAR(std::stod(must("patchfuse measure --json " + drums + " | jq .lufs")),
              std::stod(must(ffmpeg + "'$1 == \"I:\" { print $2 }'")), 0.1);
  EXPECT_NEAR(std::stod(must("patchfuse measure --json " + drums + " | jq .true_peak_db")),
              std::stod(must(ffmpeg + "'$1 == \"Peak:\" { print $2 }'")), 0.15);
}

TEST_F(MeasureAudio, TellsSilenceFaultsAndPatchesApart) {
  write_sound("silence.wav", {Samples(48000)});
  EXPECT_HAS(must("patchfuse measure silence.wav"), "true peak  none: it is silent");
  EXPECT_EQ(shell("patchfuse measure silence.wav --frequency 100").status, 2);
  EXPECT_HAS(shell("head -c 9000 silence.wav > cut.wav; patchfuse measure cut.wav").err, "truncated");
  write("mine", "patchfuse: 1\nwires: [in -> out]\n");
  EXPECT_HAS(must("patchfuse measure mine"), "THD");
  write("junk.wav", "RIFFjunk");
  EXPECT_EQ(shell("patchfuse measure junk.wav").status, 1);
  EXPECT_EQ(shell("patchfuse measure junk.wav").err.find("patchfuse: 1"), std::string::npos);
}

class LaterPresets : public InFolder {};

TEST_F(LaterPresets, HaveMacrosLittleLatencyAndTheLoudnessOfTheDryLoops) {
  must("patchfuse demo guitar -o guitar.wav && patchfuse demo drums -o drums.wav");
  int count = 0;
  for (const std::string& name : preset_names()) {
    if (std::filesystem::exists(SOURCE_FOLDER "/tests/release/first/patches/" + name + ".yaml")) continue;
    SCOPED_TRACE(name);
    ++count;
    const Patch patch = load_patch(name);
    // A circuit is played by its own pots, and is voiced for guitar.
    const bool is_circuit = contains(patch.tags, "circuit");
    EXPECT_GE(is_circuit ? patch.controls.size() : patch.macros.size(), 2);
    if (!contains(patch.tags, "mastering")) {
      EXPECT_LE(compile(patch, {.sample_rate = 44100, .engine = Engine::reference}).latency(), 220);
    }
    for (const std::string& loop : is_circuit ? Names{"guitar.wav"} : Names{"guitar.wav", "drums.wav"}) {
      const Audio dry = sound(loop).audio;
      EXPECT_NEAR(by_libebur128(played(patch, dry)).lufs, by_libebur128(dry).lufs, 2) << loop;
    }
  }
  EXPECT_GE(count, 11);
}

}  // namespace
}  // namespace patchfuse::test
