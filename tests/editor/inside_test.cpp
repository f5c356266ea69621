#include "editor/model/edits/exposed.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

const std::string inner_pedal = R"(patchfuse: 1
patches:
  pedal:
    nodes:
      push: {type: drive, amount: 2}
      level: {type: gain, gain: 0.5}
    wires: [in -> push -> level -> out]
    expose: [push.amount, level.gain]
wires: [in -> p -> out]
)";

class EditsInside : public Editor {
 protected:
  void open_with(const std::string& rest) { document().open(parse_patch(inner_pedal + rest)); }
  /// What the patch multiplies by.
  double factor() { return run(document().whole(), Samples(8, 1.0F), {.engine = Engine::reference}).back(); }
  bool take_off_the_panel(const Endpoint& knob) {
    return window->workspace.edit("Expose", [&](Patch& patch) { set_exposed(patch, knob, false); });
  }
};

TEST_F(EditsInside, AKnobTakenOffThePanelKeepsTheValueThatWasHeard) {
  open_with("nodes:\n  p: {type: patch, use: pedal, push_amount: 6}\n");
  ASSERT_NEAR(factor(), 3, 1e-6);
  document().go_inside("p");
  ASSERT_TRUE(take_off_the_panel({"push", "amount"}));
  EXPECT_NEAR(factor(), 3, 1e-6);
  EXPECT_EQ(document().whole().find("p")->find("push_amount"), nullptr);
}

TEST_F(EditsInside, AKnobThatAnOuterMacroTurnsStaysOnThePanel) {
  open_with("nodes:\n  p: {type: patch, use: pedal}\nmacros:\n  dirt: {value: 0.5, turns: {p.push_amount: [1, 16]}}\n");
  document().go_inside("p");
  EXPECT_NEAR(face("push").settings.number("amount"), 4, 1e-4);
  EXPECT_FALSE(take_off_the_panel({"push", "amount"}));
  EXPECT_HAS(canvas().messages.message(), "'dirt' turns this knob from outside");
  EXPECT_FALSE(document().modified());
}

TEST_F(EditsInside, AnOuterMacroGoesWithItsLastKnobAndTheEditorSaysSo) {
  open_with(
      "nodes:\n  p: {type: patch, use: pedal}\nmacros:\n  dirt: {turns: {p.push_amount: [1, 16]}}\n"
      "  loud: {turns: {p.level_gain: [1, 2]}}\n");
  document().go_inside("p");
  document().select({{"push"}});
  window->workspace.arranging.remove(Heal::yes);
  ASSERT_EQ(document().whole().macros.size(), 1U);
  EXPECT_EQ(document().whole().macros.front().name, "loud");
  EXPECT_HAS(canvas().messages.message(), "the macro 'dirt' on p.push_amount outside");
}

TEST_F(EditsInside, UngroupingWritesNoValueOnAKnobThatAMacroTurns) {
  open_with("nodes:\n  p: {type: patch, use: pedal}\nmacros:\n  bend: {value: 0.5, turns: {p.push_amount: [1, 16]}}\n");
  document().edit("", [](Patch& patch) { patch.patches.front().patch.find("push")->erase("amount"); });
  document().select({{"p"}});
  window->workspace.arranging.ungroup();
  EXPECT_EQ(document().patch().find("push")->find("amount"), nullptr);
  EXPECT_NE(macro_turning(document().patch(), {"push", "amount"}), nullptr);
  EXPECT_NEAR(factor(), 2, 1e-5);
}

TEST_F(EditsInside, LabelledKnobsComeFirstOnTheCard) {
  open_with("nodes:\n  p: {type: patch, use: pedal}\n");
  EXPECT_EQ(face("p").knobs.front()->name, "push_amount");
  open_with("nodes:\n  p: {type: patch, use: pedal}\nexpose:\n  - {knob: p.level_gain, label: Volume}\n");
  EXPECT_EQ(title_of(face("p"), *face("p").knobs.front()), "Volume");
}

TEST_F(EditsInside, ArrowsNudgeOnlyWithoutControl) {
  open(one_node("type: gain"));
  click(header("n"));
  const Box before = face("n").box;
  for (const char* key : {"Ctrl+Up", "Ctrl+Down", "Ctrl+Left", "Ctrl+Right", "Ctrl+Up"}) keys(key);
  EXPECT_EQ(document().undo_label(), "");
  keys("Down");
  EXPECT_EQ(face("n").box.y, before.y + 8);
}

TEST_F(EditsInside, ANewTypeKeepsTheValueThatTheNodeOutsideGives) {
  open_with("nodes:\n  p: {type: patch, use: pedal, push_amount: 6}\n");
  document().go_inside("p");
  window->workspace.arranging.retype("push", "gain");
  EXPECT_NEAR(factor(), 3, 1e-6);
  EXPECT_EQ(canvas().messages.message(), "");
}

}  // namespace
}  // namespace patchfuse::test
