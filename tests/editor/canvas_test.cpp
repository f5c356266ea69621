#include <QApplication>
#include <QClipboard>
#include <QMenu>
#include <QMimeData>
#include <random>

#include "editor/panels/catalogue.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

Patch chain() {
  return patch_of("a: {type: drive}, b: {type: knee_clip}, c: {type: gain}", "in -> a -> b -> c -> out");
}

TEST_F(Editor, AMultibandPatchBuiltFromEmptyRendersAsThePresetDoes) {
  const auto add = [&](const std::string& type, const std::string& name, Position place) {
    double_click(at(place));
    enter(type);
    keys("F2");
    enter(name);
  };
  keys("Ctrl+-");
  keys("Ctrl+-");
  keys("Ctrl+-");
  click(wire_into("out"));
  keys("Del");
  add("crossover", "split", {-150, -150});
  drag(output("in"), input("split"));
  add("gain", "output", {700, -150});
  fill_in("output.gain", "0.9x");
  add("mix", "mix", {880, -150});
  double y = -240;
  for (const auto& [band, drive, gain] :
       {std::array<std::string, 3>{"low", "3", "1.1"}, {"mid", "1", "1"}, {"high", "0.5", "1"}}) {
    add("drive", band + "_drive", {170, y});
    fill_in(band + "_drive.amount", drive + "x");
    add("tanh", band + "_clip", {350, y});
    add("gain", band + "_gain", {530, y});
    fill_in(band + "_gain.gain", gain + "x");
    drag(output("split", band), input(band + "_drive"));
    drag(output(band + "_drive"), input(band + "_clip"));
    drag(input(band + "_gain"), output(band + "_clip"));
    drag(output(band + "_gain"), header("output"));
    y += 200;
  }
  drag(output("output"), input("mix", "wet"));
  drag(output("split", "dry"), input("mix", "dry"));
  // The preset is older than what the editor suggests.
  window->workspace.setting.set({"split", "filter"}, "hann");
  for (const char* setting : {"oversample", "antialias"})
    window->workspace.setting.set_on_all({"low_clip", "mid_clip", "high_clip"}, setting, std::nullopt);
  drag(output("mix"), input("out"));
  keys("Esc");
  fill_in("normalize", "0.95");
  will_choose("built");
  keys("Ctrl+S");
  EXPECT_FALSE(window->isWindowModified());

  must(concat("for patch in built.yaml warm-bass; do patchfuse render $patch ", recording("loop_amen"),
              " --encoding float -o ${patch%.*}.wav; done"));
  EXPECT_GT(peak(sound("built.wav").audio[0]), 0.5);
  EXPECT_EQ(sound("built.wav").audio, sound("warm-bass.wav").audio);
}

TEST_F(Editor, ACrossoverGoesIntoANearbyWireWithAllItsBands) {
  double_click(wire_into("out") + QPoint(0, 15));
  enter("crossover");
  EXPECT_EQ(document().diagram().cables_into("out").size(), 3);
  EXPECT_EQ(face("crossover").box.y, face("in").box.y);
  window->workspace.setting.set({"crossover", "filter"}, "hann");
  const Samples x = noise(20000);
  EXPECT_LT(null_db(run(document().patch(), x), x), -120);
}

TEST_F(Editor, ALooseNodeKeepsOffTheWireAndIsMarkedUnheard) {
  double_click(wire_into("out"));
  enter("lfo");
  EXPECT_GT(face("lfo").box.y, face("in").output_at("out").y);
  EXPECT_FALSE(face("lfo").heard);
  EXPECT_TRUE(face("in").heard);
}

TEST_F(Editor, KnobsTooSmallToSeeDoNotTurn) {
  open(chain());
  canvas().viewport.zoom_by(0.2 / canvas().viewport.view().m11(), canvas().rect().center());
  const QPoint start = at({face("a").dial_box(0).centre().x, face("a").dial_box(0).bottom() - 1});
  const double top = face("a").box.y;
  drag(start, start - QPoint(0, 30));
  EXPECT_EQ(face("a").written.find("amount"), nullptr);
  EXPECT_LT(face("a").box.y, top);
}

TEST_F(Editor, SeededRandomGesturesAllUndoneRestoreTheSameYaml) {
  for (const unsigned seed : {1, 2, 3}) {
    open(load_patch(seed == 1 ? "warm-bass" : "dynamic-knee"));
    std::mt19937 random(seed);
    const auto any_node = [&] { return document().diagram().faces[random() % document().diagram().faces.size()]; };
    const auto any_point = [&] {
      const Face node = any_node();
      const std::array<Position, 4> places{
          node.box.centre(), node.input_at(node.ports.inputs.empty() ? "" : node.ports.inputs.back()),
          node.output_at(node.ports.outputs.empty() ? "" : node.ports.outputs[0]), node.dial_box(0).centre()};
      return at(places[random() % 4]);
    };
    Names history{document().yaml()};
    for (int step = 0; step < 80; ++step) {
      keys("F");
      const unsigned kind = random() % 12;
      if (kind >= 5) click(header(any_node().name()));
      if (kind < 5) {
        const QPoint from = any_point();
        drag(from, any_point());
        if (QApplication::activePopupWidget() != nullptr) enter("drive");
      } else if (kind < 10) {
        keys(std::array{"Del", "B", "Ctrl+D", "Ctrl+T", "Shift+Del"}[kind - 5]);
      } else {
        keys(kind == 10 || window->workspace.selected_nodes().size() != 1 ? "A" : "T");
        enter(std::array{"lfo", "crossover", "mix", "delay", "formula", "quad"}[random() % 6]);
      }
      if (document().yaml() != history.back()) history.push_back(document().yaml());
    }
    EXPECT_GT(history.size(), 30U);
    for (size_t step = history.size() - 1; step-- > 0;) {
      keys("Ctrl+Z");
      ASSERT_EQ(document().yaml(), history[step]) << seed;
    }
    EXPECT_FALSE(document().modified());
    for (size_t step = 1; step < history.size(); ++step) keys("Ctrl+Shift+Z");
    EXPECT_EQ(document().yaml(), history.back());
  }
}

TEST_F(Editor, ANodeDroppedOnAWireGoesIntoItInOneStep) {
  open(patch_of("a: {type: drive}, loose: {type: tanh_clip}", "in -> a -> out"));
  const std::string before = document().yaml();
  drag(header("loose"), wire_into("out"));
  EXPECT_EQ(wires(), (Names{"a>loose", "in>a", "loose>out"}));
  EXPECT_FALSE(face("loose").box.overlaps(face("a").box) || face("loose").box.overlaps(face("out").box));
  keys("Ctrl+Z");
  EXPECT_EQ(document().yaml(), before);
}

TEST_F(Editor, NodesComeFromThePaletteAndFromTyping) {
  QMimeData carried;
  carried.setData(node_type_mime, "drive");
  const QPoint place = wire_into("out");
  QDragEnterEvent entering(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
  QDragMoveEvent moving(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
  QDropEvent dropping(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
  for (QEvent* event : std::array<QEvent*, 3>{&entering, &moving, &dropping})
    QCoreApplication::sendEvent(window->windowHandle(), event);
  keys("Ctrl+K");
  enter("hard clip");
  double_click(wire_into("out"));
  enter("offset lopsided");
  EXPECT_EQ(wires(), (Names{"dc_block>out", "drive>hard_clip", "hard_clip>dc_block", "in>drive"}));
}

TEST_F(Editor, DeletingHealsTheChainUnlessShiftIsHeld) {
  open(chain());
  click(header("a"));
  click(header("b"), Qt::ShiftModifier);
  keys("Del");
  EXPECT_EQ(wires(), (Names{"c>out", "in>c"}));
  click(header("c"));
  keys("Shift+Del");
  EXPECT_EQ(wires(), Names{});
}

TEST_F(Editor, WiresAreReroutedRemovedAndLedToKnobs) {
  open(chain());
  drag(input("b"), input("c"));
  EXPECT_EQ(wires(), (Names{"a>c", "b>c", "c>out", "in>a"}));
  drag(output("in"), dial("b", 1));
  EXPECT_EQ(wires(), (Names{"a>c", "b>c", "c>out", "in>a", "in>b.knee"}));
  EXPECT_EQ(document().diagram().cables.back().tint, Tint::modulation);
  drag(input("b", "knee"), input("b", "knee") + QPoint(0, 120));
  EXPECT_EQ(wires(), (Names{"a>c", "b>c", "c>out", "in>a"}));
}

TEST_F(Editor, AWireThatIsNotAllowedSaysWhyWhileItIsDragged) {
  open(load_patch("warm-bass"));
  for (const auto& [target, reason] : {std::pair{input("low_drive"), "delay"}, {dial("split"), "lr4"}}) {
    const QPoint source = reason[0] == 'd' ? output("low_gain") : output("in");
    hold(source, target);
    EXPECT_HAS(canvas().overlay().refusal, reason);
    QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, target);
    EXPECT_FALSE(document().modified());
  }
}

TEST_F(Editor, AKnobTurnsInPlaceWithoutCompiling) {
  open(chain());
  const double compile_time = studio().live.build()->seconds;
  drag(dial("a"), dial("a") - QPoint(0, 40));
  settle();
  EXPECT_GT(face("a").settings.number("amount"), 2);
  EXPECT_EQ(studio().live.build()->seconds, compile_time);
  double_click(dial("a") + QPoint(0, 32));
  enter("6 dB");
  EXPECT_EQ(face("a").written.find("amount")->value, "6 dB");
  double_click(dial("a"));
  EXPECT_FALSE(document().modified());
  for (int step = 0; step < 3; ++step) keys("Ctrl+Z");
  EXPECT_EQ(document().undo_label(), "");
}

TEST_F(Editor, EscapeTakesBackADragAndShortcutsWaitForIt) {
  open(chain());
  hold(header("b"), header("b") + QPoint(30, 90));
  keys("Del");
  EXPECT_EQ(document().patch().nodes.size(), 3U);
  keys("Esc");
  QTest::mouseRelease(window->windowHandle(), Qt::LeftButton, {}, header("b"));
  EXPECT_FALSE(document().modified());
  EXPECT_EQ(document().undo_label(), "");
}

TEST_F(Editor, ANodeIsRetypedRenamedAndBypassedWithItsWiresKept) {
  open(chain());
  click(header("b"));
  keys("T");
  enter("root");
  double_click(header("b"));
  enter("a");
  EXPECT_HAS(canvas().messages.message(), "already a node called 'a'");
  double_click(header("b"));
  enter("fuzz");
  click(header("fuzz"));
  keys("B");
  EXPECT_HAS(document().yaml(), "fuzz: {type: root_clip, bypass: true}");
  EXPECT_EQ(wires(), (Names{"a>fuzz", "c>out", "fuzz>c", "in>a"}));
}

TEST_F(Editor, ARubberBandSelectionIsCopiedAndPastedAsYaml) {
  open(chain());
  drag(header("a") - QPoint(0, 60), header("b"));
  keys("Ctrl+C");
  EXPECT_HAS(QApplication::clipboard()->text().toStdString(), "a -> b");
  keys("Ctrl+V");
  EXPECT_EQ(document().selection().nodes, (NodeSet{"a_2", "b_2"}));
  EXPECT_TRUE(contains(wires(), "a_2>b_2"));
  const std::string before = document().yaml();
  QApplication::clipboard()->setText("nodes: [");
  keys("Ctrl+V");
  EXPECT_EQ(document().yaml(), before);
  EXPECT_NE(canvas().messages.message(), "");
}

TEST_F(Editor, TheViewZoomsAtThePointerPansAndFits) {
  open(chain());
  const QTransform fitted = canvas().viewport.view();
  const QPoint fixed = dial("c");
  const QPointF local = canvas().mapFrom(window.get(), fixed);
  QWheelEvent wheel(local, local, {}, {0, 360}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
  QCoreApplication::sendEvent(&canvas(), &wheel);
  EXPECT_GT(canvas().viewport.view().m11(), 1.4 * fitted.m11());
  EXPECT_LE((dial("c") - fixed).manhattanLength(), 2);
  const QPoint before = dial("c");
  drag(fixed, fixed + QPoint(-50, 20), Qt::MiddleButton);
  EXPECT_EQ(dial("c"), before + QPoint(-50, 20));
  keys("F");
  EXPECT_EQ(canvas().viewport.view(), fitted);
  EXPECT_FALSE(document().modified());
}

}  // namespace
}  // namespace patchfuse::test
