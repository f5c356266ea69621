#include <QAbstractSlider>
#include <QComboBox>
#include <QLabel>

#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

TEST_F(Editor, DialsSpanTheUsualRangeAndFieldsTheFullOne) {
  open(one_node("type: gain"));
  const auto gain = [this] { return face("n").settings.number("gain"); };
  drag(dial("n"), dial("n") + QPoint(0, 300));
  EXPECT_NEAR(db(gain()), -40, 0.05);
  click(header("n"));
  QCoreApplication::processEvents();
  QTest::keyClick(find<QAbstractSlider>("n.gain"), Qt::Key_End);
  EXPECT_NEAR(db(gain()), 12, 0.05);
  fill_in("n.gain", "-900x");
  EXPECT_EQ(gain(), -900);
  EXPECT_EQ(find<QAbstractSlider>("n.gain")->value(), 0);
}

TEST_F(Editor, ADragFromBeyondTheUsualRangeKeepsItsScale) {
  // From -40 to +60 dB, a share of the travel is that share of 100 dB, however many moves the drag takes.
  const auto dragged = [this](const std::string& gain, bool in_inspector) {
    open(one_node("type: gain, gain: " + gain));
    click(header("n"));
    QCoreApplication::processEvents();
    const QPoint from = in_inspector ? centre_of(find<QAbstractSlider>("n.gain")) : dial("n");
    drag(from, from + QPoint(0, 40));
    return db(face("n").settings.number("gain"));
  };
  for (const bool in_inspector : {false, true}) {
    const double share = -dragged("0 dB", in_inspector) / 52;
    EXPECT_GT(share, 0.05);
    EXPECT_NEAR(dragged("60 dB", in_inspector), 60 - 100 * share, 0.3);
  }
}

TEST_F(Editor, ANewConvolverNormalizesAndShowsWarningsAboutItsFile) {
  write_sound("wide.wav", {impulse(100), impulse(100, 50)});
  open(one_node("type: gain"));
  click(header("n"));
  keys("A");
  enter("convolver");
  EXPECT_HAS(document().yaml(), "normalize: true}");
  QCoreApplication::processEvents();
  fill_in("convolver.file", (folder / "wide.wav").string());
  settle();
  std::string shown;
  for (const QLabel* label : window->findChildren<QLabel*>())
    shown += label->isVisible() ? label->text().toStdString() : "";
  EXPECT_HAS(shown, "channels differ");

  window->workspace.arranging.retype("n", "convolver");
  EXPECT_EQ(face("n").settings.text("normalize"), "true");
  window->workspace.setting.set({"n", "trim"}, "yes");
  click(header("n"));
  QCoreApplication::processEvents();
  EXPECT_EQ(find<QComboBox>("n.trim")->currentText(), "true");
}

}  // namespace
}  // namespace patchfuse::test
