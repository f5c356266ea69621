// The editor's threads, with no Qt, so that a build for ThreadSanitizer is small.
#include "editor/workspace.hpp"
#include "tests/device/mock_cards.hpp"
#include "tests/editor/random_edits.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

class EditorThreads : public InFolder {
 protected:
  void SetUp() override {
    workspace.on_message = [this](const std::string& message, Mood) { said = message; };
    write_sound("steady.wav", {Samples(4800, 0.5F)});
    playback.set_sound(folder / "steady.wav");
    playback.set_volume(1);
    playback.open_device({});
    settle();
    ASSERT_NE(playback.device(), nullptr) << playback.device_fault();
    playback.set_playing(true);
  }

  void tick() {
    studio.tick();
    workspace.recorder.tick();
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }

  void tick_until(const std::function<bool()>& done) {
    const std::chrono::steady_clock::time_point limit = std::chrono::steady_clock::now() + std::chrono::minutes(4);
    for (tick(); !done(); tick()) {
      if (std::chrono::steady_clock::now() > limit) throw std::runtime_error("it never happened");
    }
  }

  void settle() {
    tick_until([this] { return studio.settled(); });
  }

  /// Until the card is given this level.
  void hear(double level) {
    tick_until([&] {
      const Audio played = cards.played("default").audio;
      return !played.empty() && !played[0].empty() && std::abs(played[0].back() - level) < 1e-4;
    });
  }

  MockCards cards{folder, {{"default"}}};
  Workspace workspace;
  Document& document = workspace.document;
  Studio& studio = workspace.studio;
  Playback& playback = workspace.playback;
  std::string said;
};

TEST_F(EditorThreads, TheLastOfManyKnobsAndSwapsIsHeardAndPlotted) {
  document.open(one_node("type: formula, expr: 'min(x, a)', a: 0.25"));
  hear(0.25);
  for (int step = 1; step <= 40; ++step) {
    document.set({"n", "a"}, format_number(step / 100.0));
    if (step % 4 == 0) document.set({"n", "expr"}, concat("min(x, a) / ", step / 4));
    tick();
  }
  settle();
  hear(0.04);
  EXPECT_NEAR(peak(studio.analyst.analysis().value().processed.samples), 0.04, 1e-6);
}

TEST_F(EditorThreads, TheTrimFollowsEachPatchAndSnapshot) {
  playback.set_sound(Demo::tone);
  studio.set_trimming(true);
  for (const char* gain : {"4", "2", "0.5"}) {
    document.open(one_node(concat("type: gain, gain: ", gain)));
    tick();
  }
  settle();
  EXPECT_NEAR(studio.trim().gain(), 2, 0.01);
  workspace.snapshots.show(Slot::b);
  document.set({"n", "gain"}, "0.25");
  workspace.snapshots.show(Slot::a);
  settle();
  EXPECT_NEAR(studio.trim().gain(), 1, 0.01);
}

TEST_F(EditorThreads, ATakeLosesNoFrameToRandomEditsAndTheDeviceOpensAgain) {
  document.open(read_for_editing(write_files_to_edit(folder)));
  settle();
  tick_until([this] { return playback.position() > 0.05; });
  workspace.recorder.start(folder / "take.wav");
  RandomEdits random(workspace, folder, 1);
  for (int step = 0; step < 40; ++step) {
    random.next().run();
    tick();
  }
  tick_until([this] { return workspace.recorder.seconds() > 0.2; });
  workspace.recorder.stop();
  EXPECT_HAS(said, "Recorded");
  EXPECT_EQ(said.find("missing"), std::string::npos) << said;
  EXPECT_NEAR(peak(sound("take-dry.wav").audio.at(0)), 0.5, 0.1);

  document.open(one_node("type: gain, gain: 0.25"));
  playback.open_device({});
  settle();
  hear(0.125);
}

}  // namespace
}  // namespace patchfuse::test
