#include <QAbstractButton>
#include <QAbstractSlider>
#include <QContextMenuEvent>
#include <QMenu>

#include "editor/canvas/listening.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

TEST_F(Editor, ABandIsSoloedAndMutedOnItsCrossoverWithNoEdit) {
  open(load_patch("multiband-live"));
  const Audition& audition = studio().audition;
  const std::vector<BandButton> buttons = band_buttons(face("split"));
  ASSERT_EQ(buttons.size(), 6U);
  click(at(position_at(buttons[2].box.center())));
  EXPECT_TRUE(audition.is_soloed({"split", "mid"}));
  double_click(at(position_at(buttons[5].box.center())));
  EXPECT_FALSE(audition.is_muted({"split", "high"}));
  click(header("split"));
  QCoreApplication::processEvents();
  click(centre_of(find<QAbstractButton>("Mute low")));
  EXPECT_TRUE(audition.is_muted({"split", "low"}));
  EXPECT_EQ(document().undo_label(), "");
}

TEST_F(Editor, LListensToTheSelectedWireOrNodeAndStopsAgain) {
  open(patch_of("a: {type: drive}, b: {type: tanh_clip}", "in -> a -> b -> out"));
  click(wire_into("b"));
  keys("L");
  EXPECT_EQ(studio().audition.listened(), (Endpoint{"a", "out"}));
  click(header("b"));
  keys("L");
  EXPECT_EQ(studio().audition.listened(), (Endpoint{"b", "out"}));
  keys("L");
  EXPECT_FALSE(studio().audition.listened());
  EXPECT_FALSE(document().modified());
}

TEST_F(Editor, ReadingsAreDrawnOnTheirOwnKnobAndCurve) {
  open(load_patch("dynamic-knee"));
  const Face& clip = face("clip");
  const auto painted = [&](const Readings& readings, const Box& part) {
    QImage image(1400, 600, QImage::Format_RGB32);
    image.fill(Qt::black);
    QPainter painter(&image);
    paint_readings(painter, image.rect(), canvas().scene(), readings);
    painter.end();
    return image.copy(qt(part).toRect());
  };
  const auto swung_to = [](double now) { return Readings{.knobs = {{"clip.knee", {0.1, 0.9, now}}}}; };
  EXPECT_NE(painted(swung_to(0.2), clip.dial_box(1)), painted(swung_to(0.8), clip.dial_box(1)));
  EXPECT_EQ(painted(swung_to(0.2), clip.dial_box(0)), painted({}, clip.dial_box(0)));
  EXPECT_NE(painted({.taken_off = {{"clip", 3}}}, clip.box), painted({.taken_off = {{"clip", 8}}}, clip.box));
  EXPECT_NE(painted({.reductions = {{"clip", 3}}}, clip.box), painted({.reductions = {{"clip", 8}}}, clip.box));
}

TEST_F(Editor, AMacrosMenuOffersMidiAndForgetsItsController) {
  open(patch_of("a: {type: drive}", "in -> a -> out", "macros: {dirt: {turns: {a.amount: [1, 8]}}}\n"));
  window->workspace.midi.load({"1 21 dirt"});
  ASSERT_EQ(window->workspace.midi.controller_of({"dirt"}), "CC 21");
  QWidget* knob = find<QAbstractSlider>("dirt");
  QContextMenuEvent asking(QContextMenuEvent::Keyboard, {}, knob->mapToGlobal(QPoint()));
  QCoreApplication::sendEvent(knob, &asking);
  QMenu* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
  ASSERT_NE(menu, nullptr);
  const QList<QAction*> items = menu->actions();
  EXPECT_EQ(items.at(items.size() - 2)->text(), "MIDI Learn");
  EXPECT_EQ(items.back()->text(), "Forget CC 21");
  items.back()->trigger();
  menu->close();
  EXPECT_EQ(window->workspace.midi.controller_of({"dirt"}), "");
}

}  // namespace
}  // namespace patchfuse::test
