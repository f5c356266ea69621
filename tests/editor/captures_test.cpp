#include "tests/support/captures.hpp"

#include <QFileDialog>
#include <QSettings>
#include <QToolButton>

#include "editor/model/edits/quality.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorCaptures : public Editor {
 protected:
  void write_gain(const std::string& name, double decibels) {
    Json capture = RandomCaptures().linear(1);
    capture["weights"] = {std::pow(10, decibels / 20), 0};
    capture["metadata"] = {{"name", "<b>" + name},
                           {"modeled_by", "A maker"},
                           {"gear_make", "Some"},
                           {"gear_model", "Amp"},
                           {"loudness", decibels - 18}};
    write(name, capture.dump());
  }

  /// It gives the file that the node then has.
  std::string step(const std::string& node, const std::string& way) {
    find<QToolButton>(concat("The ", way, " file in this folder"))->click();
    settle();
    EXPECT_NEAR(studio().analyst.analysis()->response.at(100), 0, 0.05);
    return std::filesystem::path(face(node).settings.text("file")).filename();
  }
};

TEST_F(EditorCaptures, ADroppedOneShowsItsCreditsAndStepsThroughItsFolderEquallyLoud) {
  write_gain("gain 2.nam", -20);
  write_gain("Gain 10.NAM", 12);
  write_gain("clean.nam", 3);
  write("._clean.nam", "not a capture");
  write("gain 3.txt", "");
  open(patch_of("", "in -> out"));
  drop_file("gain 2.nam", wire_into("out"));
  settle();
  EXPECT_EQ(wires(), (Names{"capture>out", "in>capture"}));
  EXPECT_TRUE(shows("Name:  <b>gain 2.nam\nMaker:  A maker\nGear:  Some Amp"));
  EXPECT_EQ(step("capture", "next"), "Gain 10.NAM");
  EXPECT_TRUE(shows("<b>Gain 10.NAM"));
  EXPECT_EQ(step("capture", "next"), "clean.nam");
  EXPECT_EQ(step("capture", "previous"), "Gain 10.NAM");
}

TEST_F(EditorCaptures, TheTrimEvensOutWhatTheirStatedLoudnessDoesNot) {
  write_gain("a.nam", 0);
  Json understated = Json::parse(text("a.nam"));
  understated["weights"][0] = 4;
  write("b.nam", understated.dump());
  open(one_node("type: capture, file: " + (folder / "a.nam").string()));
  studio().set_trimming(true);
  document().select({{"n"}});
  settle();
  find<QToolButton>("The next file in this folder")->click();
  settle();
  EXPECT_NEAR(studio().trim().gain(), 0.25, 0.001);
}

TEST_F(EditorCaptures, QualityAndRetypingLeaveOneAtItsOwnRate) {
  write_gain("a.nam", 0);
  open(patch_of("c: {type: tanh_clip, oversample: 2}, n: {type: capture, file: " + (folder / "a.nam").string() + "}",
                "in -> c -> n -> out"));
  EXPECT_EQ(nodes_with_quality(document().diagram(), {}), NodeSet{"c"});
  window->workspace.arranging.retype("c", "capture");
  EXPECT_EQ(face("c").written.find("oversample"), nullptr);
  QCoreApplication::processEvents();
  EXPECT_TRUE(shows("bypass"));
  EXPECT_FALSE(shows("oversample"));
}

TEST_F(EditorCaptures, AConvolverStepsThroughResponsesAndLevelsThemInOneUndoStep) {
  write_sound("a.wav", {impulse(64, 0, 0.5)});
  write_sound("b.wav", {impulse(64, 0, 0.01)});
  open(one_node("type: convolver, file: " + (folder / "a.wav").string()));
  document().select({{"n"}});
  settle();
  const std::string before = to_yaml(document().patch());
  EXPECT_EQ(step("n", "next"), "b.wav");
  keys("Ctrl+Z");
  EXPECT_EQ(to_yaml(document().patch()), before);
}

TEST_F(EditorCaptures, TheArrowsStayUnderThePointerPastAFileThatCannotBePlayed) {
  write("a.nam", "not a capture");
  write_gain("b.nam", 0);
  write("c.nam", concat(R"({"version": "0.5.0", "architecture": ")", std::string(40, 'x'), R"("})"));
  write_gain("d.nam", 0);
  open(one_node("type: capture, file: " + (folder / "b.nam").string()));
  window->workspace.setting.step_file({"n", "file"}, -1);
  settle();
  document().select({{"n"}});
  QCoreApplication::processEvents();
  const QPoint arrow = centre_of(find<QToolButton>("The next file in this folder"));
  for (const std::string name : {"b.nam", "c.nam", "d.nam"}) {
    click(arrow);
    settle();
    QCoreApplication::processEvents();
    EXPECT_EQ(centre_of(find<QToolButton>("The next file in this folder")), arrow) << name;
    EXPECT_EQ(shows("Name:  <b>" + name), name != "c.nam") << name;
    EXPECT_EQ(shows("CAPTURE"), name != "c.nam") << name;
    const QLineEdit* path = find<QLineEdit>("n.file");
    EXPECT_TRUE(path->text().left(path->cursorPosition()).endsWith(qt(name)));
  }
}

TEST_F(EditorCaptures, TheFileDialogStartsBesideTheNodesFileAndRemembersItsFolder) {
  std::filesystem::create_directory(folder / "amps");
  write_gain("amps/a.nam", 0);
  open(patch_of("", "in -> out"));
  window->workspace.adding.add_where_heard("capture");
  QCoreApplication::processEvents();
  will_choose("amps/a.nam");
  find<QToolButton>("Choose a file")->click();
  EXPECT_EQ(QSettings().value("folder").toString(), qt((folder / "amps").string()));

  QSettings().setValue("folder", "/");
  QCoreApplication::processEvents();
  on_dialog([](QWidget& dialog) {
    EXPECT_EQ(dynamic_cast<QFileDialog&>(dialog).directory().dirName(), "amps");
    dialog.close();
  });
  find<QToolButton>("Choose a file")->click();
}

}  // namespace
}  // namespace patchfuse::test
