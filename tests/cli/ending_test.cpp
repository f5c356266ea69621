// How a render ends: the warning of a cut tail, `--tail auto` and `--loop`.
#include <algorithm>
#include <numeric>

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

TEST_F(RenderEnding, BadUsageIsRefused) {
  for (const std::string flags : {"--tail long", "--tail -1", "--tail 1 --loop"})
    EXPECT_EQ(shell("patchfuse render fuzz-face in.wav " + flags).status, 2) << flags;
}

}  // namespace
}  // namespace patchfuse::test
