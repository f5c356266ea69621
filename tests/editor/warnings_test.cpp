#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorWarnings : public Editor {
 protected:
  /// Gives what the editor says afterwards.
  std::string render() {
    write_sound("in.wav", {sine(4800, 220, 0.5)});
    playback().set_sound(folder / "in.wav");
    will_choose("out.wav");
    keys("Ctrl+R");
    return canvas().messages.message();
  }

  void expect_warning(const Patch& patch, const std::string& words) {
    open(patch);
    wait_until([&] { return shows(words); });
    EXPECT_HAS(render(), words);
  }
};

TEST_F(EditorWarnings, OfALinkThatDoesNothing) {
  expect_warning(patch_of("n: {type: compressor, link: true}", "in.left -> n -> out.left", "channels: stereo\n"),
                 "has no effect");
}

TEST_F(EditorWarnings, OfFeedbackThatAKnobCanTakePastUnity) {
  expect_warning(patch_of("d: {type: delay, time: 10}, g: {type: gain, gain: 0.5}", "in -> d -> out, d -> g -> d",
                          "expose: [{knob: g.gain, range: [0, 2]}]\n"),
                 "passes unity");
}

TEST_F(EditorWarnings, OfAKeyedPatchWithNoSidechain) {
  expect_warning(patch_of("key: {type: sidechain}", "key -> out"), "listens to a side-chain");
}

TEST_F(EditorWarnings, OfARenderThatBlowsUp) {
  open(one_node("type: formula, expr: 100000 * x"));
  EXPECT_HAS(render(), "blows up");
}

}  // namespace
}  // namespace patchfuse::test
