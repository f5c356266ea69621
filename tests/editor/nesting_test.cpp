#include <QAction>
#include <QMimeData>
#include <QToolButton>

#include "editor/canvas/breadcrumb.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/panels/catalogue.hpp"
#include "host/library.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorNesting : public Editor {
 protected:
  void drop(const QMimeData& carried, QPoint place) {
    QDragEnterEvent entering(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDragMoveEvent moving(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDropEvent dropping(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    for (QEvent* event : std::array<QEvent*, 3>{&entering, &moving, &dropping})
      QCoreApplication::sendEvent(window->windowHandle(), event);
    settle();
  }
  void drop_use(const char* use, QPoint place) {
    QMimeData carried;
    carried.setData(patch_use_mime, use);
    drop(carried, place);
  }
  void drop_file(const std::string& name, QPoint place) {
    QMimeData carried;
    carried.setUrls({QUrl::fromLocalFile(qt((folder / name).string()))});
    drop(carried, place);
  }
  void go_inside(const std::string& node) {
    double_click(header(node));
    QCoreApplication::processEvents();
    settle();
  }
  void write_gain(const std::string& name, const std::string& gain) {
    write(name, concat("patchfuse: 1\nnodes: {g: {type: gain, gain: ", gain, "}}\nwires: [in -> g -> out]\n"));
  }
  void open_text(const std::string& text) {
    write("mine.yaml", "patchfuse: 1\n" + text);
    open(read_for_editing(folder / "mine.yaml"));
  }
  /// Of the whole patch, as the plots have it.
  double gain() {
    settle();
    const Analysis& analysis = *studio().analyst.analysis();
    return peak(analysis.processed.samples) / peak(analysis.original->trace.samples);
  }
};

TEST_F(EditorNesting, GroupsAreEnteredEditedAndLeftWhileTheWholeIsHeard) {
  open(patch_of("a: {type: gain, gain: 2}, b: {type: gain}, c: {type: gain, gain: 3}", "in -> a -> b -> c -> out"));
  const std::string flat = document().yaml();
  click(header("a"));
  click(header("b"), Qt::ShiftModifier);
  keys("Ctrl+G");
  EXPECT_EQ(wires(), (Names{"c>out", "group>c", "in>group"}));
  go_inside("group");
  EXPECT_EQ(wires(), (Names{"a>b", "b>out", "in>a"}));
  window->workspace.setting.set({"b", "gain"}, "0.25");
  EXPECT_NEAR(gain(), 1.5, 1e-5);

  click(centre_of(find<QToolButton>(title_of(document().whole()))));
  EXPECT_EQ(document().selection().nodes, NodeSet{"group"});
  EXPECT_THROW(find<Breadcrumb>(), std::runtime_error);
  keys("Ctrl+Z");
  EXPECT_EQ(document().trail(), Trail{"group"});
  EXPECT_NEAR(gain(), 6, 1e-5);
  keys("Escape");
  EXPECT_EQ(document().trail(), Trail{});
  keys("Ctrl+Shift+G");
  EXPECT_EQ(wires(), (Names{"a>b", "b>c", "c>out", "in>a"}));
  keys("Ctrl+Z");
  keys("Ctrl+Z");
  EXPECT_EQ(document().yaml(), flat);
}

TEST_F(EditorNesting, PresetsFilesAndOwnPatchesAreDroppedOntoWires) {
  write_gain("double.yaml", "2");
  open_text("patches: {half: {nodes: {g: {type: gain, gain: 0.5}}, wires: [in -> g -> out]}}\nwires: [in -> out]");
  drop_file("double.yaml", wire_into("out"));
  EXPECT_EQ(use_of(face("double").written), "double.yaml");
  EXPECT_NEAR(gain(), 2, 1e-5);
  drop_use("half", wire_into("out"));
  drop_use("diode-pedal", wire_into("out"));
  EXPECT_EQ(wires(), (Names{"diode_pedal>out", "double>half", "half>diode_pedal", "in>double"}));
  EXPECT_FALSE(has_errors(studio().analyst.diagnostics()));

  const std::string before = document().yaml();
  drop_file("mine.yaml", wire_into("out"));
  EXPECT_HAS(canvas().messages.message(), "inside itself");
  go_inside("half");
  drop_use("half", wire_into("out"));
  EXPECT_HAS(canvas().messages.message(), "inside itself");
  write("bad.yaml", "{{{");
  drop_file("bad.yaml", wire_into("out"));
  EXPECT_HAS(canvas().messages.message(), "bad.yaml");
  EXPECT_EQ(document().yaml(), before);
}

TEST_F(EditorNesting, AnEditInsideAnotherFileOffersACopy) {
  write_gain("double.yaml", "2");
  const std::string theirs = text("double.yaml");
  open_text("nodes: {p: {type: patch, use: double.yaml}}\nwires: [in -> p -> out]");
  go_inside("p");
  for (const char* answer : {"Cancel", "Edit a Copy"}) {
    EXPECT_FALSE(document().modified());
    will_press(answer);
    question.clear();
    window->workspace.setting.set({"g", "gain"}, "3");
    wait_until([this] { return !question.empty() && QApplication::activeModalWidget() == nullptr; });
    EXPECT_HAS(question, "double.yaml");
  }
  EXPECT_NEAR(gain(), 3, 1e-5);
  keys("Ctrl+S");
  EXPECT_EQ(text("double.yaml"), theirs);
  must("rm double.yaml");
  EXPECT_EQ(run(load_patch(folder / "mine.yaml"), {0.25}), Samples{0.75});
}

TEST_F(EditorNesting, AnErrorShowsOnEachNodeThatLeadsToIt) {
  open_text(
      "patches:\n  deep: {nodes: {g: {type: gain, gain: loud}}, wires: [in -> g -> out]}\n"
      "  outer: {nodes: {d: {type: patch, use: deep}}, wires: [in -> d -> out]}\n"
      "nodes: {o: {type: patch, use: outer}}\nwires: [in -> o -> out]");
  for (const std::string node : {"o", "d", "g"}) {
    ASSERT_TRUE(has_errors(studio().analyst.diagnostics())) << node;
    EXPECT_EQ(studio().analyst.diagnostics().front().node, node);
    EXPECT_HAS(studio().analyst.diagnostics().front().message, "loud");
    if (node != "g") go_inside(node);
  }
}

TEST_F(EditorNesting, UsedFilesAreReloadedHoweverTheyAreReplaced) {
  write_sound("cab.wav", {impulse(8)});
  write("cab.yaml", "patchfuse: 1\nnodes: {c: {type: convolver, file: cab.wav}}\nwires: [in -> c -> out]\n");
  write_gain("level.yaml", "2");
  open_text(
      "nodes: {a: {type: patch, use: level.yaml}, b: {type: patch, use: cab.yaml}}\nwires: [in -> a -> b -> out]");
  const double unit = gain() / 2;
  const auto gain_after = [&](const std::string& command) {
    must(command);
    window->files.poll();
    return gain() / unit;
  };
  write_gain("level.yaml", "3");
  EXPECT_NEAR(gain_after("true"), 3, 1e-3);
  write_gain("new.yaml", "4");
  EXPECT_NEAR(gain_after("touch -r level.yaml new.yaml && mv new.yaml level.yaml"), 4, 1e-3);
  write_sound("new.wav", {impulse(8, 0, 0.5)});
  EXPECT_NEAR(gain_after("mv new.wav cab.wav"), 2, 1e-3);
  gain_after("mv level.yaml away.yaml");
  EXPECT_TRUE(has_errors(studio().analyst.diagnostics()));
  gain_after("mv away.yaml level.yaml");
  EXPECT_FALSE(has_errors(studio().analyst.diagnostics()));
  EXPECT_FALSE(document().modified());
}

TEST_F(EditorNesting, SavedAndPackedPatchesWorkElsewhere) {
  must("mkdir -p old/parts old/songs");
  write_gain("old/parts/double.yaml", "2");
  open(read_for_editing("amp-and-cabinet"));
  drop_file("old/parts/double.yaml", wire_into("out"));
  const Samples expected = run(document().whole(), noise(2000));
  will_choose("old/songs/amp.yaml");
  keys("Ctrl+S");
  EXPECT_HAS(text("old/songs/amp.yaml"), "use: \"../parts/double.yaml");
  EXPECT_HAS(text("old/songs/amp.yaml"), "preset:cabinet.wav");

  go_inside("double");
  will_choose(".");
  for (QAction* action : window->findChildren<QAction*>()) {
    if (action->text() == "Pac&k…") action->trigger();
  }
  EXPECT_HAS(canvas().messages.message(), "Packed 3 files");
  must("mv old new");
  EXPECT_EQ(run(load_patch(folder / "new/songs/amp.yaml"), noise(2000)), expected);
  must("rm -r new");
  EXPECT_EQ(run(load_patch(folder / "amp/amp.yaml"), noise(2000)), expected);
}

}  // namespace
}  // namespace patchfuse::test
