#include <sys/inotify.h>

#include <QSettings>

#include "tests/device/jack_server.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

/// Tells whether any thread or process has opened a file.
class OpenWatch {
 public:
  explicit OpenWatch(const std::filesystem::path& file) { inotify_add_watch(events_, file.c_str(), IN_OPEN); }
  ~OpenWatch() { close(events_); }

  bool was_opened() const {
    char buffer[4096];
    return read(events_, buffer, sizeof buffer) > 0;
  }

 private:
  int events_ = inotify_init1(IN_NONBLOCK);
};

TEST_F(Editor, AResponseIsDecodedAgainOnlyWhenItsFileChanges) {
  write_sound("cab.wav", {noise(500)});
  Patch patch = one_node("type: drive");
  patch.add("cab", "convolver").set("file", (folder / "cab.wav").string());
  patch.add("typo", "gian");
  open(patch);
  const OpenWatch watch(folder / "cab.wav");
  const auto edit_some = [&] {
    window->workspace.adding.add_where_heard("tanh_clip");
    settle();
    drag(dial("n"), dial("n") - QPoint(0, 20));
    settle();
    EXPECT_EQ(why_not(document().patch(), {{"n"}, {"cab"}}), "");
  };
  edit_some();
  window->workspace.arranging.retype("typo", "gain");
  edit_some();
  EXPECT_FALSE(watch.was_opened());

  write_sound("cab.wav", {noise(600)});
  watch.was_opened();
  edit_some();
  EXPECT_TRUE(watch.was_opened());
}

class EditorOnJack : public Editor {
 protected:
  void SetUp() override {
    if (qgetenv("JACK_DEFAULT_SERVER").startsWith("patchfuse-test-"))
      GTEST_SKIP() << "PortAudio joins one JACK server in a process; ctest gives each test its own";
    server.emplace();
    QSettings().setValue("output", "JACK");
    window->finish_starting();
    settle();
    ASSERT_NE(playback().device(), nullptr) << playback().device_fault();
    playback().set_sound(Demo::tone);
    playback().set_volume(1);
    playback().set_playing(true);
  }
  ~EditorOnJack() override { window.reset(); }

  double heard() {
    must(jack_recorder + "record heard.wav 1");
    const Samples left = sound("heard.wav").audio.front();
    return peak({left.end() - 12000, left.end()});
  }

  std::optional<JackServer> server;
};

TEST_F(EditorOnJack, AKnobIsHeardBeforeItIsLetGoWithNothingCompiled) {
  open(one_node("type: formula, expr: 'min(abs(x), a)', a: 0.25"));
  const double build = studio().live.build()->seconds;
  document().begin_gesture();
  document().set({"n", "a"}, "0.125");
  EXPECT_NEAR(heard(), 0.125, 1e-5);
  document().cancel_gesture();
  EXPECT_NEAR(heard(), 0.25, 1e-5);
  settle();
  EXPECT_EQ(studio().live.build()->seconds, build);
}

TEST_F(EditorOnJack, TheSidechainIsHeardUntilItIsTakenAway) {
  write_sound("key.wav", {Samples(4800, 0.25F)});
  open(patch_of("key: {type: sidechain}", "key -> out"));
  playback().set_sidechain(folder / "key.wav");
  EXPECT_NEAR(heard(), 0.25, 1e-4);
  playback().set_sidechain(std::nullopt);
  EXPECT_EQ(heard(), 0);
}

TEST_F(EditorOnJack, ADragIsHeardThoughItOutrunsTheCompiler) {
  open(one_node("type: curve, points: [[0, 0], [1, 1]]"));
  settle();
  int played = 0;
  studio().live.on_played = [&] { ++played; };
  document().begin_gesture();
  // Each result is out of date by the time that it is taken.
  for (int step = 1; step < 5000 && played < 2; ++step) {
    document().set({"n", "points"}, concat("[[0, 0], [1, ", step, "e-4]]"));
    QCoreApplication::processEvents();
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  EXPECT_GE(played, 2);
  document().end_gesture();
  studio().live.on_played = [] {};
}

}  // namespace
}  // namespace patchfuse::test
