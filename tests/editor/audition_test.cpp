#include "editor/workspace.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

const std::string bands =
    "s: {type: crossover, smoothing: 100, low_split: 500, high_split: 3000}, l: {type: drive, amount: 2, bias: 0.1}, "
    "m: {type: gain, gain: 3}, h: {type: gain, gain: 4}, x: {type: mix, mix: 0.5}";
const std::string band_wires =
    "in -> s, s.low -> l -> x.wet, s.mid -> m -> x.wet, s.high -> h -> x.wet, s.dry -> x.dry, x -> out";

/// The amplitudes at 0, 100, 1500 and 8000 Hz that come out for 0.1 of each of the last three.
std::array<double, 4> tones_through(const Patch& patch, size_t side = 0) {
  const std::array<double, 4> hertz{0, 100, 1500, 8000};
  Samples input(19200);
  for (size_t i = 0; i < input.size(); ++i) {
    for (const double tone : hertz) input[i] += 0.1 * std::sin(2 * pi * tone * i / 48000);
  }
  Processor processor = compile(patch, {.channels = 2, .quick = true});
  const Samples output = process_aligned(processor, {input, input})[side];
  std::array<double, 4> found{};
  for (size_t tone = 0; tone < 4; ++tone) {
    for (size_t i = 7200; i < 12000; ++i)
      found[tone] += output[i] * (tone == 0 ? 1 : 2 * std::sin(2 * pi * hertz[tone] * i / 48000)) / 4800;
  }
  return found;
}

class EditorAudition : public testing::Test {
 protected:
  void expect_heard(const std::array<double, 4>& wanted, size_t side = 0) {
    const std::array<double, 4> found = tones_through(audition.patch_to_hear(), side);
    for (size_t i = 0; i < 4; ++i) EXPECT_NEAR(found[i], wanted[i], 1e-3) << audition.summary() << ", tone " << i;
  }

  Document document;
  Audition audition{document};
};

TEST_F(EditorAudition, SoloAndMuteReachTheDryBlendAndTheBiasAndEditNothing) {
  document.open(patch_of(bands, band_wires));
  expect_heard({0.05, 0.15, 0.2, 0.25});
  audition.toggle_mute({"s", "low"});
  expect_heard({0, 0, 0.2, 0.25});
  audition.toggle_solo({"s", "high"});
  expect_heard({0, 0, 0, 0.25});
  audition.toggle_solo({"s", "low"});
  expect_heard({0.05, 0.15, 0, 0.25});
  EXPECT_TRUE(audition.is_silenced({"s", "mid"}));
  EXPECT_EQ(audition.summary(), "Solo high, low · Mute low");
  audition.listen_to(Endpoint{"m", "out"});
  expect_heard({0, 0, 0.3, 0});
  EXPECT_FALSE(document.modified());
  EXPECT_EQ(document.undo_label(), "");
  audition.clear();
  expect_heard({0.05, 0.15, 0.2, 0.25});
}

TEST_F(EditorAudition, AMutedBandStillModulates) {
  document.open(
      patch_of("s: {type: crossover, smoothing: 100, bands: 2, low_split: 500}, l: {type: gain, gain: 5}, "
               "e: {type: envelope}, h: {type: gain, gain: 0}",
               "in -> s, s.low -> l -> out, l -> e -> h.gain, s.high -> h -> out"));
  const double whole = tones_through(document.whole())[3];
  ASSERT_GT(whole, 0.01);
  audition.toggle_solo({"s", "high"});
  expect_heard({0, 0, whole, whole});
}

TEST_F(EditorAudition, WorksInOneUseOfAnInnerPatchAndLastsAfterGoingOut) {
  document.open(
      patch_of("a: {type: patch, use: inner}, b: {type: patch, use: inner}, g: {type: gain, gain: 10}",
               "in.left -> a -> g -> out.left, in.right -> b -> out.right",
               concat("channels: stereo\npatches: {inner: {nodes: {", bands, "}, wires: [", band_wires, "]}}")));
  document.go_inside("a");
  audition.toggle_solo({"s", "mid"});
  document.go_out_to(0);
  expect_heard({0, 0, 2, 0});
  expect_heard({0.05, 0.15, 0.2, 0.25}, 1);
  document.go_inside("a");
  audition.listen_to(Endpoint{"h", "out"});
  for (const size_t side : {0, 1}) expect_heard({0, 0, 0, 0.4}, side);

  document.set({"s", "bands"}, "2");
  document.edit("Delete", [](Patch& patch) { remove_nodes(patch, {"h"}, Heal::no); });
  audition.drop_what_is_gone();
  EXPECT_EQ(audition.summary(), "");
}

class EditorMidi : public testing::Test {
 protected:
  void send(int controller, std::initializer_list<int> values, int channel = 1) {
    for (const int value : values) midi.receive(std::array{MidiMessage{{}, channel, controller, value}});
  }
  double value(const std::string& node, const std::string& knob) {
    return commands.document.diagram().find(node)->settings.number(knob);
  }

  Commands commands;
  Document& document = commands.document;
  MidiMap midi{commands};
};

TEST_F(EditorMidi, LearnsAKnobAndAMacroAndMakesOneStepOfASweep) {
  document.open(patch_of("x: {type: mix, mix: 0.5}, g: {type: gain}", "in -> g -> x.wet, x -> out",
                         "macros: {push: {value: 0, turns: {g.gain: [1, 4]}}}"));
  midi.learn({"x", "mix"});
  send(0, {1});  // A bank select.
  EXPECT_TRUE(midi.is_learning({"x", "mix"}));
  send(21, {10, 60, 127});
  send(21, {0}, 2);
  EXPECT_EQ(value("x", "mix"), 1);
  EXPECT_EQ(midi.controller_of({"x", "mix"}), "CC 21");
  midi.let_go();
  document.undo();
  EXPECT_FALSE(document.modified());

  midi.learn({"push"});
  send(21, {127});
  EXPECT_NEAR(value("g", "gain"), 4, 1e-9);
  EXPECT_EQ(value("x", "mix"), 0.5);
  EXPECT_EQ(midi.lines(), Names{"1 21 push"});
}

TEST_F(EditorMidi, ReachesAKnobThatIsNotShownAndSkipsBadLines) {
  document.open(patch_of("p: {type: patch, use: inner}, x: {type: mix}", "in -> p -> x.wet, x -> out",
                         "patches: {inner: {nodes: {y: {type: mix}}, wires: [in -> y.wet, y -> out]}}"));
  midi.load({"", "one 2 x.mix", "1 7 gone/y.mix", "1 7 p/y.mix", "1 8 x.mix", "1 9 /", "1 9 ."});
  send(7, {0});
  send(9, {0});
  document.go_inside("p");
  EXPECT_EQ(value("y", "mix"), 0);
  send(8, {0});
  EXPECT_EQ(document.trail(), Trail{"p"});
  document.go_out_to(0);
  EXPECT_EQ(value("x", "mix"), 0);
}

}  // namespace
}  // namespace patchfuse::test
