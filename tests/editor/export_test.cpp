#include <QApplication>
#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QPushButton>
#include <QScreen>

#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorExport : public Editor {
 protected:
  EditorExport() {
    open(load_patch("soft-clipper"));
    setenv("HOME", folder.c_str(), 1);
  }
  ~EditorExport() override {
    unsetenv("CXX");
    setenv("HOME", home_.c_str(), 1);
  }

  void use_compiler(const std::string& script) {
    write("../compiler", "#!/bin/bash\n" + script + "\n");
    must("chmod +x ../compiler");
    setenv("CXX", (folder / "../compiler").c_str(), 1);
  }

  void install_clap(const std::function<void()>& fill_in_fields) {
    on_dialog([=, this](QWidget& dialog) {
      find<QComboBox>("Target")->setCurrentText("CLAP plug-in");
      fill_in_fields();
      button(dialog, "&Install").click();
      dialog.close();
    });
  }

  static QPushButton& button(QWidget& dialog, const QString& text) {
    for (QPushButton* each : dialog.findChildren<QPushButton*>()) {
      if (each->text() == text) return *each;
    }
    throw std::runtime_error("no such button");
  }

 private:
  std::string home_ = std::getenv("HOME") == nullptr ? "" : std::getenv("HOME");
};

TEST_F(EditorExport, InstallsEachFormatUnderItsNewName) {
  for (const char* target : {"CLAP plug-in", "VST3 plug-in", "LV2 plug-in"}) {
    on_dialog([&](QWidget& dialog) {
      find<QComboBox>("Target")->setCurrentIndex(0);
      EXPECT_FALSE(button(dialog, "&Install").isEnabled());
      find<QComboBox>("Target")->setCurrentText(target);
      find<QComboBox>("Platform")->setCurrentIndex(1);
      EXPECT_FALSE(button(dialog, "&Install").isEnabled());
      find<QComboBox>("Platform")->setCurrentIndex(0);
      find<QLineEdit>("Name")->setText("My ../Fuzz");
      find<QLineEdit>("Vendor")->setText("Me");
      find<QLineEdit>("Version")->setText("2.1");
      // A screen of 1920 by 1080 at twice the scale, less a title bar and a panel.
      EXPECT_LE(dialog.height(), 470);
      EXPECT_LE(dialog.width(), 950);
      button(dialog, "&Install").click();
    });
    keys("Ctrl+E");
    EXPECT_HAS(canvas().messages.message(), "Wrote");
  }
  EXPECT_EQ(must("ls -d .clap/* .lv2/* .vst3/*"),
            ".clap/my-..-fuzz.clap\n.lv2/my-..-fuzz.lv2\n.vst3/my-..-fuzz.vst3\n");
  for (const char* part : {"\"My ../Fuzz (mono)\"", "\"Me\",", "\"2.1\","})
    EXPECT_HAS(text(".lv2/my-..-fuzz.lv2/plugin.cpp"), part);
  EXPECT_HAS(text(".clap/my-..-fuzz.clap"), "My ../Fuzz (mono)");
}

TEST_F(EditorExport, KeepsItsDetailsInThePatchAsOneStep) {
  install_clap([this] {
    find<QLineEdit>("Id")->setText("com.example.fuzz");
    find<QLineEdit>("Vendor")->setText("Me");
    find<QLineEdit>("Version")->setText("2.1");
    find<QLineEdit>("Colour")->setText("Teal");
  });
  keys("Ctrl+E");
  EXPECT_HAS(text(".clap/soft-clipper.clap"), "com.example.fuzz");
  for (const char* line : {"id: com.example.fuzz", "author: Me", "2.1", "#008080"}) EXPECT_HAS(document().yaml(), line);
  on_dialog([this](QWidget& dialog) {
    EXPECT_EQ(find<QComboBox>("Target")->currentText(), "CLAP plug-in");
    EXPECT_EQ(find<QLineEdit>("Id")->text(), "com.example.fuzz");
    dialog.close();
  });
  keys("Ctrl+E");
  keys("Ctrl+Z");
  EXPECT_FALSE(document().modified());
  fill_in("colour", "#D9822B");
  EXPECT_EQ(document().whole().colour, "#d9822b");
}

TEST_F(EditorExport, SaysWhatSongsWouldLoseBeforeItWrites) {
  open(one_node("type: drive"));
  install_clap([] {});
  keys("Ctrl+E");
  const std::string earlier = text(".clap/untitled.clap");
  window->workspace.arranging.retype("n", "gain");
  install_clap([] {});
  will_press("Replace");
  will_press("Cancel");
  keys("Ctrl+E");
  EXPECT_HAS(question, "bias");
  EXPECT_EQ(text(".clap/untitled.clap"), earlier);
}

TEST_F(EditorExport, NamesAFileFromOutsideThePatchsFolder) {
  write_sound("../private.wav", {noise(100)});
  write("patch.yaml", "patchfuse: 1\nnodes: {n: {type: convolver, file: ../private.wav}}\nwires: [in -> n -> out]\n");
  open(load_patch(folder / "patch.yaml"));
  on_dialog([this](QWidget& dialog) {
    EXPECT_TRUE(shows("outside the patch's folder"));
    dialog.close();
  });
  keys("Ctrl+E");
}

TEST_F(EditorExport, CancellingWritesNothingAndKeepsTheDialog) {
  use_compiler("sleep 600");
  on_dialog([&](QWidget& dialog) {
    find<QComboBox>("Target")->setCurrentText("CLAP plug-in");
    find<QCheckBox>("Build from C++")->setChecked(true);
    button(dialog, "&Install").click();
    EXPECT_TRUE(dialog.isVisible());
    dialog.close();
  });
  will_press("Cancel");
  keys("Ctrl+E");
  EXPECT_HAS(canvas().messages.message(), "Cancelled");
  EXPECT_FALSE(std::filesystem::exists(folder / ".clap"));
}

}  // namespace
}  // namespace patchfuse::test
