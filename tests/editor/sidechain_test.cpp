#include <QComboBox>
#include <QPlainTextEdit>

#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class Sidechain : public Editor {
 protected:
  static Patch only_the_key() { return patch_of("key: {type: sidechain}", "key -> out"); }

  bool is_offered() {
    window->transport->tick();
    QCoreApplication::processEvents();
    return std::ranges::any_of(window->findChildren<QComboBox*>(), [](const QComboBox* box) {
      return box->accessibleName() == "Side-chain" && box->isVisible();
    });
  }

  void choose_row(int row) {
    ASSERT_TRUE(is_offered());
    find<QComboBox>("Side-chain")->activated(row);
    settle();
  }
};

TEST_F(Sidechain, IsOfferedOnlyToAPatchThatHasTheNodeAndFeedsThePlots) {
  open(one_node("type: gain"));
  EXPECT_FALSE(is_offered());
  open(only_the_key());
  EXPECT_EQ(peak(studio().analyst.analysis()->processed.samples), 0);
  choose_row(1);
  EXPECT_GT(peak(studio().analyst.analysis()->processed.samples), 0.1);

  // The plots show the loop, by when the key has gone round once.
  Samples take(40000, 0);
  for (const float sample : noise(8000)) take.push_back(sample);
  const Samples key = noise(30000, 0.5, 2);
  write_sound("take.wav", {take}, 8000);
  write_sound("key.wav", {key}, 8000);
  playback().set_sound(folder / "take.wav");
  playback().set_loop(Stretch{5, 6});
  will_choose("key.wav");
  choose_row(2);
  EXPECT_LT(null_db(studio().analyst.analysis()->processed.samples, Samples(key.begin() + 10000, key.begin() + 18000)),
            -100);

  write("junk.wav", "not a sound");
  will_choose("junk.wav");
  choose_row(3);
  EXPECT_HAS(canvas().messages.message(), "junk.wav");
  EXPECT_EQ(find<QComboBox>("Side-chain")->currentText(), "Side-chain: key.wav");
  open(one_node("type: gain"));
  EXPECT_FALSE(is_offered());
}

TEST_F(Sidechain, GoesRoundForAsLongAsTheRenderedSound) {
  const Samples key = noise(1000);
  write_sound("take.wav", {noise(2500, 0.5, 2)});
  write_sound("key.wav", {key});
  open(only_the_key());
  playback().set_sound(folder / "take.wav");
  playback().set_sidechain(folder / "key.wav");
  will_choose("out.wav");
  keys("Ctrl+Shift+R");
  Samples expected;
  for (size_t i = 0; i < 2500; ++i) expected.push_back(key[i % key.size()]);
  EXPECT_LT(null_db(sound("out.wav").audio, Audio{expected}), -100);
}

TEST_F(Sidechain, ALinkedPatchIsExportedForTwoChannels) {
  write("linked.yaml", to_yaml(one_node("type: envelope, link: true")));
  window->files.open(folder / "linked.yaml");
  document().select({{"n"}});
  QCoreApplication::processEvents();
  EXPECT_EQ(find<QComboBox>("n.link")->currentText(), "true");
  will_press("Export…");
  will_choose("linked.hpp");
  keys("Ctrl+E");
  EXPECT_EQ(text("linked.hpp"), must("patchfuse export linked.yaml --channels 2 -o -"));
}

}  // namespace
}  // namespace patchfuse::test
