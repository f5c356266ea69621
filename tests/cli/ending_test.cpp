// How a render ends: the warning of a cut tail, `--tail auto` and `--loop`.
#include <algorithm>
#include <numeric>

#include "host/audio/bytes.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

class RenderEnding : public InFolder {
 protected:
  RenderEnding() { write_sound("in.wav", {input}); }

  void patch(const std::string& nodes, const std::string& wires) {
    write("p.yaml", concat("patchfuse: 1\nnodes: {", nodes, "}\nwires: [", wires, "]\n"));
  }
  /// y[n] = x[n] + feedback * y[n - time]
  void echo(const std::string& time, double feedback) {
    patch(concat("sum: {type: gain}, d: {type: delay, time: ", time, "}, g: {type: gain, gain: ", feedback, "}"),
          "in -> sum -> out, sum -> d -> g -> sum");
  }
  /// Gives the warnings.
  std::string render(const std::string& more = "", const std::string& name = "p.yaml") {
    return must(concat("patchfuse render -q --force -o out.wav ", name, " in.wav ", more, " 2>&1"));
  }
  Samples result() { return sound("out.wav").audio[0]; }

  const Samples input = noise(4800);
};

TEST_F(RenderEnding, ACutTailIsNamedEvenAfterASilence) {
  for (const std::string time : {"80 ms", "3 s"}) {
    patch("d: {type: delay, time: " + time + "}", "in -> d -> out");
    EXPECT_HAS(render(), "still rings at -6 dBFS; use --tail") << time;
    EXPECT_HAS(render("--tail 0.06"), "--tail") << time;
    EXPECT_EQ(render("--tail 3"), "") << time;
  }
}

TEST_F(RenderEnding, ATailIsJudgedAtTheLevelThatIsWritten) {
  write_sound("in.wav", {noise(4800, 1e-4)});
  echo("100 ms", 0.5);
  EXPECT_EQ(render(), "");
  EXPECT_HAS(render("--normalize 1"), "--tail");
}

TEST_F(RenderEnding, NoPresetRingsAfterAFileThatEndsLoud) {
  Samples loud = sine(24100, 82, 0.7);
  for (size_t i = 0; i < loud.size(); ++i) loud[i] += 0.4F * input[i % input.size()];
  write_sound("in.wav", {loud});
  for (const std::string& name : preset_names()) {
    const bool is_keyed = contains(load_patch(name).tags, "side-chain");
    EXPECT_EQ(render(is_keyed ? "--sidechain in.wav" : "", name), "") << name;
  }
  patch("d: {type: drive, amount: 20, bias: 0.5}, c: {type: tanh_clip}, dc: {type: dc_block}",
        "in -> d -> c -> dc -> out");
  EXPECT_EQ(render(), "");
}

TEST_F(RenderEnding, AutoKeepsEachEchoDownToMinus80Decibels) {
  write_sound("in.wav", {impulse(100, 0, 1)});
  echo("1 s", 0.5);
  EXPECT_EQ(render("--tail auto"), "");
  // 2^-13 is the last power of two above 1e-4, and one more frame returns to silence.
  Samples expected(13 * 48000 + 2);
  for (int i = 0; i <= 13; ++i) expected[48000UL * i] = std::exp2(-i);
  EXPECT_LT(null_db(result(), expected), -120);
}

TEST_F(RenderEnding, AutoAddsNothingToAClipperAndStopsAtAnOffset) {
  patch("c: {type: hard_clip}", "in -> c -> out");
  EXPECT_EQ(render("--tail auto"), "");
  EXPECT_EQ(result().size(), input.size());
  patch("d: {type: drive, bias: 0.3}", "in -> d -> out");
  EXPECT_EQ(render("--tail auto"), "");
  EXPECT_LE(result().size(), input.size() + 1);
}

TEST_F(RenderEnding, AutoWaitsOutTheGapsOfATremoloAGateAndADucker) {
  write_sound("key.wav", {impulse(150000, 149000)});
  const std::string loop = "sum: {type: gain}, d: {type: delay, time: 100 ms}, g: {type: gain, gain: 0.9}, ";
  for (const auto& [nodes, wires] :
       {std::pair{"chop: {type: gain, gain: 0.5}, by: {type: lfo, rate: 0.5, wave: square, depth: 0.5}",
                  "by -> chop.gain"},
        {"chop: {type: gate}, by: {type: sidechain}", "by -> chop.key"},
        {"chop: {type: mix, mix: 1}, by: {type: envelope, release: 400, depth: -3000}", "in -> by -> chop.mix"}}) {
    patch(loop + nodes, concat("in -> sum -> d -> g -> sum, sum -> chop -> out, ", wires));
    render("--sidechain key.wav --tail 12");
    const Samples whole = result();
    ASSERT_GT(peak({whole.begin() + 96000, whole.end()}), 1e-3) << nodes;
    render("--sidechain key.wav --tail auto");
    ASSERT_LT(result().size(), whole.size()) << nodes;
    EXPECT_LT(db(peak({whole.begin() + std::ssize(result()), whole.end()})), -73) << nodes;
  }
}

TEST_F(RenderEnding, ATailThatIsCutInAGapIsNamed) {
  patch(
      "sum: {type: gain}, d: {type: delay, time: 100 ms}, g: {type: gain, gain: 0.9}, chop: {type: gain, gain: 0.5}, "
      "by: {type: lfo, rate: 0.5, wave: square, depth: 0.5}",
      "in -> sum -> d -> g -> sum, sum -> chop -> out, by -> chop.gain");
  EXPECT_HAS(render("--tail 1"), "still rings");
}

TEST_F(RenderEnding, AutoGivesUpOnAPatchThatNeverDiesAway) {
  echo("100 ms", 1);
  EXPECT_HAS(render("--tail auto"), "not died away after 60 s");
  EXPECT_EQ(result().size(), input.size() + 60UL * 48000);
}

TEST_F(RenderEnding, ALoopsTailWrapsRoundAsOftenAsItTakes) {
  for (const size_t frames : {1, 700, 100000}) {
    const Samples x = noise(frames);
    write_sound("in.wav", {x});
    echo("250 ms", 0.8);
    Samples expected(frames);
    for (size_t i = 0; i < frames; ++i) {
      for (int k = 0; k < 100; ++k) expected[(i + 12000UL * k) % frames] += std::pow(0.8, k) * x[i];
    }
    must("cat in.wav | patchfuse render p.yaml - -o out.wav --force --loop");
    EXPECT_LT(null_db(result(), expected), -110) << frames;
  }
}

TEST_F(RenderEnding, ALoopLinesUpThroughLatency) {
  patch("s: {type: crossover, filter: hann}, g: {type: gain}", "in -> s, s.low -> g, s.mid -> g, s.high -> g -> out");
  EXPECT_EQ(render("--loop"), "");
  EXPECT_LT(null_db(result(), input), -100);
  write_sound("in.wav", {{}});
  render("--loop");
  EXPECT_TRUE(result().empty());
}

TEST_F(RenderEnding, ALoopsSeamIsCleanUnderAnLfoThatDoesNotFitIt) {
  write_sound("in.wav", {Samples(4800, 0.5)});
  patch("l: {type: lfo, rate: 2.3 Hz}, g: {type: gain}", "in -> g -> out, l -> g.gain");
  render("--loop");
  Samples y = result();
  EXPECT_GT(std::ranges::max(y) - std::ranges::min(y), 0.1);
  y.push_back(y.front());
  for (size_t i = 1; i < y.size(); ++i) ASSERT_NEAR(y[i], y[i - 1], 0.004) << i;
}

TEST_F(RenderEnding, ASideChainAtAnotherRateStaysSeamlessInALoop) {
  patch("key: {type: sidechain}", "key -> out");
  for (const auto& [rate, hundredths] : {std::pair{44100, 3}, {96000, 150}}) {
    // It starts at its crest, so that a resampler that hears silence around it rings.
    const auto tone = [count = hundredths](int at) {
      Samples x(count * at / 100);
      for (size_t i = 0; i < x.size(); ++i) x[i] = std::cos(2 * pi * 300 * i / at);
      return x;
    };
    write_sound("in.wav", {tone(48000)});
    write_sound("key.wav", {tone(rate)}, rate);
    render("--loop --sidechain key.wav");
    EXPECT_LT(null_db(result(), tone(48000)), -100) << rate;
  }
}

TEST_F(RenderEnding, ALoopsCountOfBeatsFollowsItsTailOrGoes) {
  patch("", "in -> out");
  using enum ByteOrder;
  for (const auto& [name, id, order, at] : {std::tuple{"wav", "acid", little, 12}, {"aiff", "basc", big, 4}}) {
    const auto chunk = [&id = id, &order = order, &at = at](int beats) {
      return id + bytes_of(24, 4, order) + std::string(24, '\0').replace(at, 4, bytes_of(beats, 4, order));
    };
    must(concat("sox -n -r 48000 -b 16 loop.", name, " synth 2 sine 100 vol 0.5"));
    std::string file = text(concat("loop.", name)) + chunk(4);
    write(concat("loop.", name), file.replace(4, 4, bytes_of(file.size() - 8, 4, order)));
    const std::string command =
        concat("patchfuse render p.yaml loop.", name, " -q --force -o out.", name, " 2>&1 --tail ");
    for (const auto& [seconds, beats] : {std::pair{0, 4}, {1, 6}}) {
      EXPECT_EQ(must(concat(command, seconds)), "");
      EXPECT_NE(text(concat("out.", name)).find(chunk(beats)), std::string::npos) << name << seconds;
    }
    EXPECT_HAS(must(command + "0.3"), concat("dropped the ", id, " chunk"));
    EXPECT_EQ(text(concat("out.", name)).find(id), std::string::npos);
  }
}

TEST_F(RenderEnding, BadUsageIsRefused) {
  for (const std::string flags : {"--tail long", "--tail -1", "--tail 1 --loop"})
    EXPECT_EQ(shell("patchfuse render fuzz-face in.wav " + flags).status, 2) << flags;
}

}  // namespace
}  // namespace patchfuse::test
