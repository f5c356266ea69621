// A page is opened from its file in a browser, and what it saves is held against `render`.
#include <sndfile.h>

#include <sstream>

#include "host/export/build_folder.hpp"
#include "host/export/web/web_palette.hpp"
#include "tests/device/mock_cards.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hosts.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

class WebPage : public InFolder {
 protected:
  void SetUp() override { ONLY_IN_TEST_ALL(); }

  /// " | " parts steps too. Gives a line for each step that prints one.
  Names browse(const Names& steps, const std::string& browser) {
    const MockCards cards(folder, {{.name = "default"}});
    write("steps", replace_all(join(steps, "\n"), " | ", "\n"));
    const std::string said =
        must(concat("xargs -a steps -d '\\n' /usr/bin/python3 -B " SOURCE_FOLDER "/tests/jit/export_web_browser.py ",
                    browser, " page.html"));
    const std::vector<std::string_view> lines = split(said, "\n");
    return {lines.begin(), lines.end()};
  }

  void export_page(const Patch& patch) {
    write("fx.yaml", to_yaml(patch));
    must("patchfuse export fx.yaml -o page.html");
  }

  void expect_as_rendered(const std::string& saved, const std::string& render_arguments, int rate) {
    must("patchfuse render " + render_arguments + " --force --encoding float -o rendered.wav");
    const Sound got = sound(saved);
    EXPECT_EQ(got.rate, rate) << saved;
    EXPECT_EQ(got.format & SF_FORMAT_SUBMASK, SF_FORMAT_FLOAT);
    const double null = null_db(got.audio, sound("rendered.wav").audio);
    EXPECT_LT(null, -90) << saved;
    RecordProperty("null_db_" + saved, concat(null));
  }
};

class WebPageIn : public WebPage, public testing::WithParamInterface<const char*> {
 protected:
  Names browse(const Names& steps) { return WebPage::browse(steps, GetParam()); }
};

INSTANTIATE_TEST_SUITE_P(Browsers, WebPageIn, testing::Values("chromium", "firefox"),
                         [](const testing::TestParamInfo<const char*>& browser) { return browser.param; });

/// What the step `tone` gives, in dB.
struct HeardTone {
  explicit HeardTone(const std::string& line) { std::istringstream(line) >> level >> rest; }

  double level = 0;
  double rest = 0;
};

TEST_P(WebPageIn, PlaysAndSavesEachKindOfFileAtItsOwnRate) {
  must("patchfuse export amp-and-cabinet -o page.html");
  const std::vector<std::tuple<std::string, std::string, int>> files{
      {"a.wav", "-b 16 -c 2", 44100}, {"b.wav", "-b 24 -c 3", 96000}, {"c.wav", "-e float -c 1", 22050},
      {"d.flac", "-b 16", 32000},     {"e.flac", "-b 24", 88200},     {"f.aiff", "-b 16", 44100}};
  Names steps{"press=play", "listen=", "press=play", "turn=drive_amount"};
  for (const auto& [name, format, rate] : files) {
    must(concat("sox ", recording("guit_e_fifths"), " ", format, " -r ", rate, " ", name, " trim 0 0.7"));
    steps.insert(steps.end(), {"open=" + name, concat("save=", name, ".wav")});
  }
  const Names lossy{"g.mp3", "h.ogg", "i.m4a"};
  for (const std::string& name : lossy) {
    must("ffmpeg -v error -i a.wav -ar 24000 " + name);
    steps.insert(steps.end(), {"open=" + name, concat("save=", name, ".wav")});
  }
  steps.insert(steps.end(), {"press=microphone", "listen="});
  const Names said = browse(steps);
  EXPECT_GT(std::stod(said.at(0)), 1.5 * std::stod(load_patch("amp-and-cabinet").find("drive")->find("amount")->value));
  for (const auto& [name, format, rate] : files)
    expect_as_rendered(name + ".wav", concat("amp-and-cabinet ", name, " --set drive.amount=", said[0]), rate);
  for (const std::string& name : lossy) EXPECT_EQ(sound(name + ".wav").rate, 24000) << name;
}

// Each file holds whole cycles and is shorter than what is measured, so a seam in the loop would show too.
TEST_P(WebPageIn, PlaysAFileOfAnyRateAsAPureTone) {
  export_page(one_node("type: gain"));
  Names steps{"press=play"};
  const std::vector<int> rates{24000, 44100, 48000, 96000};
  for (const int rate : rates) {
    Samples tone = sine(rate / 10, 10000, 0.5, rate);
    // No device here has room for 30 kHz, which must not fold down.
    if (rate == 96000) std::ranges::transform(tone, sine(tone.size(), 30000, 0.4, rate), tone.begin(), std::plus());
    write_sound(concat(rate, ".wav"), {tone}, rate);
    steps.insert(steps.end(), {concat("open=", rate, ".wav"), "tone=10000"});
  }
  const Names said = browse(steps);
  for (size_t i = 0; i < rates.size(); ++i) {
    const HeardTone heard(said.at(2 * i + 1));
    EXPECT_NEAR(heard.level, db(0.5), 0.02) << rates[i];
    EXPECT_LT(heard.rest - heard.level, -100) << rates[i];
    RecordProperty(concat("spurious_db_", rates[i]), concat(heard.rest - heard.level));
  }
}

TEST_P(WebPageIn, NamesPlaysAndSavesWhatWasChosenLast) {
  export_page(one_node("type: gain"));
  write_sound("low.wav", {sine(4800, 500, 0.5)});
  write_sound("high.wav", {sine(4800, 3000, 0.5)});
  write("bad.wav", std::string(100, 'x'));
  const std::string slow_disk = "do=probes.hold(Blob.prototype, 'arrayBuffer')";
  const std::string slow_consent = "do=probes.hold(navigator.mediaDevices, 'getUserMedia')";
  const std::string release = "do=return probes.release()";
  const std::string shown = "text=[aria-pressed=true], [data-source=file] #open, #status";
  Names steps;
  const auto then = [&steps](const Names& more) { steps.insert(steps.end(), more.begin(), more.end()); };
  then({slow_disk, "choose=low.wav", "press=demo", release, shown, "save=demo.wav"});
  then({slow_disk, "choose=bad.wav", "press=demo", release, shown});
  then({slow_disk, "choose=low.wav", "press=microphone", release, shown, "press=save", "text=#status"});
  then({slow_disk, "choose=low.wav", "open=high.wav", release, shown, "tone=3000"});
  then({slow_consent, "press=microphone", "open=low.wav", release, "tone=500", "press=play"});
  then({slow_disk, "choose=high.wav", "press=save", release, "collect=waited.wav"});
  then({slow_disk, "choose=bad.wav", "press=save", release, "text=#status"});
  then({"copy=high.wav,mix.wav", "open=mix.wav", "press=demo", "open=mix.wav",
        "ask=document.querySelector('#file').value"});
  then({"copy=low.wav,mix.wav", "open=mix.wav", "save=bounced.wav"});
  const Names said = browse(steps);
  EXPECT_EQ(said.at(0), "Demo loop|The demo loop.");
  EXPECT_GT(sound("demo.wav").audio.at(0).size(), 48000U);
  EXPECT_EQ(said.at(1), "Demo loop|The demo loop.");
  EXPECT_HAS(said.at(2), "Microphone|Wear headphones");
  EXPECT_HAS(said.at(3), "the microphone is not recorded");
  EXPECT_HAS(said.at(5), "Your file…|high.wav");
  for (const size_t line : {6, 8}) EXPECT_LT(HeardTone(said.at(line)).rest, -100) << said[line];
  for (const size_t line : {6, 8}) EXPECT_NEAR(HeardTone(said.at(line)).level, db(0.5), 0.02);
  expect_as_rendered("waited.wav", "fx.yaml high.wav", 48000);
  EXPECT_HAS(said.at(9), "bad.wav cannot be opened");
  EXPECT_EQ(said.at(12), "\"\"") << "a picker reports no change if it still holds the same file";
  expect_as_rendered("bounced.wav", "fx.yaml low.wav", 48000);
}

TEST_P(WebPageIn, SaysWhatWentWrongAndWhatASavedFileHolds) {
  export_page(one_node("type: gain, gain: 4"));
  write_sound("quiet.wav", {sine(4800, 500, 0.1)});
  write_sound("loud.wav", {Samples(4800), sine(4800, 500, 0.5)});
  write("bad.wav", std::string(100, 'x'));
  const auto refusal = [](const std::string& name) {
    return concat("do=navigator.mediaDevices.getUserMedia = () => Promise.reject(new DOMException('No', '", name,
                  "'))");
  };
  const Names said =
      browse({"open=quiet.wav | save=a.wav | text=#status", "press=dry | save=dry.wav | text=#status | press=dry",
              "open=loud.wav | save=b.wav | text=#status", "open=bad.wav | press=play", refusal("NotAllowedError"),
              "press=microphone | status=It cannot | text=#play", refusal("NotFoundError"),
              "press=play | status=It cannot | ask=probes.sessions",
              "serve= | press=play | status=It cannot | press=microphone | status=It cannot",
              "open=quiet.wav | save=http.wav"});
  EXPECT_EQ(said.at(1), "Saved quiet_page.wav");
  EXPECT_HAS(said.at(2), "Save ignores Dry");
  expect_as_rendered("dry.wav", "fx.yaml quiet.wav", 48000);
  EXPECT_HAS(said.at(4), "6.0 dB over 0 dBFS");
  EXPECT_HAS(said.at(5), "Use WAV, AIFF, FLAC, MP3");
  EXPECT_HAS(said.at(6), "the microphone is blocked");
  EXPECT_EQ(said.at(7), "Play");
  EXPECT_HAS(said.at(8), "there is no microphone");
  EXPECT_EQ(said.at(9), R"(["playback", "play-and-record", "play-and-record"])");
  for (const size_t line : {10, 11}) EXPECT_HAS(said.at(line), "needs https");
  expect_as_rendered("http.wav", "fx.yaml quiet.wav", 48000);
}

TEST_P(WebPageIn, ShowsKnobsAsTheEditorDoesAndTakesKeys) {
  export_page(patch_of(
      "kick: {type: sidechain}, duck: {type: compressor}, both: {type: mix, mix: 0.25}, inner: {type: patch, use: p}, "
      "mix: {type: gain, gain: 50%}, wobble: {type: lfo, depth: 0.5}",
      "in -> duck -> both.wet, in -> both.dry, kick -> duck.key, both -> inner -> mix -> out, wobble -> mix.gain",
      "macros: {pump: {value: 0.6, turns: {duck.ratio: [2, 8]}}}\n"
      "expose: [duck.makeup, both.mix, inner.heat, mix.gain, wobble.depth]\n"
      "patches: {p: {nodes: {g: {type: gain}}, wires: [in -> g -> out], "
      "macros: {heat: {value: 0.125, turns: {g.gain: [1, 2]}}}}}"));
  const Names said =
      browse({"text=output | text=.knob:has(:disabled) | turn=pump | turn=both_mix | key=up | knob=both_mix",
              "press=file | hold_space=3 | text=#play | ask=probes.pickers", "press=dry | key=space | text=#play",
              "key=tab | key=tab | key=space | ask=probes.pickers | key=space",
              "key=tab | key=space | text=[aria-pressed=true]", "ask=document.querySelector('#dry').checked"});
  EXPECT_EQ(said.at(0), "60%|0.0 dB|25%|12.5%|50%|0.5");
  EXPECT_EQ(said.at(1), "pump needs a side-chain 60%");
  EXPECT_NEAR(std::stod(said.at(2)), 0.6, 1e-6);
  EXPECT_NEAR(std::stod(said.at(3)), 0.25 + 30 / 200.0, 1e-6);
  EXPECT_NEAR(std::stod(said.at(4)), 0.41, 1e-6);
  EXPECT_EQ(Names(said.begin() + 5, said.begin() + 11), (Names{"Stop", "1", "Play", "1", "Microphone", "true"}));
}

TEST_F(WebPage, OnAPhoneASwipeScrollsAndTheButtonsAndErrorsAreInView) {
  std::string nodes = "g0: {type: gain}";
  std::string wire = "in -> g0";
  for (int i = 1; i < 24; ++i) {
    nodes += concat(", g", i, ": {type: gain}");
    wire += concat(" -> g", i);
  }
  Patch patch = patch_of(nodes, wire + " -> out");
  for (int i = 0; i < 40; ++i) patch.description += "It is described at length. ";
  export_page(patch);
  write("bad.wav", std::string(100, 'x'));
  const Names said = browse({"phone=", "ask=['#play', '#open', '#save', '#status'].every(probes.isInView)",
                             "ask=document.documentElement.scrollWidth", "swipe=g0_gain,40,0",
                             "do=window.before = scrollY", "swipe=g1_gain,30,-200", "ask=scrollY > before + 100",
                             "do=scrollTo(0, 9999)", "open=bad.wav", "ask=probes.isInView('#status')"},
                            "chromium");
  EXPECT_EQ(said.at(0), "true");
  EXPECT_EQ(said.at(1), "360");
  EXPECT_GT(std::stod(said.at(2)), 1.5);
  EXPECT_EQ(said.at(3), "1");
  EXPECT_EQ(said.at(4), "true");
  EXPECT_EQ(said.at(6), "true");
}

TEST_F(WebPage, TakesAnyColourAndStaysReadable) {
  export_page(patch_of("g: {type: gain}", "in -> g -> out", "colour: '#d9822b'"));
  Names steps{"ask=getComputedStyle(document.querySelector('#play')).backgroundColor"};
  const Names colours{"#000000", "#ffffff", "#0000ff", "#777777", "#FFFF00", "#800000"};
  for (const std::string& colour : colours) {
    steps.push_back(concat("do=document.documentElement.style = '", css_palette(colour, ""), "'"));
    steps.emplace_back(
        "ask=Math.min(probes.contrast('#play', '#play'), "
        "...['h1', 'header p', '#demo', '#save', 'output'].map((text) => probes.contrast(text, 'main')))");
  }
  const Names said = browse(steps, "chromium");
  EXPECT_EQ(said.at(0), "\"rgb(217, 130, 43)\"");
  for (size_t i = 0; i < colours.size(); ++i) EXPECT_GE(std::stod(said.at(i + 1)), 4.5) << colours[i];
}

// The linker's own map says which libraries are in the module.
TEST_F(WebPage, CarriesTheNoticesOfWhatIsLinkedIn) {
  must("WASM_CXX=\"clang++-19 -Wl,-Map=$PWD/map\" patchfuse export mid-side-grit -o page.html");
  const std::map<std::string_view, Names, std::less<>> notices{
      {"libc.a",
       {"Rich Felker", "Arm Limited", "Sun Microsystems", "Nuxi", "Doug Lea", "Permission is hereby granted",
        "Redistributions in binary form"}},
      {"libc++.a", {"libc++,", "LLVM Exceptions"}},
      {"libc++abi.a", {"libc++abi"}},
      {"libclang_rt.builtins-wasm32.a", {"compiler-rt"}}};
  const Names said = browse({"text=#notices p", "press=notices", "text=#notices p"}, "chromium");
  EXPECT_EQ(said.at(0), "");
  const Names libraries = words_of(must("grep -oE 'lib[^/ ]*\\.a\\b' map | sort -u | xargs printf '%s '"));
  ASSERT_TRUE(contains(libraries, "libc.a"));
  for (const std::string& library : libraries) {
    ASSERT_TRUE(notices.contains(library)) << library;
    for (const std::string& words : notices.at(library)) EXPECT_HAS(said.at(1), words);
  }
}

TEST_F(WebPage, KeepsChannelsLinkedAndTextAsText) {
  const std::string markup = "</script><img src=x onerror=alert(1)> \"'&amp; <!-- @STYLE@ größe";
  Patch patch = patch_of("e: {type: envelope, link: true, depth: -2}, g: {type: gain}, s: {type: crossover}",
                         "in -> g -> s -> out, in -> e -> g.gain", "expose: [{knob: g.gain, label: '<b>\"Level'}]");
  patch.name = patch.description = patch.author = markup;
  write_sound("two.wav", {noise(9000, 0.9, 1), noise(9000, 0.1, 2)});
  write_sound("one.wav", {noise(9000)});
  export_page(patch);
  must("patchfuse export fx.yaml --target web -o page.html");
  const Names said = browse({"text=h1", "text=header p", "text=footer > p:first-child", "text=.knob span:first-child",
                             "open=two.wav", "save=two.out.wav", "open=one.wav", "save=one.out.wav"},
                            "chromium");
  EXPECT_EQ(Names(said.begin(), said.begin() + 4), (Names{markup, markup, "By " + markup, "<b>\"Level"}));
  expect_as_rendered("two.out.wav", "fx.yaml two.wav", 48000);
  expect_as_rendered("one.out.wav", "fx.yaml one.wav", 48000);
}

TEST_F(WebPage, AStereoPatchGivesAMonoFileTwoSides) {
  must("patchfuse export mid-side-grit -o page.html");
  write_sound("one.wav", {noise(9000)});
  browse({"open=one.wav", "save=saved.wav"}, "chromium");
  expect_as_rendered("saved.wav", "mid-side-grit one.wav", 48000);
}

class WebExport : public InFolder {};

TEST_F(WebExport, NamesThePackagesIfThereIsNoCompilerAndWritesNothing) {
  const Outcome outcome = shell("WASM_CXX=no-such-clang patchfuse export knee-clip -o page.html");
  EXPECT_NE(outcome.status, 0);
  EXPECT_HAS(outcome.err, "wasi-libc");
  EXPECT_EQ(files(), Names{});
}

}  // namespace
}  // namespace patchfuse::test
