#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMenu>
#include <QMimeData>

#include "editor/panels/catalogue.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class Finding : public Editor {
 protected:
  void open_chain() {
    open(patch_of("a: {type: drive}, b: {type: knee_clip}, c: {type: gain}", "in -> a -> b -> c -> out"));
  }

  void drop_file(const std::string& name, QPoint place) {
    QMimeData carried;
    carried.setUrls({QUrl::fromLocalFile(qt((folder / name).string()))});
    QDragEnterEvent entering(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDragMoveEvent moving(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDropEvent dropping(place, Qt::CopyAction, &carried, Qt::LeftButton, {});
    for (QEvent* event : std::array<QEvent*, 3>{&entering, &moving, &dropping})
      QCoreApplication::sendEvent(window->windowHandle(), event);
    QCoreApplication::processEvents();
    settle();
  }

  void choose_for(QPoint knob, const std::string& text) {
    QTest::mouseClick(window->windowHandle(), Qt::RightButton, {}, knob);
    QWidget* menu = QApplication::activePopupWidget();
    ASSERT_NE(menu, nullptr);
    for (QAction* action : menu->findChildren<QAction*>()) {
      if (action->text() != qt(text)) continue;
      menu->close();
      return action->trigger();
    }
    FAIL() << "no item " << text;
  }

  Catalogue& presets() { return *find<Catalogue>("presets"); }
};

Names found_by(const std::vector<Entry>& entries, const std::string& query) {
  Names keys;
  for (const size_t index : search_entries(entries, query)) keys.push_back(entries[index].key);
  return keys;
}

TEST(EditorSearch, KnowsAMusiciansWords) {
  const std::vector<Entry> nodes = node_entries();
  for (const auto& [word, type] : {std::pair{"multiband", "crossover"},
                                   {"volume", "gain"},
                                   {"tone", "filter"},
                                   {"IR", "convolver"},
                                   {"eq", "filter"},
                                   {"hard clip", "hard_clip"}})
    EXPECT_EQ(found_by(nodes, word).at(0), type) << word;
  for (const char* word : {"fuzz", "tube", "overdrive", "Tubes", "cabinet", "echo"})
    EXPECT_FALSE(found_by(nodes, word).empty()) << word;
  EXPECT_FALSE(contains(found_by(nodes, "eq"), "crossover"));  // It has "frequency" in its summary.
  EXPECT_TRUE(contains(found_by(preset_entries(), "starter"), "multiband-live"));
}

TEST_F(Finding, ListsHaveHeadingsAndAnEmptyResultSaysWhatToTry) {
  keys("Ctrl+K");
  const Catalogue* nodes = find<Catalogue>("nodes");
  EXPECT_EQ(nodes->findChild<QListWidget*>()->item(0)->flags(), Qt::NoItemFlags);
  enter("zither");
  const QLabel* advice = nodes->findChild<QLabel*>();
  EXPECT_TRUE(advice->isVisible());
  EXPECT_HAS(advice->text().toStdString(), "Nothing matches 'zither'. Try");
  EXPECT_FALSE(document().modified());
}

TEST_F(Finding, OnlyTheOpenPresetIsMarkedAndArrowsOpenTheNext) {
  open(load_patch("fuzz-face"));
  keys("Ctrl+P");
  presets().findChild<QLineEdit*>()->setText("bass");
  EXPECT_EQ(presets().marked(), "fuzz-face");
  keys("Down");
  EXPECT_EQ(presets().marked(), found_by(preset_entries(), "bass").front());
  EXPECT_EQ(document().whole().file.stem(), presets().marked());
}

TEST_F(Finding, ASavedPatchIsListedAfterARestartAndLatePatchesAreMarked) {
  open(load_patch("warm-bass"));
  will_choose("mine.yaml");
  keys("Ctrl+S");
  EXPECT_EQ(presets().marked(), (folder / "mine.yaml").string());
  restart();
  open(empty_patch());
  keys("Ctrl+P");
  enter("mine");
  EXPECT_EQ(document().whole().file, folder / "mine.yaml");
  const Entry live = own_patch_entry(load_patch("multiband-live").file);
  presets().badge_of(live);
  wait_until([&] { return presets().badge_of(own_patch_entry(folder / "mine.yaml")) == "220 ms"; });
  EXPECT_EQ(presets().badge_of(live), "");
}

TEST_F(Finding, AFileGoesToTheNodeThatTakesOneAndElsewhereIsPlayed) {
  write_sound("room.wav", {impulse(100)});
  window->workspace.adding.add_where_heard("convolver");
  settle();
  EXPECT_FALSE(has_errors(studio().analyst.diagnostics()));
  const editor::Sound before = playback().sound();
  drop_file("room.wav", header("convolver"));
  EXPECT_HAS(face("convolver").settings.text("file"), "room.wav");
  EXPECT_TRUE(playback().sound() == before);
  drop_file("room.wav", header("in"));
  wait_until([&] { return playback().sound() != before; });
}

TEST_F(Finding, AWireHeldByItsMiddleGoesToAnInputOrToAnOutput) {
  for (const double share : {0.4, 0.6}) {
    for (const bool to_input : {true, false}) {
      open(patch_of("a: {type: gain}, free: {type: gain}", "in -> a -> out"));
      document().edit("", [](Patch& patch) {
        patch.layout = {{"in", {0, 0}}, {"a", {100, 0}}, {"free", {300, 120}}, {"out", {600, 0}}};
      });
      canvas().viewport.fit();
      drag(output("a") + (input("out") - output("a")) * share, to_input ? input("free") : output("free"));
      EXPECT_EQ(wires(), (Names{to_input ? "a>free" : "free>out", "in>a"}));
    }
  }
}

TEST_F(Finding, AWireReleasedInTheOpenEndsAtANewNode) {
  open_chain();
  drag(output("in"), output("in") + QPoint(30, 130));
  enter("envelope");
  EXPECT_TRUE(contains(wires(), "in>envelope"));
  keys("Ctrl+Z");
  drag(output("a"), output("a") - QPoint(0, 110));
  keys("Esc");
  EXPECT_FALSE(document().modified());
}

TEST_F(Finding, APatchIsWiredAndModulatedWithKeysAlone) {
  for (const char* type : {"filter", "gain"}) {
    keys("A");
    enter(type);
  }
  EXPECT_EQ(wires(), (Names{"filter>gain", "gain>out", "in>filter"}));
  keys("[");
  keys("W");
  enter("out");
  keys("W");
  enter("remove gain");
  keys("M");
  enter("lfo freq");
  keys("M");
  enter("gain.gain");
  EXPECT_EQ(wires(), (Names{"filter>out", "gain>out", "in>filter", "lfo>filter.frequency", "lfo>gain.gain"}));
  EXPECT_NEAR(face("lfo").settings.number("depth"), 1000 - 1000 / std::pow(2000, 0.25), 1);
}

TEST_F(Finding, AKnobsMenuTypesResetsAndModulates) {
  open_chain();
  choose_for(dial("c"), "Type a Value");
  enter("-6");
  EXPECT_EQ(face("c").written.find("gain")->value, "-6 dB");
  choose_for(dial("c"), "Reset");
  EXPECT_FALSE(document().modified());
  choose_for(dial("b"), "New envelope → b.threshold");
  EXPECT_TRUE(contains(wires(), "in>envelope") && contains(wires(), "envelope>b.threshold"));
  choose_for(dial("b"), "Remove envelope → b.threshold");
  EXPECT_FALSE(contains(wires(), "envelope>b.threshold"));
}

TEST_F(Finding, ASettingIsChangedOnSeveralNodesInOneStep) {
  open(load_patch("multiband-live"));
  keys("Ctrl+A");
  fill_in("all.amount", "5");
  QTest::keyClick(find<QComboBox>("all.form"), Qt::Key_Down);
  for (const std::string band : {"low", "mid", "high"}) {
    EXPECT_EQ(face(band + "_drive").settings.number("amount"), 5);
    EXPECT_EQ(face(band + "_clip").settings.text("form"), "positive");
  }
  EXPECT_EQ(find<QLineEdit>("all.gain")->text(), "");
  document().undo();
  document().undo();
  EXPECT_FALSE(document().modified());
}

TEST_F(Finding, ANoteIsWrittenMovedSavedAndDeleted) {
  open_chain();
  canvas().prompts.add_note({0, -70});
  enter("Try: <b> #1");
  const auto middle = [this] { return at(position_at(canvas().scene().note_boxes.at(0).center())); };
  drag(middle(), middle() + QPoint(60, 0));
  double_click(middle());
  keys("Shift+Return");
  enter("more");
  const Note note = parse_patch(document().yaml()).notes.at(0);
  EXPECT_EQ(note.text, "Try: <b> #1\nmore");
  EXPECT_GT(note.position.x, 40);
  click(middle());
  keys("Del");
  EXPECT_FALSE(document().modified());
  keys("N");
  keys("Esc");
  EXPECT_FALSE(document().modified());
}

TEST_F(Finding, BubblesHideNoKnobAndGoWithTheError) {
  window->resize(1366, 740);
  open(load_patch("multiband-live"));
  window->workspace.setting.set({"low_drive", "amount"}, "far too much");
  settle();
  window->workspace.arranging.rename("dc", "mix");
  canvas().grab();
  ASSERT_EQ(canvas().messages.bubbles().shown().size(), 2U);
  for (const Bubbles::Bubble& bubble : canvas().messages.bubbles().shown()) {
    for (const Face& node : document().diagram().faces) {
      for (size_t i = 0; i < node.knobs.size(); ++i)
        EXPECT_FALSE(bubble.box.intersects(canvas().viewport.view().mapRect(qt(node.knob_box(i))))) << node.name();
    }
  }
  document().undo();
  canvas().grab();
  EXPECT_TRUE(canvas().messages.bubbles().shown().empty());
}

}  // namespace
}  // namespace patchfuse::test
