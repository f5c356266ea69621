#include <sys/wait.h>

#include <csignal>

#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

class EditorTakes : public Editor {
 protected:
  /// Waits until the second has been written.
  void record_a_second(Take& take) const {
    for (const float sample : played)
      take.tape()->moments.push({.input = {sample, sample}, .wet = {sample / 2, -sample}});
    while (read_sound(dry_file_beside(take.spare_copy())).audio.at(0).size() < played.size())
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }

  void record_until_killed(const std::string& name) const {
    const pid_t child = fork();
    if (child == 0) {
      Take take(folder / name, {.dry_channels = 1}, recovery_folder());
      record_a_second(take);
      raise(SIGKILL);
    }
    int status = 0;
    waitpid(child, &status, 0);
    ASSERT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
  }

  void answer_offer(const std::string& button) {
    will_press(button);
    window->files.offer_takes();
  }

  const Samples played = noise(48000);
};

TEST_F(EditorTakes, OneThatIsKilledCanBeReadAndIsOfferedBack) {
  record_until_killed("take.flac");
  EXPECT_EQ(must("soxi -s take-unfinished.wav take-unfinished-dry.wav"), "48000\n48000\n");
  answer_offer("Later");
  EXPECT_HAS(question, "take.flac, and 1.0 s");
  will_press("Restore");
  window->finish_starting();
  EXPECT_EQ(files(), (Names{"take-dry.wav", "take.flac"}));
  EXPECT_EQ(sound("take-dry.wav").audio, Audio{played});
  Samples inverted = played;
  for (float& sample : inverted) sample = -sample;
  EXPECT_LT(null_db(sound("take.flac").audio.at(1), inverted), -120);
  window->files.offer_takes();
}

TEST_F(EditorTakes, RestoringReplacesNothingAndDiscardingLeavesNothing) {
  write("take.wav", "an earlier one");
  record_until_killed("take.wav");
  answer_offer("Discard");
  EXPECT_EQ(files(), Names{"take.wav"});
  record_until_killed("take.wav");
  answer_offer("Restore");
  EXPECT_EQ(text("take.wav"), "an earlier one");
  EXPECT_EQ(sound("take-restored-dry.wav").audio, Audio{played});
}

TEST_F(EditorTakes, OneThatIsBeingRecordedIsNotOfferedAndLeavesNoSpare) {
  Take take(folder / "take.wav", {}, recovery_folder());
  record_a_second(take);
  window->files.offer_takes();
  EXPECT_EQ(take.finish(), Names());
  EXPECT_EQ(files(), (Names{"take-dry.wav", "take.wav"}));
  EXPECT_TRUE(std::filesystem::is_empty(recovery_folder()));
}

}  // namespace
}  // namespace patchfuse::test
