// An edit keeps the state of all that it did not touch, through both of the swaps that follow it.
#include "tests/editor/rehearsal.hpp"
#include "tests/support/allocations.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

/// A burst at the start goes round an echo of 4,800 frames, and an oscillator at 3 Hz is added. The pedal hears only
/// silence after that, so whatever is done to it, the sound must go on as a closed form.
class EditorCarriesOn : public Rehearsal {
 protected:
  EditorCarriesOn() {
    source = [](size_t frame) { return frame < 480 ? 0.5 * std::sin(2 * pi * frame / 48) : 0; };
  }

  void start(const Patch& patch) {
    open(patch);
    play(6);
  }

  void expect_unbroken(const std::string& after) {
    hear_the_edit();
    double worst = 0;
    for (size_t frame = 4800; frame < heard.size(); ++frame) {
      const double echo = source(frame % 4800) * std::pow(0.95, frame / 4800 - 1);
      worst = std::max(worst, std::abs(heard[frame] - echo - 0.25 * std::sin(2 * pi * 3 * frame / 48000)));
    }
    EXPECT_LT(worst, 1e-4) << "after " << after;
  }

  void bypass_the_pedal() {
    document.select({{"pedal"}});
    commands.setting.toggle_bypass();
  }

  const std::string nodes =
      "pedal: {type: hard_clip}, echo: {type: delay, time: 100}, back: {type: gain, gain: 0.95}, "
      "w: {type: lfo, rate: 3, depth: 0.25}, s: {type: crossover, filter: lr4, bands: 2}, off: {type: gain, gain: 0}";
  const std::string wires =
      "in -> pedal -> echo -> out, echo -> back -> echo, w -> out, in -> s, s.low -> off, s.high -> off -> out";
};

TEST_F(EditorCarriesOn, ThroughBypassUndoSoloAndAB) {
  start(patch_of(nodes, wires));
  bypass_the_pedal();
  expect_unbroken("bypass");
  document.undo();
  expect_unbroken("undo");
  studio.audition.toggle_solo({"s", "low"});
  expect_unbroken("solo");
  Snapshots snapshots(document, studio);
  snapshots.show(Slot::b);
  bypass_the_pedal();
  expect_unbroken("going to B");
  snapshots.show(Slot::a);
  expect_unbroken("going back to A");
  studio.set_trimming(true);
  expect_unbroken("measuring the trim");
  EXPECT_EQ(venue.given.size(), 14U);
}

TEST_F(EditorCarriesOn, InsideAnotherPatch) {
  start(patch_of("p: {type: patch, use: s}", "in -> p -> out",
                 concat("patches: {s: {nodes: {", nodes, "}, wires: [", wires, "]}}")));
  document.go_inside("p");
  expect_unbroken("going in");
  bypass_the_pedal();
  expect_unbroken("bypass");
  document.go_out_to(0);
  expect_unbroken("going out");
  EXPECT_EQ(venue.given.size(), 6U);
}

TEST_F(EditorCarriesOn, AResponseInAnotherFolderRingsOnWhenItsPatchIsEntered) {
  must("mkdir rooms");
  write_sound("rooms/hall.wav", {noise(48000, 0.1)});
  write("rooms/hall.yaml", "patchfuse: 1\nnodes: {c: {type: convolver, file: hall.wav}}\nwires: [in -> c -> out]\n");
  write("song.yaml", "patchfuse: 1\nnodes: {p: {type: patch, use: rooms/hall.yaml}}\nwires: [in -> p -> out]\n");
  start(load_patch(folder / "song.yaml"));
  document.go_inside("p");
  hear_the_edit();
  Samples input(heard.size());
  for (size_t frame = 0; frame < input.size(); ++frame) input[frame] = source(frame);
  Processor unbroken = compile(document.whole(), {.quick = true});
  EXPECT_LT(null_db(heard, stream(unbroken, {input}, 240)[0]), -100);
}

TEST_F(EditorCarriesOn, ButAnotherPatchStartsAtRest) {
  const Patch patch = patch_of("echo: {type: delay, time: 100}, back: {type: gain, gain: 0.95}",
                               "in -> echo -> out, echo -> back -> echo");
  start(patch);
  EXPECT_EQ(peak(heard), 0.5);
  document.open(patch);
  hear_the_edit();
  EXPECT_EQ(peak({heard.end() - 9600, heard.end()}), 0);
}

TEST_F(EditorCarriesOn, AKnobThatMovesWhileCodeIsCompiledIsNotLost) {
  source = [](size_t) { return 0.5; };
  start(one_node("type: formula, expr: 'x * a', a: 1"));
  document.set({"n", "expr"}, "x * a / 2");
  document.set({"n", "a"}, "0.5");
  wait_until([this] { return !studio.live.is_compiling(); });
  document.set({"n", "a"}, "0.25");
  document.set({"n", "expr"}, "x +* 2");  // The last good patch plays on, and still gets its meters.
  hear_the_edit();
  EXPECT_EQ(heard.back(), 0.0625);
  EXPECT_EQ(venue.given.size(), 4U);
  EXPECT_FALSE(studio.live.plays_earlier_patch());
}

TEST(EditorTrim, LeavesAProcessorAtRestAndReadyForTheAudioThread) {
  const Patch patch =
      patch_of("d: {type: drive, bias: 0.3}, c: {type: diode_clipper}, f: {type: filter}", "in -> d -> c -> f -> out");
  Processor measured = compile_quickly(patch, 48000);
  Trim::measure({}, measured, {48000, {noise(4800), noise(4800)}});
  Swapper swapper(48000);
  swapper.offer(image_runner_of(measured));
  const size_t before = allocations();
  swapper.rest();
  const Swapper::Output first = swapper.process({}, block_frames);
  EXPECT_EQ(allocations(), before);
  const float rest = run(patch, Samples(4800), {.engine = Engine::reference}).back();
  for (const float sample : first.wet[0]) ASSERT_NEAR(sample, rest, 1e-5);
}

}  // namespace
}  // namespace patchfuse::test
