// Drawing a curve, converting a clipper to one, and the Quality choice.
#include <QPushButton>
#include <QScreen>
#include <random>

#include "core/types/points.hpp"
#include "editor/panels/quality_menu.hpp"
#include "editor/plots/curve_pen.hpp"
#include "nodes/nodes.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorDrawing : public Editor {
 protected:
  void start() {
    open(one_node("type: curve, shape: straight, points: [[0, 0], [1, 1]]"));
    click(header("n"));
  }
  QPoint on_plot(double x, double y) {
    CurvePen* pen = find<CurvePen>();
    return pen->mapTo(window.get(), pen->axes().at(x, y).toPoint());
  }
  float heard_for(float x) { return run(document().patch(), {x}, {.engine = Engine::reference})[0]; }
  size_t points() { return face("n").settings.entry("points").points.size(); }

  /// Opens the inspector's menu, and waits for its figures.
  QMenu& quality_menu() {
    QMenu& menu = *find<QPushButton>("quality")->menu();
    menu.popup({});
    wait_until([&] { return menu.actions()[4]->text().contains("CPU"); });
    menu.hide();
    return menu;
  }
};

TEST_F(EditorDrawing, AddsDragsAndRemovesPointsOneStepEach) {
  start();
  const std::string before = document().yaml();
  drag(on_plot(0.3, 0.5), on_plot(0.5, 0.9));
  EXPECT_EQ(points(), 3U);
  EXPECT_NEAR(heard_for(0.5), 0.9, 0.04);
  drag(on_plot(-0.5, -0.9), on_plot(-1.4, -0.2));  // Its mirror image, which stops at the neighbour.
  EXPECT_NEAR(heard_for(0.9999F), 0.2, 0.04);
  EXPECT_EQ(heard_for(1), 1);
  drag(on_plot(0, 0), on_plot(0.1, 1));
  EXPECT_EQ(heard_for(0), 0);
  double_click(on_plot(1, heard_for(0.9999F)));
  EXPECT_EQ(points(), 2U);
  for (int step = 0; step < 3; ++step) document().undo();
  EXPECT_EQ(document().yaml(), before);
}

TEST(Drawing, StaysAValidListThroughAnyEdits) {
  std::mt19937 random(1);
  const auto anywhere = [&] { return CurvePoint{(random() % 9) / 4.0 - 1, (random() % 9) / 4.0 - 1}; };
  Drawing drawing({{0, 0}, {1, 1}});
  int refusals = 0;
  for (int step = 0; step < 5000; ++step) {
    const bool mirrored = drawing.is_mirrored();
    const size_t index = random() % drawing.shown().size();
    const unsigned kind = random() % 20;
    try {
      if (kind == 0) {
        drawing.set_mirrored(!mirrored);
      } else if (kind < 7) {
        const size_t added = drawing.add(anywhere());
        ASSERT_LT(added, drawing.shown().size());
      } else {
        kind < 13 ? drawing.remove(index) : drawing.move(index, anywhere());
      }
      ASSERT_EQ(drawing.is_mirrored(), mirrored != (kind == 0));
    } catch (const Error&) {
      ++refusals;
    }
    ASSERT_EQ(parse_points(drawing.text()).complaint, "") << drawing.text();
  }
  EXPECT_LT(refusals, 1000);
}

TEST(Drawing, EveryCurveConvertsWithItsShape) {
  Names nodes{"type: hard_clip, sat: 0.3, form: asymmetric, sat_neg: 0.8", "type: log_clip, sat: 0.01, dist: 300",
              "type: formula, expr: 'tanh(4*x + 0.5)'", "type: rectifier, mode: half"};
  for (const NodeType* type : node_types().types()) {
    if (type->category == Category::clipper) nodes.push_back("type: " + type->name);
  }
  for (const std::string& fields : nodes) {
    Commands commands;
    std::string said;
    commands.on_message = [&](const std::string& message, Mood) { said = message; };
    commands.document.open(one_node(fields));
    commands.arranging.retype("n", "curve");
    EXPECT_EQ(said.empty(), fields != "type: sine_fold") << fields << ": " << said;
    for (const double amplitude : {0.2, 2.0, said.empty() ? 200.0 : 10.0}) {
      const Samples tone = sine(480, 100, amplitude);
      const CompileOptions options{.engine = Engine::reference};
      EXPECT_LT(null_db(run(commands.document.patch(), tone, options), run(one_node(fields), tone, options)), -45)
          << fields << " of " << amplitude;
    }
    if (fields == "type: hard_clip") {
      EXPECT_EQ(commands.document.patch().find("n")->find("points")->value, "[[0, 0], [1, 1]]");
    }
  }
}

TEST_F(EditorDrawing, QualityShowsItsFiguresAndSetsASelectionOrThePatch) {
  open(patch_of("g: {type: gain, gain: 4}, a: {type: hard_clip}, last: {type: hard_clip, sat: 2, oversample: 1}",
                "in -> g -> a -> last -> out"));
  EXPECT_EQ(find<QPushButton>("quality")->text(), "Raw");
  const QList<QAction*> rows = quality_menu().actions();
  EXPECT_HAS(rows[0]->text().toStdString(), "-21 dB");
  EXPECT_HAS(rows[3]->text().toStdString(), "-87 dB");
  EXPECT_HAS(rows[3]->text().toStdString(), "1.7 ms");
  rows[3]->trigger();
  EXPECT_HAS(document().yaml(), "a: {type: hard_clip, oversample: 4, antialias: true}");
  EXPECT_HAS(document().yaml(), "last: {type: hard_clip, sat: 2, oversample: 1}");
  EXPECT_EQ(find<QPushButton>("quality")->text(), "High");
  document().select({{"a", "g", "last"}});
  EXPECT_EQ(find<QPushButton>("quality")->text(), "Custom");
  rows[1]->trigger();
  EXPECT_HAS(document().yaml(), "last: {type: hard_clip, sat: 2, antialias: true}");
  EXPECT_HAS(document().yaml(), "g: {type: gain, gain: 4}");
}

TEST_F(EditorDrawing, TheQualityMenuStaysOnTheScreenAndOffersOnlyWhatApplies) {
  open(one_node("type: diode_clipper"));
  QMenu& menu = *find<QPushButton>("quality")->menu();
  const QRect screen = window->screen()->geometry();
  menu.popup(screen.topRight());
  wait_until([&] { return menu.actions()[4]->text().contains("CPU"); });
  EXPECT_TRUE(screen.contains(menu.geometry()));
  EXPECT_FALSE(menu.actions()[1]->isVisible());
  EXPECT_FALSE(menu.actions()[3]->text().contains("antialias"));
  menu.hide();
  window->workspace.arranging.retype("n", "tanh_clip");
  EXPECT_TRUE(quality_menu().actions()[1]->isVisible());
  EXPECT_TRUE(menu.actions()[3]->text().contains("antialias"));
}

TEST(Quality, LeavesEveryPresetAndFeedbackWithoutNewFaults) {
  std::vector<Patch> patches{
      patch_of("n: {type: tanh_clip}, d: {type: delay, oversample: 2}", "in -> n -> d -> n -> out")};
  for (const std::string& name : preset_names()) patches.push_back(load_patch(name));
  for (Patch& patch : patches) {
    const size_t warnings = check(patch).size();
    const NodeSet nodes = nodes_with_quality(Diagram(patch), {});
    set_quality(patch, nodes, qualities[3]);
    EXPECT_EQ(check(patch).size(), warnings) << patch.name;
    EXPECT_TRUE(nodes.empty() || quality_of(Diagram(patch), nodes) == &qualities[3]) << patch.name;
  }
}

}  // namespace
}  // namespace patchfuse::test
