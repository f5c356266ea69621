#include <QPlainTextEdit>

#include "tests/editor/driver.hpp"
#include "tests/support/allocations.hpp"

namespace patchfuse::test {
namespace {

Patch chain_of(int count) {
  Patch patch;
  for (int i = 0; i < count; ++i) {
    patch.add(concat("n", i), "drive").set("amount", 1);
    patch.connect(concat(i == 0 ? "in" : concat("n", i - 1), " -> n", i, i + 1 == count ? " -> out" : ""));
  }
  return patch;
}

// A copy of the patch, or its text, would take an allocation or more for each node.
TEST_F(Editor, AKnobsMoveCostsNoMoreInALargePatch) {
  const auto allocations_of_a_move = [&](int nodes) {
    open(chain_of(nodes));
    document().select({{"n1"}});
    document().begin_gesture();
    document().set({"n1", "amount"}, "2");
    settle();
    const size_t before = allocations();
    document().set({"n1", "amount"}, "3");
    const size_t made = allocations() - before;
    document().end_gesture();
    EXPECT_EQ(face("n1").settings.number("amount"), 3);
    return made;
  };
  const size_t small = allocations_of_a_move(3);
  EXPECT_LE(allocations_of_a_move(200), small);
}

TEST_F(Editor, ATurnIsOneStepAndIsMarkedAndRecoveredWhileItLasts) {
  open(one_node("type: drive, bias: 0.1"));
  const std::string before = document().yaml();
  const double distortion = studio().analyst.analysis()->harmonics.thd_db;
  hold(dial("n"), dial("n") - QPoint(0, 30));
  const std::string during = document().yaml();
  EXPECT_HAS(during, "amount: ");
  EXPECT_TRUE(window->isWindowModified());
  settle();
  EXPECT_NE(studio().analyst.analysis()->harmonics.thd_db, distortion);
  keys("Escape");
  QTest::mouseRelease(window->windowHandle(), Qt::LeftButton);
  settle();
  EXPECT_EQ(document().yaml(), before);
  EXPECT_EQ(studio().analyst.analysis()->harmonics.thd_db, distortion);
  EXPECT_FALSE(window->isWindowModified());

  drag(dial("n"), dial("n") - QPoint(0, 30));
  keys("Ctrl+Z");
  EXPECT_EQ(document().yaml(), before);
  EXPECT_FALSE(window->isWindowModified());
  keys("Ctrl+Shift+Z");
  EXPECT_EQ(document().yaml(), during);

  document().begin_gesture();
  document().set({"n", "amount"}, "77");
  window->files.poll();
  restart();
  will_press("Restore");
  window->files.offer_recovery();
  EXPECT_EQ(face("n").settings.number("amount"), 77);
}

TEST_F(Editor, AKnobThatComesBackLeavesNoStepAndKeepsRedo) {
  open(one_node("type: drive, amount: 2"));
  document().set({"n", "bias"}, "0.5");
  document().undo();
  document().begin_gesture();
  for (const char* value : {"3", "2"}) document().set({"n", "amount"}, value);
  document().end_gesture();
  EXPECT_FALSE(window->isWindowModified());
  EXPECT_EQ(document().undo_label(), "");
  EXPECT_EQ(document().redo_label(), "Set bias");
}

TEST_F(Editor, AKnobTakesItsTwinAlongUnlessThatHasAValue) {
  open(one_node("type: knee_clip, form: asymmetric"));
  const auto moved_by = [&](const std::string& knob, const std::string& value) {
    document().set({"n", knob}, value);
    Names moved;
    for (const KnobValue& turned : document().turned()) moved.push_back(concat(turned.name, "=", turned.value));
    return moved;
  };
  EXPECT_EQ(moved_by("threshold", "0.25"), (Names{"n.threshold=0.25", "n.threshold_neg=0.25"}));
  EXPECT_EQ(moved_by("threshold_neg", "0.75"), Names{"n.threshold_neg=0.75"});
  EXPECT_EQ(moved_by("threshold", "0.125"), Names{"n.threshold=0.125"});
}

TEST_F(Editor, TurningAKnobThatHadABadValueMendsThePatchAtOnce) {
  Patch patch = one_node("type: drive");
  patch.nodes[0].set("amount", "loud");
  open(patch);
  ASSERT_TRUE(has_errors(studio().analyst.diagnostics()));
  const double last_build = studio().live.build() ? studio().live.build()->seconds : 0;
  hold(dial("n"), dial("n") - QPoint(0, 30));
  settle();
  EXPECT_FALSE(has_errors(studio().analyst.diagnostics()));
  EXPECT_NE(studio().live.build().value().seconds, last_build);
  QTest::mouseRelease(window->windowHandle(), Qt::LeftButton);
}

TEST_F(Editor, TheExportedCodeHasAKnobsNewValue) {
  open(one_node("type: drive"));
  keys("Ctrl+3");
  document().set({"n", "amount"}, "123.5");
  wait_until([&] { return find<QPlainTextEdit>("C++")->toPlainText().contains("123.5"); });
}

}  // namespace
}  // namespace patchfuse::test
