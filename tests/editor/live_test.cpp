#include <QComboBox>
#include <QLabel>
#include <QMenu>
#include <QSettings>
#include <QSlider>

#include "editor/panels/transport.hpp"
#include "tests/device/jack_server.hpp"
#include "tests/device/mock_cards.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorLive : public Editor {
 protected:
  // The cards must outlive the window's device.
  ~EditorLive() override { window.reset(); }

  void start(const std::vector<MockCard>& all) {
    if (!cards) cards.emplace(folder, all);
    open(parse_patch("patchfuse: 1\nwires: [in -> out]\n"));
    window->finish_starting();
    settle();
    playback().set_volume(1);
  }

  void pick(const std::string& list, const QString& entry) {
    QComboBox* box = nullptr;
    wait_until([&] {
      for (QComboBox* each : window->findChildren<QComboBox*>()) {
        if (each->accessibleName() == qt(list)) box = each;
      }
      return box->isVisible() && box->findText(entry) >= 0;
    });
    Q_EMIT box->activated(box->findText(entry));
    settle();
  }

  void choose(const QString& title, const QString& entry) {
    for (QMenu* menu : window->findChildren<QMenu*>()) {
      if (menu->title().remove('&') != title) continue;
      Q_EMIT menu->aboutToShow();
      for (QAction* action : menu->actions()) {
        if (action->text() != entry) continue;
        action->trigger();
        return settle();
      }
    }
    FAIL() << "no entry " << entry.toStdString();
  }

  /// The card's last frame, a second after now.
  Frame heard(const std::string& card) {
    const auto frames = [&] { return cards->played(card).audio.empty() ? 0 : cards->played(card).audio[0].size(); };
    wait_until([&, start = frames()]() mutable { return frames() > (start = std::min(start, frames())) + 48000; });
    const Audio audio = cards->played(card).audio;
    return {audio[0].back(), audio[1].back()};
  }

  std::optional<MockCards> cards;
};

// Inputs 1 to 4 hold 0.01, 0.02, 0.04 and 0.08.
TEST_F(EditorLive, PlaysTheChosenInputAtItsGainAndRemembersBoth) {
  start({{"default"}, {"rack", "1 2 4"}});
  EXPECT_THROW(find<QSlider>("Input gain"), std::runtime_error);
  EXPECT_EQ(playback().device()->open_inputs(), 0);
  choose("Output Device", "rack (ALSA)");
  pick("Source", "Live input, mono");
  keys("Space");
  EXPECT_NEAR(heard("rack")[1], 0.01, 1e-6);
  pick("Input channel", "Input 3");
  find<QSlider>("Input gain")->setValue(20);
  EXPECT_NEAR(heard("rack")[1], 0.4, 1e-6);

  restart();
  start({});
  pick("Source", "Live input, stereo");
  keys("Space");
  const Frame pair = heard("rack");
  EXPECT_NEAR(pair[0], 0.4, 1e-6);
  EXPECT_NEAR(pair[1], 0.8, 1e-6);
  EXPECT_EQ(find<QComboBox>("Input channel")->currentText(), "Inputs 3+4");

  choose("Output Device", "Default");
  EXPECT_NEAR(heard("default")[0], 0.2, 1e-6);
  EXPECT_EQ(find<QComboBox>("Input channel")->currentText(), "Input 2");
  pick("Source", "Guitar loop");
  EXPECT_EQ(playback().device()->open_inputs(), 0);
}

TEST_F(EditorLive, KeepsTheLoopWhenTheInputDoesNotOpen) {
  start({{"default", "", "2", "44100 96000"}, {"usb", "2", "", "48000"}});
  choose("Sample Rate", "96 kHz");
  EXPECT_EQ(playback().device()->sample_rate(), 96000);
  pick("Source", "Live input, mono");
  EXPECT_HAS(canvas().messages.message(), "the input 'usb (ALSA)' cannot run at 96000 Hz");
  EXPECT_EQ(find<QComboBox>("Source")->currentText(), "Guitar loop");
  EXPECT_NE(playback().device(), nullptr);
}

TEST_F(EditorLive, FallsBackFromASavedRateAndASavedDevice) {
  QSettings().setValue("output", "usb (ALSA)");
  QSettings().setValue("rate", 96000);
  start({{"default"}, {"usb"}});
  EXPECT_EQ(playback().device()->name(), "usb (ALSA)");
  QSettings().setValue("output", "gone (ALSA)");
  restart();
  start({});
  EXPECT_EQ(playback().device()->name(), "default (ALSA)");
}

TEST_F(EditorLive, WorksOnWhileADeviceIsSlowToOpen) {
  cards.emplace(folder, std::vector<MockCard>{{"default"}, {"usb"}});
  write("default.stalled", "");
  window->finish_starting();
  playback().open_device({.output = "usb"});
  keys("Space");
  document().open(one_node("type: hard_clip, oversample: 4"));
  wait_until([this] { return studio().live.build() && studio().live.build()->latency > 0; });
  EXPECT_TRUE(playback().is_opening());
  must("rm default.stalled");
  settle();
  EXPECT_EQ(playback().device()->name(), "usb (ALSA)");
  wait_until([this] { return !cards->played("usb").audio.empty() && peak(cards->played("usb").audio[0]) > 0.01; });
}

TEST_F(EditorLive, TellsOfATruncatedFile) {
  start({{"default"}});
  write_sound("whole.wav", {sine(9600, 441, 0.5)});
  must("head -c 20000 whole.wav >cut.wav");
  window->transport->use_sound(folder / "cut.wav");
  wait_until([this] { return canvas().messages.message().starts_with("'cut.wav' is truncated"); });
}

TEST_F(EditorLive, JackPortsAndTheirConnectionsOutlastTheInput) {
  cards.emplace(folder, std::vector<MockCard>{{"default"}});
  const JackServer server;
  start({});
  choose("Output Device", "system (JACK)");
  EXPECT_EQ(playback().device()->buffer_frames(), 1024);
  const std::string names = "PortAudio:in_0\nPortAudio:in_1\nPortAudio:out_0\nPortAudio:out_1\n";
  EXPECT_EQ(must("jack_lsp | grep PortAudio"), names);
  wait_until([this] { return must("jack_lsp").find("patchfuse:midi_in") != std::string::npos; });
  const std::string wiring = must("jack_connect PortAudio:out_0 system:playback_2; jack_lsp -c");
  for (const char* source : {"Live input, mono", "Live input, stereo", "Drum loop"}) {
    pick("Source", source);
    EXPECT_EQ(must("jack_lsp -c"), wiring) << source;
  }
  choose("Output Device", "Default");
  choose("Output Device", "system (JACK)");
  EXPECT_EQ(must("jack_lsp | grep PortAudio"), names);
  window.reset();
}

}  // namespace
}  // namespace patchfuse::test
