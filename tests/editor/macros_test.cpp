#include <QListWidget>
#include <QMenu>
#include <QScrollArea>
#include <QToolButton>

#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/panels/catalogue.hpp"
#include "editor/panels/dial.hpp"
#include "nodes/nodes.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

const char* const plain_pedal = R"(patchfuse: 1
nodes:
  push: {type: drive, amount: 3}
  clip: {type: tanh_clip}
  level: {type: gain, gain: -6 dB}
wires: [in -> push -> clip -> level -> out]
expose:
  - {knob: push.amount, label: Drive}
  - level.gain
)";

const char* const macro_pedal = R"(patchfuse: 1
nodes:
  push: {type: drive}
  clip: {type: tanh_clip}
  level: {type: gain}
wires: [in -> push -> clip -> level -> out]
macros:
  # The one knob.
  dirt:
    value: 50%
    turns:
      push.amount: [1, 16]  # Up.
      level.gain: [0 dB, -12 dB]
expose:
  - {knob: push.bias, label: Bias, range: [0, 0.5]}
)";

class Macros : public Editor {
 protected:
  const Patch& patch() { return document().patch(); }
  double value(const std::string& node, const std::string& knob) { return face(node).settings.number(knob); }

  void choose(QPoint knob, const std::string& text) {
    QTest::mouseClick(window->windowHandle(), Qt::RightButton, {}, knob);
    QMenu* menu = qobject_cast<QMenu*>(QApplication::activePopupWidget());
    ASSERT_NE(menu, nullptr);
    for (QAction* action : menu->actions()) {
      if (action->text() == qt(text))
        return QTest::mouseClick(menu, Qt::LeftButton, {}, menu->actionGeometry(action).center());
    }
    FAIL() << "no item " << text;
  }

  void press(const std::string& name) {
    QCoreApplication::processEvents();
    find<QScrollArea>()->ensureWidgetVisible(find<QAbstractButton>(name));
    click(centre_of(find<QAbstractButton>(name)));
    QTest::qWait(1);
  }

  void expect_undo_to(const std::string& bytes) {
    while (!document().undo_label().empty()) document().undo();
    EXPECT_EQ(document().yaml(), bytes);
  }
};

TEST_F(Macros, ARightClickMakesOneAndAddsToItWithoutMovingAKnob) {
  open(parse_patch(plain_pedal));
  const std::string before = document().yaml();
  choose(dial("push"), "Add to a New Macro");
  choose(dial("level"), "Add to 'Drive'");
  ASSERT_EQ(patch().macros.size(), 1);
  EXPECT_EQ(patch().macros[0].name, "drive");
  EXPECT_EQ(patch().macros[0].turns.size(), 2);
  EXPECT_TRUE(patch().expose->empty());
  EXPECT_NEAR(value("push", "amount"), 3, 1e-3);
  EXPECT_NEAR(value("level", "gain"), std::pow(10, -0.3), 1e-4);

  document().set_macro("drive", "100%");
  choose(dial("level"), "Take Out of 'Drive'");
  document().set_macro("drive", "0%");
  EXPECT_NEAR(value("push", "amount"), 0.1, 1e-4);
  EXPECT_NEAR(value("level", "gain"), std::pow(10, 0.6), 1e-3);
  expect_undo_to(before);
}

TEST(MacroEdits, EveryKnobJoinsAndLeavesWhereItStands) {
  for (const NodeType* type : node_types().types()) {
    Patch patch;
    patch.add("n", type->name);
    const Diagram plain(patch);
    for (const Parameter* knob : plain.find("n")->all_knobs()) {
      for (const char* share : {"", "0", "30%", "1"}) {
        SCOPED_TRACE(concat(type->name, ".", knob->name, " at ", share));
        const auto value = [&](const Patch& in) { return Diagram(in).find("n")->settings.number(knob->name); };
        const double tolerance = 2e-4 * std::max(std::abs(value(patch)), 1.0);
        Patch edited = patch;
        if (*share != 0) edited.macros.push_back({"m", "", share});
        if (*share != 0) add_to_macro(edited, {"n", knob->name}, "m");
        if (*share == 0) add_macro(edited, {"n", knob->name});
        ASSERT_NE(Diagram(edited).find_sweep({"n", knob->name}), nullptr);
        EXPECT_NEAR(value(edited), value(patch), tolerance);
        take_out_of_macro(edited, {"n", knob->name});
        EXPECT_NEAR(value(edited), value(patch), tolerance);
        EXPECT_TRUE(edited.macros.empty());
      }
    }
  }
}

TEST_F(Macros, AnEndFollowsThePointerRoundTheRingInOneStep) {
  open(parse_patch(macro_pedal));
  const std::string before = document().yaml();
  // The dial spans -40 to +12 dB over 270 degrees, so -14 dB is straight up.
  const QPointF centre = qt(face("level").dial_box(0).centre());
  const QPointF handle = centre + QLineF::fromPolar(17.5, 225 - 270.0 * 40 / 52).p2();
  drag(at(position_at(handle)), dial("level") - QPoint(0, 150));
  EXPECT_NEAR(20 * std::log10(face("level").find_sweep("gain")->from), -14, 0.11);
  EXPECT_EQ(patch().macros[0].turns[1].ends.to, "-12 dB");
  document().undo();
  EXPECT_EQ(document().yaml(), before);

  QTest::qWait(1);
  const QPoint middle = centre_of(find<Dial>("level.gain"));
  drag(middle + QLineF::fromPolar(17.5, 225 - 270.0 * 28 / 52).p2().toPoint(), middle + QPoint(-20, 100));
  EXPECT_EQ(patch().macros[0].turns[1].ends.to, "-40.0 dB");
  document().undo();
  EXPECT_EQ(document().yaml(), before);
}

TEST_F(Macros, ATurnIsOneSetAndMovesItsKnobs) {
  open(parse_patch(macro_pedal));
  const std::string before = document().yaml();
  EXPECT_EQ(shown_value(face("push"), *face("push").find_knob("amount")), "4");
  const double compiled_in = studio().live.build().value().seconds;
  std::vector<Change> changes;
  document().listen([&changes](Change change) { changes.push_back(change); });
  const QPoint macro = centre_of(find<Dial>("dirt"));
  EXPECT_LT(macro.y(), centre_of(find<Dial>("push.bias")).y());
  hold(macro, macro - QPoint(0, 75));
  EXPECT_EQ(changes, std::vector(4, Change::turned));
  ASSERT_EQ(document().turned().size(), 1);
  EXPECT_EQ(document().turned()[0].name, "dirt");
  EXPECT_EQ(document().turned()[0].value, 0.75F);
  QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, macro - QPoint(0, 75));
  settle();
  EXPECT_EQ(studio().live.build().value().seconds, compiled_in);
  EXPECT_NEAR(value("push", "amount"), 8, 1e-9);
  EXPECT_EQ(shown_value(face("level"), *face("level").find_knob("gain")), "-9.0 dB");

  document().set({"push", "amount"}, "2");
  EXPECT_EQ(patch().macros[0].value, "25%");
  expect_undo_to(before);
  window.reset();  // It must not outlive `changes`.
}

TEST_F(Macros, TheInspectorRenamesRelabelsAndRemovesOne) {
  open(parse_patch(macro_pedal));
  const std::string before = document().yaml();
  press("Edit dirt");
  fill_in("label", "Grit & <b>");
  fill_in("macro name", "a.b");
  EXPECT_HAS(canvas().messages.message(), "name");
  fill_in("macro name", "grit");
  fill_in("push.amount to", "4");
  fill_in("push.amount from", "loud");
  EXPECT_HAS(document().yaml(), "# The one knob.\n  grit:\n");
  EXPECT_HAS(document().yaml(), "push.amount: [1, 4]  # Up.");
  EXPECT_EQ(patch().macros[0].label, "Grit & <b>");
  press("Remove the Macro");
  EXPECT_TRUE(patch().macros.empty());
  EXPECT_EQ(patch().find("push")->find("amount")->value, "2");
  EXPECT_EQ(patch().find("level")->find("gain")->value, "-6 dB");
  expect_undo_to(before);
}

TEST_F(Macros, EditsOfNodesKeepThemAndTheLabelsSound) {
  open(parse_patch(macro_pedal));
  const std::string before = document().yaml();
  Workspace& workspace = window->workspace;
  workspace.arranging.rename("push", "shove");
  EXPECT_HAS(document().yaml(), "shove.amount: [1, 16]  # Up.");
  EXPECT_HAS(document().yaml(), "{knob: shove.bias, symbol: push_bias, label: Bias, range: [0, 0.5]}");
  workspace.adding.duplicate();
  EXPECT_HAS(document().yaml(), "shove_2.amount: [1, 16]");
  workspace.arranging.remove(Heal::yes);

  const std::string copied = copy_nodes(patch(), {"shove"});
  document().set_macro("dirt", "0");
  workspace.adding.paste(copied, {0, 300});
  EXPECT_EQ(patch().macros.size(), 2);
  EXPECT_NEAR(value("shove_2", "amount"), 4, 1e-9);
  workspace.arranging.remove(Heal::yes);
  EXPECT_EQ(patch().macros.size(), 1);

  workspace.arranging.retype("shove", "dc_block");
  EXPECT_EQ(patch().macros[0].turns.size(), 1);
  EXPECT_TRUE(patch().controls.empty());
  EXPECT_FALSE(has_errors(check(patch())));
  document().select({{"level"}});
  workspace.arranging.remove(Heal::yes);
  EXPECT_TRUE(patch().macros.empty());
  expect_undo_to(before);
}

TEST_F(Macros, ThePanelTakesLabelsRangesAndDetails) {
  open(parse_patch(plain_pedal));
  const std::string before = document().yaml();
  press("Edit level.gain");
  fill_in("label", "Level");
  fill_in("level.gain from", "-9 dB");
  fill_in("level.gain to", "-20 dB");
  EXPECT_HAS(canvas().messages.message(), "must rise");
  fill_in("level.gain to", "0 dB");
  EXPECT_HAS(document().yaml(), "{knob: level.gain, label: Level, range: [-9 dB, 0 dB]}");
  EXPECT_TRUE(std::ranges::any_of(window->findChildren<QLabel*>(),
                                  [](const QLabel* label) { return label->isVisible() && label->text() == "Level"; }));
  find<Dial>("level.gain")->triggerAction(QAbstractSlider::SliderToMinimum);
  EXPECT_EQ(patch().find("level")->find("gain")->value, "-9.0 dB");

  fill_in("author", "A. Player");
  fill_in("version", "1.2.0");
  fill_in("tags", "guitar,, live , guitar");
  EXPECT_HAS(document().yaml(), "author: A. Player\nversion: 1.2.0\ntags: [guitar, live]\n");
  expect_undo_to(before);
}

TEST_F(Macros, WhatTheEditorPlaysIsWhatTheFileGives) {
  open(one_node("type: knee_clip, form: asymmetric, threshold: 0.3"));
  const Samples input = noise(2000, 1);
  const Samples before = run(patch(), input);
  window->workspace.edit("", [](Patch& patch) { add_macro(patch, {"n", "threshold"}); });
  EXPECT_LT(null_db(run(patch(), input), before), -70);

  // The twin is left with no value of its own.
  document().set({"n", "threshold_neg"}, std::nullopt);
  Processor playing = compile(patch(), {.channels = 1});
  document().set_macro("macro_1", "90%");
  playing.set("macro_1", 0.9F);
  playing.set("n.threshold_neg", static_cast<float>(value("n", "threshold_neg")));
  playing.reset();
  const Samples turned = run(patch(), input);
  EXPECT_GT(null_db(turned, before), -20);
  EXPECT_LT(null_db(process_aligned(playing, {input}).front(), turned), -100);
  window->workspace.edit("", [](Patch& patch) { remove_macro(patch, "macro_1"); });
  EXPECT_LT(null_db(run(patch(), input), turned), -70);
}

TEST_F(Macros, APatchNodesKnobsGoByTheirLabels) {
  write("inner.yaml", plain_pedal);
  write("outer.yaml", to_yaml(Patch{.nodes = {{"pedal", "patch", {{"use", "inner.yaml"}}}},
                                    .wires = {{{"in"}, {"pedal"}}, {{"pedal"}, {"out"}}}}));
  window->files.open(folder / "outer.yaml");
  document().select({{"pedal"}});
  QCoreApplication::processEvents();
  EXPECT_EQ(find<QWidget>("pedal.push_amount")->findChild<QLabel*>()->text(), "Drive");
  choose(dial("pedal"), "Add to a New Macro");
  ASSERT_EQ(patch().macros.size(), 1);
  EXPECT_EQ(patch().macros[0].label, "Drive");
  const Samples input = noise(2000);
  EXPECT_LT(null_db(run(patch(), input), run(parse_patch(plain_pedal), input)), -70);
}

TEST_F(Macros, AListGroupsAndSearchesByTags) {
  const Catalogue catalogue(
      {{"a", "A", "", {}, {"bass", "live"}}, {"b", "B", "", {}, {"bass"}}, {"c", "C", "", {}, {"drums", "live"}}}, "",
      Catalogue::Clicks::one, [](const Entry&) {});
  const auto rows = [&] {
    Names keys;
    for (const QListWidgetItem* item : catalogue.findChild<QListWidget*>()->findItems("", Qt::MatchContains))
      keys.push_back(item->flags() == Qt::NoItemFlags ? "heading" : item->text().toStdString());
    return keys;
  };
  EXPECT_EQ(rows(), (Names{"heading", "a", "b", "heading", "c"}));
  catalogue.findChild<QLineEdit*>()->setText("Live");
  EXPECT_EQ(rows(), (Names{"a", "c"}));
}

TEST_F(Macros, WhatIsTypedAfterThePencilIsTheLabel) {
  open(parse_patch(macro_pedal));
  press("Edit dirt");
  enter("Dirt");
  EXPECT_EQ(patch().macros[0].label, "Dirt");
  open(parse_patch(plain_pedal));
  press("Edit push.amount");
  enter("Push");
  EXPECT_EQ(patch().find_control({"push", "amount"})->label, "Push");
}

}  // namespace
}  // namespace patchfuse::test
