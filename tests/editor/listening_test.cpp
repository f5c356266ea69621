#include <RtMidi.h>

#include <QComboBox>
#include <QSettings>
#include <QToolButton>

#include "editor/listening/latency.hpp"
#include "editor/panels/catalogue.hpp"
#include "editor/panels/transport.hpp"
#include "editor/plots/plot_panel.hpp"
#include "tests/device/jack_server.hpp"
#include "tests/device/mock_cards.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

using EditorMeters = InFolder;

TEST_F(EditorMeters, AgreeWithFfmpeg) {
  must("sox " + recording("loop_amen_full") + " -e float -b 32 drums.wav gain -4 rate 48000 trim 0 6");
  // Its samples miss each crest by 45 degrees, which is 3 dB.
  must("sox -n -r 48000 -c 2 -e float -b 32 crests.wav synth 4 sine 12000 0 12.5 gain -6 fade h 0.1 4 0.1");
  for (const std::string name : {"drums.wav", "crests.wav"}) {
    const Audio audio = sound(name).audio;
    Gauges gauges(48000);
    for (size_t i = 0; i < audio[0].size(); i += 1200) {
      std::vector<Moment> moments;
      for (size_t j = i; j < i + 1200; ++j) moments.push_back({.wet = {audio[0][j], audio[1][j]}});
      gauges.add(moments);
    }
    const std::string said = shell("ffmpeg -nostats -i " + name + " -af ebur128=peak=true+sample -f null -").err;
    const auto last = [&](const std::string& label) {
      return std::stod(said.substr(said.find_first_of("-0123456789", said.rfind(label) + label.size())));
    };
    const MeterReading reading = gauges.output.reading();
    EXPECT_NEAR(reading.peak, last("Sample peak:"), 0.051) << name;
    EXPECT_NEAR(reading.true_peak, last("True peak:"), 0.2) << name;
    EXPECT_NEAR(reading.short_term, last(" S:"), 0.051) << name;
    EXPECT_NEAR(reading.integrated, last(" I:"), 0.1) << name;
    EXPECT_EQ(gauges.input.reading().peak, -HUGE_VAL);
  }
}

TEST_F(EditorMeters, TheTrimBringsPresetsToTheDryLoudness) {
  const TrialSound trial = trial_sound(Excerpt(Demo::guitar, {0, 5}, {}), 48000);
  const auto lufs = [this](const std::string& input, double gain) {
    const std::string said =
        shell(concat("ffmpeg -nostats -i ", input, " -af volume=", gain, ",ebur128 -f null -")).err;
    return std::stod(said.substr(said.rfind(" I:") + 3));
  };
  write_sound("dry.wav", Excerpt(Demo::guitar, {0, 5}, {}).stereo);
  const double dry = lufs("dry.wav", 1);
  for (const std::string& name : long_tests ? preset_names() : Names{"full-fuzz", "multiband-live", "inductor-wah"}) {
    Processor processor = compile(load_patch(name), {.channels = 2, .quick = true});
    const float trim = Trim::measure({}, processor, trial);
    write_sound("wet.wav", process_aligned(processor, sound("dry.wav").audio));
    const double heard = lufs("wet.wav", trim);
    EXPECT_NEAR(heard, dry, 0.101) << name;  // ffmpeg prints tenths.
    RecordProperty(name, concat(db(trim), " ", heard - dry));
  }
}

class EditorListening : public Editor {
 protected:
  EditorListening() {
    QSettings().remove("trim");
    restart();
  }
  ~EditorListening() override { window.reset(); }

  std::string file_name() { return document().whole().file.filename(); }
  void press(const std::string& button) { click(centre_of(find<QToolButton>(button))); }

  void start() {
    if (!cards) cards.emplace(folder, std::vector<MockCard>{{"default"}});
    window->finish_starting();
    settle();
    playback().set_volume(1);
  }

  /// The tone is 220 Hz at 0.5.
  void play_tone(const Patch& patch) {
    start();
    playback().set_sound(Demo::tone);
    open(patch);
    keys("Space");
  }

  Samples played() {
    const Audio audio = cards->played("default").audio;
    return audio.empty() ? Samples() : audio[0];
  }

  /// The peak at the card, once any change has come through.
  double heard() {
    settle();
    wait_until([this, start = played().size()] { return played().size() > start + 24000; });
    const Samples all = played();
    return peak({all.end() - 4800, all.end()});
  }

  std::optional<MockCards> cards;
};

TEST_F(EditorListening, EachPatchComesInAtTheDryLoudnessWithNoJumpAndEditsAreStillHeard) {
  play_tone(one_node("type: gain, gain: -15 dB"));
  EXPECT_NEAR(heard(), 0.5, 0.005);
  open(one_node("type: gain, gain: 20 dB"));
  EXPECT_NEAR(heard(), 0.5, 0.005);
  open(one_node("type: drive, amount: 0.5"));
  EXPECT_NEAR(heard(), 0.5, 0.005);
  EXPECT_LT(peak(played()), 0.505);
  EXPECT_EQ(find<QToolButton>("Trim")->text(), "Trim +6.0 dB");
  EXPECT_FALSE(document().modified());
  EXPECT_NEAR(studio().gauges.output.reading().peak, db(0.25), 0.01);
  EXPECT_NEAR(studio().gauges.input.reading().true_peak, db(0.5), 0.05);

  document().set({"n", "amount"}, "0.25");
  EXPECT_NEAR(heard(), 0.25, 0.005);
  press("Trim");
  EXPECT_NEAR(heard(), 0.125, 0.001);
  keys("Shift+D");
  EXPECT_NEAR(heard(), 0.375, 0.001);
  restart();
  EXPECT_FALSE(studio().trim().is_on());
}

TEST_F(EditorListening, NeitherDeltaNorAHotWireIsMuchLouderThanThePatch) {
  play_tone(patch_of("a: {type: gain, gain: 20 dB}, b: {type: gain, gain: -35 dB}", "in -> a -> b -> out"));
  EXPECT_NEAR(heard(), 0.5, 0.005);
  keys("Shift+D");
  EXPECT_NEAR(heard(), 0.5 * (1 - std::pow(10, -15 / 20.0)), 0.005);
  keys("Shift+D");
  studio().audition.listen_to(Endpoint{"a", "out"});
  EXPECT_NEAR(heard(), 0.5, 0.005);
  EXPECT_NEAR(studio().gauges.output.reading().peak, db(5), 0.01);
  studio().audition.clear();
  EXPECT_NEAR(heard(), 0.5, 0.005);
  EXPECT_LT(peak(played()), 0.51);
}

TEST_F(EditorListening, APatchThatPlaysOnKeepsItsHighlightAndItsKnobs) {
  const Catalogue& list = *find<Catalogue>("presets");
  write("good.yaml", to_yaml(one_node("type: drive, amount: 1")));
  write(
      "bad.yaml",
      "patchfuse: 1\nnodes: {n: {type: drive}, c: {type: convolver, file: gone.wav}}\nwires: [in -> n -> c -> out]\n");
  play_tone(read_for_editing(folder / "good.yaml"));
  wait_until([&] { return list.highlighted() == (folder / "good.yaml").string(); });
  window->files.browse(folder / "bad.yaml");
  document().set({"n", "amount"}, "8");
  EXPECT_NEAR(heard(), 0.5, 0.005);
  EXPECT_EQ(list.marked(), (folder / "bad.yaml").string());
  EXPECT_EQ(list.highlighted(), (folder / "good.yaml").string());
  window->files.browse(preset_folder() / "diode-pedal.yaml");
  EXPECT_EQ(list.highlighted(), (folder / "good.yaml").string());
  wait_until([&] { return list.highlighted() == "diode-pedal"; });
}

TEST_F(EditorListening, OneUndoTooManyIsPutRightByRedo) {
  open(one_node("type: drive"));
  document().set({"n", "amount"}, "2");
  const std::string first = document().yaml();
  document().browse(one_node("type: gain"));
  document().set({"n", "gain"}, "3 dB");
  const std::string second = document().yaml();
  for (int step = 0; step < 5; ++step) document().undo();
  EXPECT_FALSE(document().modified());
  document().redo();
  EXPECT_EQ(document().yaml(), first);
  for (int step = 0; step < 5; ++step) document().redo();
  EXPECT_EQ(document().yaml(), second);
  EXPECT_EQ(document().set_aside().size(), 1);
}

TEST_F(EditorListening, AControllerFollowsItsKnobThroughARenameAndItsUndo) {
  MidiMap& midi = window->workspace.midi;
  open(patch_of("n: {type: drive}, p: {type: patch, use: diode-pedal}", "in -> n -> p -> out"));
  midi.load({"1 21 n.amount", "1 22 p/x.y"});
  window->workspace.arranging.rename("n", "push");
  window->workspace.arranging.rename("p", "pedal");
  EXPECT_TRUE(contains(midi.lines(), "1 22 pedal/x.y"));
  EXPECT_EQ(QSettings().value("midi_map").toStringList().size(), 4);
  document().undo();
  document().undo();
  EXPECT_EQ(midi.controller_of({"n", "amount"}), "CC 21");
  document().redo();
  midi.receive(std::array{MidiMessage{.number = 21, .value = 127}});
  EXPECT_GT(face("push").settings.number("amount"), 10);
}

TEST_F(EditorMeters, ATakeThatRunsOutOfRoomIsKept) {
  Take take(folder / "take.wav", {.spare_bytes = UINTMAX_MAX});
  for (int waits = 0; waits < 2000 && !take.has_failed(); ++waits)
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  EXPECT_HAS(take.finish().at(0), "nearly full");
  EXPECT_TRUE(std::filesystem::exists(folder / "take.wav") && std::filesystem::exists(folder / "take-dry.wav"));
}

TEST_F(EditorListening, AAndBKeepTheirOwnHistoriesAndAreEquallyLoud) {
  play_tone(one_node("type: drive, amount: 1"));
  press("Trim");
  press("B");
  document().set({"n", "amount"}, "0.25");
  EXPECT_NEAR(heard(), 0.125, 0.001);
  for (const double amount : {1.0, 0.25, 1.0}) {
    keys("X");
    EXPECT_EQ(face("n").settings.number("amount"), amount);
    EXPECT_EQ(document().undo_label().empty(), amount == 1);
    EXPECT_NEAR(heard(), 0.125, 0.001);
  }
  will_press("Cancel");
  EXPECT_FALSE(window->close());
  EXPECT_HAS(question, "A/B");
}

TEST_F(EditorListening, ASoloIsHeardShownAndEndedAndThePlotsAreLive) {
  play_tone(patch_of("s: {type: crossover, filter: lr4, bands: 2, low_split: 220}, c: {type: hard_clip, sat: 0.125}",
                     "in -> s, s.low -> c -> out, s.high -> out"));
  press("Trim");
  studio().audition.toggle_solo({"s", "high"});
  EXPECT_NEAR(heard(), 0.25, 0.002);
  const std::vector<double> live = find<PlotPanel>()->live_spectra().value().processed;
  const auto top = std::ranges::max_element(live);
  EXPECT_NEAR(audible.value_at((top - live.begin()) / (spectrum_points - 1.0)), 220, 10);
  EXPECT_NEAR(*top, db(0.25), 1);
  wait_until([this] {
    return studio().readings().taken_off.contains("c") &&
           std::abs(studio().readings().taken_off.at("c") - db(2)) < 0.05;
  });
  EXPECT_EQ(find<QToolButton>("audition")->text(), "Solo high  ✕");
  EXPECT_FALSE(document().modified());
  press("audition");
  EXPECT_NEAR(heard(), 0.375, 0.002);
}

TEST_F(EditorListening, RecordsTheOutputLinedUpWithADryFileThatGivesItAgain) {
  start();
  open(patch_of("d: {type: drive, amount: 9}, c: {type: tanh_clip, oversample: 4}", "in -> d -> c -> out"));
  will_choose("take.wav");
  keys("R");
  wait_until([this] { return window->workspace.recorder.seconds() > 0.6; });
  keys("Space");
  wait_until([this] { return canvas().messages.message().starts_with("Recorded"); });
  const Audio wet = sound("take.wav").audio;
  const Audio dry = sound("take-dry.wav").audio;
  ASSERT_EQ(dry.size(), 1);
  Samples again = run(document().whole(), dry[0]);
  ASSERT_EQ(wet.at(1).size() + studio().live.build()->latency, again.size());
  again.resize(wet[1].size());
  EXPECT_LT(null_db(wet[1], again), -90);
  EXPECT_GT(peak(wet[1]), 0.5);

  window->transport->use_sound(folder / "take-dry.wav");
  EXPECT_THROW(window->workspace.recorder.start(folder / "take.flac"), Error);
  window->workspace.recorder.start(folder / "nowhere/take.wav");
  EXPECT_HAS(canvas().messages.message(), "Cannot record");
  EXPECT_FALSE(window->workspace.recorder.is_recording());
}

TEST_F(EditorListening, BrowsingAsksNothingAndLosesNothing) {
  const std::vector<Entry> presets = preset_entries();
  window->files.browse(preset_folder() / "diode-pedal.yaml");
  EXPECT_TRUE(window->windowTitle().startsWith("diode-pedal.yaml[*] · "));
  const size_t place = std::ranges::find(presets, "diode-pedal", &Entry::key) - presets.begin();
  window->workspace.adding.add_where_heard("bitcrush");
  const std::string edited = document().yaml();
  keys("Ctrl+3");
  keys("PgDown");
  keys("Ctrl+K");
  keys("PgDown");
  EXPECT_EQ(file_name(), presets[place + 2].key + ".yaml");
  keys("PgUp");
  EXPECT_EQ(file_name(), presets[place + 1].key + ".yaml");
  will_press("Cancel");
  EXPECT_FALSE(window->close());
  window->files.poll();
  keys("Ctrl+1");
  keys("Ctrl+Z");
  EXPECT_EQ(document().yaml(), edited);
  EXPECT_TRUE(window->isWindowModified());

  keys("PgUp");
  window->files.poll();
  restart();
  will_press("Restore");
  window->files.offer_recovery();
  EXPECT_EQ(document().yaml(), edited);
}

TEST_F(EditorListening, ALetterNeverChoosesASound) {
  open(one_node("type: drive"));
  fill_in("n.amount", "2");
  find<QWidget>("n.amount")->setFocus();
  will_choose("out.wav");
  keys("Ctrl+R");
  keys("T");
  EXPECT_FALSE(find<QComboBox>("Source")->hasFocus());
  find<QComboBox>("Source")->setFocus();
  QTest::keyClick(find<QComboBox>("Source"), 't');
  EXPECT_TRUE(playback().sound() == editor::Sound(Demo::guitar));
}

TEST_F(EditorListening, ARestartBringsBackThePatchAndTheSongButOpensNoInput) {
  const auto start_again = [this] {
    EXPECT_TRUE(window->close());
    restart();
    resume_last_patch(window->workspace);
    resume_last_sound(window->workspace);
    start();
  };
  start_again();
  EXPECT_LT(studio().live.build()->latency / 48000.0, 0.005);
  write("mine.yaml", to_yaml(one_node("type: gain")));
  write_sound("song.wav", {noise(96000)});
  window->files.open(folder / "mine.yaml");
  window->transport->use_sound(folder / "song.wav");
  playback().set_loop(Stretch{0.5, 1.5});
  playback().seek(0.75);
  start_again();
  EXPECT_EQ(window->windowTitle(), "mine.yaml[*] – patchfuse");
  EXPECT_TRUE(playback().sound() == editor::Sound(folder / "song.wav"));
  EXPECT_EQ(playback().position(), 0.75);
  EXPECT_EQ(playback().loop(), (Stretch{0.5, 1.5}));
  must("rm song.wav");
  start_again();
  EXPECT_HAS(canvas().messages.message(), "song.wav");

  window->transport->use_sound(LiveInput::stereo);
  settle();
  start_again();
  EXPECT_TRUE(playback().sound() == editor::Sound(LiveInput::stereo));
  EXPECT_EQ(playback().device()->open_inputs(), 0);
  press("Trim");
  keys("Space");
  EXPECT_NEAR(heard(), 0.01, 1e-5);
}

TEST_F(EditorListening, TheWarningsButtonTakesTheLatencyAwayWhereverItIs) {
  open(
      patch_of("a: {type: crossover, smoothing: 40}, b: {type: crossover}, p: {type: patch, use: guitar-amp}, "
               "c: {type: hard_clip, antialias: true}",
               "in -> a, in -> b, a.low -> p, b.high -> p, p -> c -> out"));
  EXPECT_EQ(find<QToolButton>("Remove the latency")->text(), "Switch to lr4");
  press("Remove the latency");
  settle();
  EXPECT_LT(studio().live.build()->latency, 100);
  EXPECT_TRUE(studio().analyst.diagnostics().empty());
  EXPECT_EQ(face("c").settings.text("antialias"), "true");
  document().undo();
  EXPECT_FALSE(document().modified());
  EXPECT_TRUE(cures_for_latency(
                  patch_of("e: {type: envelope, lookahead: 50}, g: {type: gain}", "in -> g -> out, in -> e -> g.gain"))
                  .empty());
}

TEST_F(EditorListening, MidiOnJackIsLearntRememberedAndChangesPresets) {
  cards.emplace(folder, std::vector<MockCard>{{"default"}});
  JackServer server;
  QSettings().setValue("output", "JACK");
  std::optional<RtMidiOut> pedal;
  const auto send = [&](const std::vector<unsigned char>& bytes) {
    wait_until([&] { return must("jack_lsp -c pedal:out").find("patchfuse") != std::string::npos; });
    pedal->sendMessage(&bytes);
  };
  const auto mix = [this] { return face("n").settings.number("mix"); };
  const Patch patch = patch_of("n: {type: mix, mix: 0.5}", "in -> n.wet, n -> out");
  open(patch);
  start();
  pedal.emplace(RtMidi::UNIX_JACK, "pedal").openVirtualPort("out");
  window->workspace.midi.learn({"n", "mix"});
  send({0x92, 60, 100});
  send({0xB2, 11, 127});
  wait_until([&] { return mix() == 1; });
  EXPECT_EQ(window->workspace.midi.controller_of({"n", "mix"}), "CC 11 on channel 3");
  keys("Ctrl+Z");
  EXPECT_EQ(mix(), 0.5);
  window->files.poll();  // Or the copy of the edit that was undone may be offered back.

  restart();
  open(patch);
  start();
  send({0xB2, 11, 0});
  wait_until([&] { return mix() == 0; });
  send({0xC0, 4});
  wait_until([&] { return file_name() == preset_entries()[4].key + ".yaml"; });
  pedal.reset();
  server.stop();
  wait_until([this] { return playback().device() == nullptr; });
  settle();
  window.reset();
}

}  // namespace
}  // namespace patchfuse::test
