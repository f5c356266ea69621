// CLAP and VST3 in hosts of ours. The sound is held to the JIT's.
#include <thread>

#include "tests/export/plugin_fixture.hpp"
#include "tests/support/allocations.hpp"

namespace patchfuse::test {
namespace {

using hosts::Buffers;

Audio frames_of(const Audio& audio, size_t from, size_t to) {
  Audio part;
  for (const Samples& channel : audio) part.emplace_back(channel.begin() + from, channel.begin() + to);
  return part;
}

class Plugin : public PluginFolder, public testing::WithParamInterface<std::string> {
 protected:
  void SetUp() override {
    file = shared_export(plugin_patch, "pedal." + GetParam());
    host = host_for(file);
    drive = host->id_of("Drive");
    tone = host->id_of("tone frequency");
    bypass = host->id_of("Bypass");
  }

  const Patch patch = parse_patch(plugin_patch);
  const Audio keys{noise(8000, 0.2, 3), noise(8000, 0.2, 4)};
  std::filesystem::path file;
  std::unique_ptr<hosts::Host> host;
  uint32_t drive = 0, tone = 0, bypass = 0;
};

TEST_P(Plugin, DescribesItselfAndExportsOnlyItsEntryPoints) {
  EXPECT_EQ(concat(host->name, ";", host->vendor, ";", host->version, ";", host->forms),
            "Test Pedal (stereo);Someone;1.2.3;2");
  std::string controls;
  for (const hosts::Control& each : host->controls) {
    controls += concat(each.name, " ", format_significant(each.minimum, 4), " ", format_significant(each.initial, 4),
                       " ", format_significant(each.maximum, 4), each.is_bypass ? " bypass\n" : "\n");
  }
  EXPECT_EQ(controls, "Drive 0.1 3 251.2\ntone frequency 10 2500 20000\nagain gain 0 0.25 0.5\nBypass 0 0 1 bypass\n");
  EXPECT_EQ(must("nm -D --defined-only -j '" + binary_in(file) + "' | LC_ALL=C sort | xargs"),
            GetParam() == "clap" ? "clap_entry\n" : "GetPluginFactory ModuleEntry ModuleExit\n");
}

// Songs hold these. They were worked out from the definition of FNV-1a, in Python.
TEST_P(Plugin, KeepsItsIds) {
  EXPECT_EQ(drive, 1555948576U);
  EXPECT_EQ(bypass, 462335262U);
  EXPECT_EQ(host->id, GetParam() == "clap" ? "patchfuse.pedal"
                                           : "\x2d\xf2\x16\xdf\x22\x82\x91\x5e\xab\x14\x9c\x50\x14\x86\x1e\xa5");
  EXPECT_NE(host_for(file, 1)->id, host->id);
}

TEST_P(Plugin, BothFormsSoundLikeTheJit) {
  EXPECT_EQ(host->inputs, std::vector({2, 2}));
  ASSERT_TRUE(host->activate(48000));
  EXPECT_LT(null_db(play(*host, input, {}, keys, 3000), jit(patch, input, keys)), -100);
  host = host_for(file, 1);
  EXPECT_EQ(host->inputs, std::vector({1, 1}));
  ASSERT_TRUE(host->activate(48000));
  EXPECT_LT(null_db(play(*host, {input[0]}, {}, {}, 33), jit(patch, {input[0]})), -100);
}

TEST_P(Plugin, AutomationStartsAtItsSample) {
  ASSERT_TRUE(host->activate(48000));
  const std::vector<hosts::Event> events{{0, drive, 2},   {801, tone, 900},   {833, drive, 20}, {833, tone, 5000},
                                         {900, 12345, 1}, {1399, drive, 0.5}, {4001, drive, 9}};
  Processor processor = compile(patch, {.channels = 2});
  Audio expected(2);
  for (size_t i = 0; i < events.size(); ++i) {
    if (events[i].id != 12345) processor.set(events[i].id == drive ? "push.amount" : "tone.frequency", events[i].value);
    const Audio piece =
        stream(processor, frames_of(input, events[i].time, i + 1 < events.size() ? events[i + 1].time : 8000), 512);
    for (const int side : {0, 1}) expected[side].insert(expected[side].end(), piece[side].begin(), piece[side].end());
  }
  // In VST3 a jump is two corners, and the first has the value from before.
  std::vector<hosts::Event> sent;
  std::map<uint32_t, double> last{{tone, 2500}};
  for (const hosts::Event& event : events) {
    if (GetParam() == "vst3" && last.contains(event.id)) sent.push_back({event.time - 1, event.id, last[event.id]});
    sent.push_back(event);
    last[event.id] = event.value;
  }
  EXPECT_LT(null_db(play(*host, input, sent), expected), -100);
  EXPECT_NEAR(host->value(drive), 9, 1e-9);
}

TEST_P(Plugin, TakesValuesWhileInactiveAndInEmptyBlocks) {
  host->flush({{0, drive, 7}, {0, tone, NAN}});
  EXPECT_NEAR(host->value(drive), 7, 1e-9);
  ASSERT_TRUE(host->activate(48000));
  Buffers none(2);
  host->process(none, none, none, 0, {{0, tone, 1e9}});
  Patch turned = patch;
  turned.find("push")->set("amount", 7);
  turned.find("tone")->set("frequency", 20000);
  EXPECT_LT(null_db(play(*host, input), jit(turned, input)), -100);
}

TEST_P(Plugin, SavesAValueThatComesBeforeTheFirstBlock) {
  for (const double value : {7, 8}) {
    ASSERT_TRUE(host->activate(48000));
    if (hosts::Vst3Host* panel = dynamic_cast<hosts::Vst3Host*>(host.get())) {
      panel->show(drive, value);
    } else {
      host->flush({{0, drive, value}});
    }
    const std::unique_ptr<hosts::Host> other = host_for(file);
    ASSERT_TRUE(other->load(host->save()));
    EXPECT_NEAR(other->value(drive), value, 1e-9);
    play(*host, input);
    host->deactivate();
  }
}

TEST_P(Plugin, CarriesTheNoticeOfItsHeaders) {
  const std::string binary = read_text(binary_in(file));
  EXPECT_NE(binary.find(GetParam() == "clap" ? "Alexandre Bique" : "Filipe Coelho"), std::string::npos);
  EXPECT_NE(binary.find("above copyright notice"), std::string::npos);
}

TEST_P(Plugin, AnyInputMayShareAnyOutputsBufferAndNothingIsAllocated) {
  const Audio expected = jit(patch, input, keys);
  for (const auto& [left, right] : {std::pair{0, 1}, {1, 0}, {2, 3}, {3, 2}}) {
    ASSERT_TRUE(host->activate(48000));
    Audio all{input[0], input[1], keys[0], keys[1]};
    Buffers in{all[0].data(), all[1].data()}, side{all[2].data(), all[3].data()},
        out{all[left].data(), all[right].data()};
    const size_t before = allocations();
    host->process(in, side, out, 8000, {});
    EXPECT_EQ(allocations(), before);
    EXPECT_LT(null_db({all[left], all[right]}, expected), -100) << left;
    host->deactivate();
  }
}

TEST_P(Plugin, BypassKeepsTheLatencyAndDoesNotClick) {
  host->flush({{0, bypass, 1}});
  for (const uint32_t block : {7, 64, 3000}) {
    ASSERT_TRUE(host->activate(48000));
    const size_t late = host->latency();
    ASSERT_GT(late, 7U);
    EXPECT_EQ(frames_of(play(*host, input, {}, keys, block), late, 8000), frames_of(input, 0, 8000 - late)) << block;
    host->deactivate();
  }
  // The effect more than doubles this tone, so a switch at its crest would jump by 0.1 or more.
  host->flush({{0, bypass, 0}});
  ASSERT_TRUE(host->activate(48000));
  const size_t late = host->latency();
  const Audio low(2, sine(24000, 50, 0.1));
  const Audio got = play(*host, low, {{12240, bypass, 1}, {16080, bypass, 0}, {16500, bypass, 1}, {18000, bypass, 0}});
  double jump = 0;
  for (size_t i = 1; i < got[0].size(); ++i) jump = std::max<double>(jump, std::abs(got[0][i] - got[0][i - 1]));
  EXPECT_LT(jump, 0.004);
  EXPECT_EQ(frames_of(got, 13200, 16080), frames_of(low, 13200 - late, 16080 - late));
  EXPECT_LT(null_db(frames_of(got, 19000, 24000), frames_of(jit(patch, low), 19000, 24000)), -100);
}

TEST_P(Plugin, StartsAfreshAtAnotherRate) {
  for (const double rate : {48000, 48000, 96000, 44100}) {
    ASSERT_TRUE(host->activate(rate));
    EXPECT_EQ(host->latency(), compile(patch, {.sample_rate = rate}).latency());
    EXPECT_LT(null_db(play(*host, input), jit(patch, input, {}, rate)), -100) << rate;
    // At the most feedback, each echo of 50 ms is 6 dB down, so 13 of them are above -80 dB.
    EXPECT_GT(host->tail(), 0.65 * rate);
    EXPECT_LT(host->tail(), 1.5 * rate);
    host->deactivate();
  }
  for (const double rate : {0.0, 1e7, double(NAN)}) EXPECT_FALSE(host->activate(rate));
  ASSERT_TRUE(host->activate(44100));
  EXPECT_LT(null_db(play(*host, input), jit(patch, input, {}, 44100)), -100);
}

// clap-validator fails a plug-in that refuses this rate.
TEST_P(Plugin, RunsBelowItsLowestRateAsItDoesAtIt) {
  ASSERT_TRUE(host->activate(1234.5678));
  EXPECT_LT(null_db(play(*host, input), jit(patch, input, {}, 4000)), -100);
}

TEST_P(Plugin, ShowsAndReadsValuesInAnyLocale) {
  adopt_german_locale();
  EXPECT_EQ(host->text(tone, 2500), GetParam() == "clap" ? "2.5 kHz" : "2500 Hz");
  EXPECT_EQ(host->text(tone, 82.407), "82.41 Hz");
  EXPECT_EQ(host->text(drive, 0.5), "0.5 (-6 dB)");
  EXPECT_EQ(host->text(bypass, 1), "On");
  for (const auto& [id, typed, value] : {std::tuple{tone, "1.5 kHz", 1500.0},
                                         {tone, " 1,5k", 1500},
                                         {tone, "440hz", 440},
                                         {tone, "1e3", 1000},
                                         {tone, "99999", 20000},
                                         {drive, "+20 dB", 10},
                                         {drive, "4", 4},
                                         {drive, "-20", 0.1},
                                         {drive, "+20", 10},
                                         {drive, "\u221220\u00A0dB", 0.1},
                                         {drive, "20 dBFS", 10},
                                         {drive, "40dBTP", 100},
                                         {host->id_of("again gain"), "-20", 0.1},
                                         {host->id_of("again gain"), "-inf dB", 0},
                                         {host->id_of("again gain"), "-\u221E", 0},
                                         {drive, "50%", 0.5},
                                         {bypass, "on", 1}})
    EXPECT_NEAR(host->parse(id, typed).value_or(-1), value, 1e-6) << typed;
  for (const char* typed : {"", "loud", "3 ms", "1.2.3", "nan", "-", "1e", "3 dBFS", "4:1"})
    EXPECT_FALSE(host->parse(tone, typed)) << typed;
  for (const hosts::Control& control : host->controls) {
    for (int step = 0; step <= 200; ++step) {
      const double value = control.minimum + std::pow(step / 200.0, 3) * (control.maximum - control.minimum);
      const std::string shown = host->text(control.id, value);
      EXPECT_EQ(host->text(control.id, host->parse(control.id, shown).value()), shown);
    }
  }
}

TEST_P(Plugin, RestoresItsStateAndRefusesAnyOther) {
  host->flush({{0, drive, 7}, {0, tone, 600}});
  const std::string state = host->save();
  std::unique_ptr<hosts::Host> mono = host_for(file, 1);
  const std::string fresh = mono->save();
  for (size_t size = 0; size < state.size(); ++size) EXPECT_FALSE(mono->load(state.substr(0, size))) << size;
  EXPECT_FALSE(mono->load(replace_all(state, "pffuse01", "pffuse02")));
  EXPECT_FALSE(mono->load(std::string(5000, '\xff')));
  EXPECT_EQ(mono->save(), fresh);

  ASSERT_TRUE(mono->activate(48000));
  ASSERT_TRUE(mono->load(state + "more"));
  EXPECT_EQ(mono->save(), state);
  EXPECT_NEAR(mono->value(tone), 600, 1e-9);
  Patch turned = patch;
  turned.find("push")->set("amount", 7);
  turned.find("tone")->set("frequency", 600);
  EXPECT_LT(null_db(play(*mono, {input[0]}), jit(turned, {input[0]})), -100);
}

TEST_P(Plugin, ASongOutlastsOtherKnobsButNotAnotherId) {
  // The next version has the same class, and both are loaded at once. Its filter's latency depends on the rate.
  const Patch next = patch_of("first: {type: gain}, push: {type: drive}, split: {type: crossover}",
                              "in -> first -> push -> split, split.low -> out", "expose: [first.gain, push.amount]\n");
  const std::filesystem::path next_file = shared_export(to_yaml(next), "pedal." + GetParam());
  std::unique_ptr<hosts::Host> later = host_for(next_file);
  host->flush({{0, drive, 7}, {0, tone, 600}});
  later->flush({{0, later->id_of("first gain"), 2}});
  ASSERT_TRUE(later->load(host->save()));
  EXPECT_NEAR(later->value(later->id_of("push amount")), 7, 1e-9);
  EXPECT_NEAR(later->value(later->id_of("first gain")), 1, 1e-9);
  later->flush({{0, drive, 1}});
  ASSERT_TRUE(host->load(later->save()));
  EXPECT_NEAR(host->value(tone), 2500, 1e-9);
  for (const double rate : {48000, 192000}) {
    const int told = later->latency_changes;
    ASSERT_TRUE(later->activate(rate));
    EXPECT_EQ(later->latency(), compile(next, {.sample_rate = rate}).latency());
    if (rate > 48000) {
      EXPECT_EQ(later->latency_changes, told + 1);
    }
    EXPECT_LT(null_db(play(*later, input), jit(next, input, {}, rate)), -100);
    later->deactivate();
  }
  std::string foreign = host->save();
  foreign[9] ^= 1;
  EXPECT_FALSE(host->load(foreign));
}

TEST_P(Plugin, StateMayBeLoadedWhileItPlays) {
  const std::string quiet = host->save();
  host->flush({{0, drive, 50}});
  const std::string loud = host->save();
  ASSERT_TRUE(host->activate(48000));
  {
    const std::jthread audio([&](const std::stop_token& stop) {
      while (!stop.stop_requested()) play(*host, frames_of(input, 0, 64));
    });
    for (int i = 0; i <= 2000; ++i) ASSERT_TRUE(host->load(i % 2 == 0 ? quiet : loud));
  }
  host->deactivate();
  ASSERT_TRUE(host->activate(48000));
  EXPECT_LT(null_db(play(*host, input), jit(patch, input)), -100);
}

INSTANTIATE_TEST_SUITE_P(Formats, Plugin, testing::Values("clap", "vst3"), [](const auto& each) { return each.param; });

class Vst3 : public PluginFolder {
 protected:
  std::string binary() const { return binary_in(shared_export(plugin_patch, "pedal.vst3")); }

  const Patch patch = parse_patch(plugin_patch);
};

// The SDK's validator does this.
TEST_F(Vst3, ARefusedRateLeavesTheLastOne) {
  hosts::Vst3Host host(binary());
  ASSERT_TRUE(host.set_up(96000));
  EXPECT_FALSE(host.set_up(1234567.8));
  ASSERT_TRUE(host.set_active(true));
  EXPECT_LT(null_db(play(host, input), jit(patch, input, {}, 96000)), -100);
}

TEST_F(Vst3, TakesANewRateFromAHostThatDoesNotDeactivateIt) {
  hosts::Vst3Host host(binary());
  for (const double rate : {44100, 96000}) {
    ASSERT_TRUE(host.activate(rate));
    EXPECT_LT(null_db(play(host, input), jit(patch, input, {}, rate)), -100) << rate;
  }
}

TEST_F(Vst3, DoesNotReadASideChainThatWasNeverActivated) {
  hosts::Vst3Host host(binary(), 0, false);
  ASSERT_TRUE(host.activate(48000));
  EXPECT_LT(null_db(play(host, input, {}, input), jit(patch, input)), -100);
}

TEST_F(Vst3, ThePanelSetsAValueOnlyWhileNothingPlays) {
  hosts::Vst3Host host(binary());
  const uint32_t drive = host.id_of("Drive");
  const std::string fresh = host.save();
  ASSERT_TRUE(host.set_up(48000) && host.set_active(true));
  play(host, input);
  host.show(drive, 7);
  EXPECT_EQ(host.save(), fresh);
  ASSERT_TRUE(host.set_active(false) && host.activate(48000) && host.set_active(false));
  host.show(drive, 8);
  ASSERT_TRUE(host.load(host.save()));
  EXPECT_NEAR(host.value(drive), 8, 1e-9);
}

// A macro is spread and glides evenly, and a gain by ratio. One that reaches 0 is spread evenly, but glides by ratio.
constexpr const char* faders_patch = R"(patchfuse: 1
nodes:
  ratio: {type: gain}
  zero: {type: gain}
  turned: {type: gain}
  squash: {type: compressor, bypass: true}
wires: [in -> ratio -> zero -> turned -> squash -> out]
macros: {level: {value: 1, turns: {turned.gain: [0, 1]}}}
expose: [ratio.gain, {knob: zero.gain, range: [0, 1]}, squash.ratio]
)";

TEST_F(Vst3, AutomationIsALineBetweenItsPoints) {
  const std::string faders = binary_in(shared_export(faders_patch, "faders.vst3"));
  constexpr uint32_t frames = 36864, glide = 960;
  for (const auto& [name, from, to] : {std::tuple{"level", 0.0, 1.0},
                                       {"level", 1, 0},
                                       {"ratio gain", 0.01, 2},
                                       {"zero gain", 0, 1},
                                       {"zero gain", 1, 0}}) {
    const auto line = [&](double frame) {
      return from > 0 && to > 0 ? from * std::pow(to / from, frame / frames) : from + (to - from) * frame / frames;
    };
    for (const auto& [block, spacing] : {std::pair{4096U, 4096U}, {2048, 512}, {96, 96}, {16, 16}}) {
      hosts::Vst3Host host(faders, 1);
      host.flush({{0, host.id_of(name), from}});
      ASSERT_TRUE(host.activate(48000));
      std::vector<hosts::Event> points;
      for (uint32_t end = spacing; end <= frames; end += spacing)
        points.push_back({end - 1, host.id_of(name), line(end)});
      const Samples gains = play(host, {Samples(frames + 2 * glide, 1)}, points, {}, block)[0];
      double error = 0;
      for (uint32_t i = 10 * glide; i < frames; ++i)
        error = std::max(error, std::abs(gains[i] - line(i + 2.0 - glide)));
      EXPECT_LT(db(error), -60) << name << " from " << from << " in blocks of " << block;
      EXPECT_NEAR(gains.back(), to, 1e-6);
    }
  }
}

TEST_F(Vst3, ReadsARatio) {
  hosts::Vst3Host host(binary_in(shared_export(faders_patch, "faders.vst3")));
  EXPECT_NEAR(host.parse(host.id_of("squash ratio"), "2.5 : 1").value_or(0), 2.5, 1e-9);
}

TEST_F(Vst3, TakesTheLayoutsThatItCanPlay) {
  constexpr v3_speaker_arrangement mono = V3_SPEAKER_M, stereo = V3_SPEAKER_L | V3_SPEAKER_R, surround = 63;
  hosts::Vst3Host host(binary());
  EXPECT_FALSE(host.arrange({surround, stereo}, surround));
  EXPECT_FALSE(host.arrange({stereo, mono}, mono));
  EXPECT_FALSE(host.arrange({}, stereo));
  EXPECT_EQ(host.inputs, std::vector({2, 2}));
  EXPECT_FALSE(host.arrange({mono, stereo}, mono));
  EXPECT_EQ(host.inputs, std::vector({1, 1}));
  ASSERT_TRUE(host.activate(48000));
  EXPECT_FALSE(host.arrange({stereo, stereo}, stereo));
  EXPECT_LT(null_db(play(host, {input[0]}), jit(patch, {input[0]})), -100);
  host.deactivate();
  ASSERT_TRUE(host.arrange({mono, mono}, stereo));
  ASSERT_TRUE(host.activate(48000));
  EXPECT_LT(null_db(play(host, {input[0]}, {}, {input[1]}), jit(patch, Audio(2, input[0]), Audio(2, input[1]))), -100);
}

}  // namespace
}  // namespace patchfuse::test
