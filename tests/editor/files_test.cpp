#include <QComboBox>
#include <QImage>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QPushButton>

#include "host/library.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorFiles : public Editor {
 protected:
  EditorFiles() {
    put_on_disk("2");
    window->files.open(folder / "mine.yaml");
  }

  void put_on_disk(const std::string& amount) {
    write("mine.yaml", to_yaml(one_node("type: drive, amount: " + amount)));
  }
  double amount() { return face("n").settings.number("amount"); }
};

TEST_F(EditorFiles, SavingAPresetSavesACopyThatStillFindsItsFiles) {
  const std::filesystem::path preset = preset_folder() / "amp-and-cabinet.yaml";
  const std::string shipped = read_text(preset);
  keys("Ctrl+P");
  enter("amp and cab");
  EXPECT_TRUE(window->windowTitle().startsWith("amp-and-cabinet.yaml"));
  fill_in("drive.amount", "7");
  will_choose("copy.yaml");
  keys("Ctrl+S");
  EXPECT_EQ(read_text(preset), shipped);
  EXPECT_HAS(text("copy.yaml"), "amount: 7");
  must("patchfuse check copy.yaml");
  EXPECT_THROW(document().save(preset), Error);
}

TEST_F(EditorFiles, AHalfWiredPatchIsSavedAndReopened) {
  keys("A");
  enter("convolver");
  click(header("n"));
  keys("Shift+Del");
  keys("Ctrl+S");
  const std::string saved = document().yaml();
  restart();
  will_choose("mine.yaml");
  keys("Ctrl+O");
  EXPECT_EQ(document().yaml(), saved);
  EXPECT_EQ(face("convolver").written.type, "convolver");
}

TEST_F(EditorFiles, ClosingAsksAboutUnsavedWork) {
  fill_in("n.amount", "5");
  will_press("Cancel");
  EXPECT_FALSE(window->close());
  will_press("Save");
  EXPECT_TRUE(window->close());
  EXPECT_HAS(text("mine.yaml"), "amount: 5");
}

TEST_F(EditorFiles, ASaveThatFailsKeepsTheWindowAndTheWork) {
  fill_in("n.amount", "5");
  must("rm mine.yaml; mkdir mine.yaml");
  will_press("Save");
  will_press("OK");
  EXPECT_FALSE(window->close());
  EXPECT_HAS(question, "not saved");
  EXPECT_EQ(amount(), 5);
}

TEST_F(EditorFiles, WorkIsOfferedBackAfterACrashButNotWhileItsEditorRuns) {
  fill_in("n.amount", "5");
  window->files.poll();
  MainWindow().files.offer_recovery();
  for (int crash = 0; crash < 2; ++crash) {
    restart();
    will_press("Restore");
    window->files.offer_recovery();
    EXPECT_EQ(amount(), 5);
    EXPECT_TRUE(window->isWindowModified());
  }
  EXPECT_EQ(document().patch().file, folder / "mine.yaml");
  will_press("Discard");
  EXPECT_TRUE(window->close());
  restart();
  window->files.offer_recovery();
  EXPECT_TRUE(document().patch().nodes.empty());
}

TEST_F(EditorFiles, AFileChangedOnDiskReloadsOrAsks) {
  put_on_disk("3");
  wait_until([&] { return amount() == 3; });
  EXPECT_FALSE(document().modified());

  write("mine.yaml", "nodes: [");
  window->files.poll();
  EXPECT_HAS(canvas().messages.message(), "mine.yaml:");
  EXPECT_EQ(amount(), 3);
  EXPECT_TRUE(document().modified());
  put_on_disk("4");
  window->files.poll();
  EXPECT_EQ(amount(), 4);

  fill_in("n.amount", "5");
  put_on_disk("6");
  will_press("Keep Mine");
  window->files.poll();
  EXPECT_EQ(amount(), 5);
  put_on_disk("7");
  will_press("Reload");
  window->files.poll();
  EXPECT_EQ(amount(), 7);
  keys("Ctrl+Z");
  EXPECT_EQ(amount(), 5);
}

TEST_F(EditorFiles, DroppedFilesOpenAndBadOnesChangeNothing) {
  const auto drop = [&](const std::string& name) {
    QMimeData carried;
    carried.setUrls({QUrl::fromLocalFile(qt((folder / name).string()))});
    QDragEnterEvent entering(header("in"), Qt::CopyAction, &carried, Qt::LeftButton, {});
    QDropEvent dropping(header("in"), Qt::CopyAction, &carried, Qt::LeftButton, {});
    for (QEvent* event : std::array<QEvent*, 2>{&entering, &dropping})
      QCoreApplication::sendEvent(window->windowHandle(), event);
    QCoreApplication::processEvents();
    settle();
  };
  write_sound("take.wav", {noise(30000)}, 44100);
  drop("take.wav");
  EXPECT_EQ(studio().analyst.analysis()->original->name, "take.wav");
  for (const char* name : {"bad.wav", "bad.yaml"}) {
    write(name, "{{{ not this");
    drop(name);
    EXPECT_HAS(canvas().messages.message(), name);
  }
  EXPECT_EQ(find<QComboBox>("Source")->currentText(), "take.wav");
  EXPECT_EQ(amount(), 2);
}

TEST_F(EditorFiles, RendersAsTheCommandLineDoesAndCanBeCancelled) {
  write_sound("take.wav", {noise(30000), noise(30000, 0.3, 2)}, 44100);
  playback().set_sound(folder / "take.wav");
  will_choose("editor.wav");
  keys("Ctrl+R");
  must("patchfuse render mine.yaml take.wav -o cli.wav");
  EXPECT_EQ(sound("editor.wav").audio, sound("cli.wav").audio);

  // Days of silence, which take no room on the disk.
  must(
      "printf '.snd\\0\\0\\0\\30\\377\\377\\377\\377\\0\\0\\0\\2\\0\\0\\37\\100\\0\\0\\0\\1' >long.au; truncate -s 1G "
      "long.au");
  playback().set_sound(folder / "long.au");
  const Names before = files();
  will_choose("long.flac");
  will_press("Cancel");
  keys("Ctrl+R");
  EXPECT_HAS(canvas().messages.message(), "Cancelled");
  EXPECT_EQ(files(), before);
}

TEST_F(EditorFiles, RendersTailsAndLoopsAndNamesThemInItsOwnWords) {
  write("echo.yaml", to_yaml(one_node("type: delay, time: 200 ms")));
  window->files.open(folder / "echo.yaml");
  write_sound("take.wav", {noise(30000)});
  playback().set_sound(folder / "take.wav");
  will_choose("cut.wav");
  keys("Ctrl+R");
  EXPECT_HAS(canvas().messages.message(), "still rings at -6 dBFS; Render with the Tail");
  for (const auto& [shortcut, flag] : {std::pair{"Ctrl+Shift+R", "--tail auto"}, {"Ctrl+Alt+R", "--loop"}}) {
    must(concat("rm -f editor.wav; patchfuse render echo.yaml take.wav -o cli.wav --force ", flag));
    will_choose("editor.wav");
    keys(shortcut);
    EXPECT_EQ(sound("editor.wav").audio, sound("cli.wav").audio) << flag;
  }
}

TEST_F(EditorFiles, ExportsWhatItPreviews) {
  std::string preview;
  on_dialog([&](QWidget& dialog) {
    const QPlainTextEdit* code = dialog.findChild<QPlainTextEdit*>();
    wait_until([&] { return !code->toPlainText().isEmpty(); });
    preview = code->toPlainText().toStdString();
    QTest::keyClick(&dialog, Qt::Key_Return);
  });
  will_choose("mine.hpp");
  keys("Ctrl+E");
  EXPECT_EQ(text("mine.hpp"), preview);
  EXPECT_EQ(must("patchfuse export mine.yaml -o -"), preview);

  on_dialog([](QWidget& dialog) {
    QTest::keyClick(dialog.findChild<QComboBox*>(), Qt::Key_Down);
    QTest::keyClick(&dialog, Qt::Key_Return);
  });
  will_choose("");
  keys("Ctrl+E");
  EXPECT_HAS(must("LV2_PATH=$PWD lv2ls 2>/dev/null"), "urn:patchfuse:mine:stereo");
}

using PlotCommand = InFolder;

TEST_F(PlotCommand, DrawsPngAndSvgWithNoDisplay) {
  const std::string bare = "unset DISPLAY WAYLAND_DISPLAY QT_QPA_PLATFORM QT_LOGGING_RULES; ";
  write_sound("take.wav", {noise(48000)});
  EXPECT_EQ(must(bare + "patchfuse plot warm-bass take.wav --set low_drive.amount=7 -o plot.svg 2>&1"), "");
  for (const char* words : {"Curve of low_clip", "drive 7", "200–2.5k Hz", "output gain 0.9", "Harmonics", "take.wav"})
    EXPECT_HAS(text("plot.svg"), words);

  must(bare + "patchfuse render soft-clipper take.wav -o out.wav --plot plot.png");
  const QImage picture(qt((folder / "plot.png").string()));
  ASSERT_EQ(picture.size(), QSize(1920, 1240));
  int red = 0;
  for (int x = 700; x < 1900; ++x) {
    for (int y = 200; y < 1200; ++y) red += picture.pixel(x, y) == 0xffe0302a;
  }
  EXPECT_GT(red, 1000);

  EXPECT_EQ(shell("patchfuse plot warm-bass -o plot.png").status, 1);
  EXPECT_EQ(shell("patchfuse plot warm-bass -o plot.gif").status, 2);
  EXPECT_HAS(shell("patchfuse plot warm-bass missing.wav -o new.png").err, "missing.wav");
  const Outcome editor = shell(bare + "patchfuse edit warm-bass");
  EXPECT_EQ(editor.status, 1);
  EXPECT_HAS(editor.err, "needs a display");
}

}  // namespace
}  // namespace patchfuse::test
