#include <algorithm>
#include <random>

#include "core/patch/edit.hpp"
#include "core/patch/patch_file.hpp"
#include "nodes/nodes.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

const std::string head = "patchfuse: 1\nnodes:\n";

TEST(PatchErrors, GiveThePlaceTheCauseAndTheFix) {
  const std::string drive = head + "  d: {type: drive}\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "p.yaml:1:1: error: this is not a patch"},
      {"name: x", "p.yaml:1:1: error: the format version is missing"},
      {"patchfuse: 2\nnew_key: 1", "1:12: error: format version 2 is newer"},
      {"patchfuse: 1\nnods: {}", "2:1: error: unknown key 'nods'; did you mean 'nodes'?"},
      {"patchfuse: 1\nname: a\nNAME: b", "3:1: error: duplicate key 'name', first given on line 2"},
      {"patchfuse: 1\nchannels: sterio", "2:11: error: channels: 'sterio' is not a choice; did you mean 'stereo'?"},
      {"patchfuse: 1\nnormalize: 0", "2:12: error: normalize: '0' is out of range"},
      {"patchfuse: 1\n---\npatchfuse: 1", "3:1: error: a file holds one patch"},
      {head + "\td: {type: drive}", "3:1: error: YAML does not allow a tab here"},
      {head + "  d: {type: drive\nwires: []", "lacks its '}'"},
      {"patchfuse: 1\ndescription: \"it's warm\nnormalize: 0.5\n",
       "2:14: error: this is not valid YAML: a quote is never"},
      {"patchfuse: 1\nname: \"a\"\ndescription: 'warm\nnormalize: 0.5\n",
       "3:14: error: this is not valid YAML: a quote"},
      {"```yaml\npatchfuse: 1\n```\n", "1:1: error: this is not valid YAML: remove the lines of backticks"},
      {"patchfuse: 1\nwires: []\n```\n", "3:1: error: this is not valid YAML: remove the lines of backticks"},
      {"{patchfuse: 1},", "1:15: error: this is not valid YAML: remove the stray ','"},
      {"patchfuse: 1\nname: \"a\\_b\"", "2:8: error: write \\u00A0"},
      {head + "  d:\n    type: drive\n    amount:\n  nullify: {type: gain}", "'amount' has no value"},
      {head + "  d: {type: drvie}", "3:13: error: unknown node type 'drvie'; did you mean 'drive'?"},
      {head + "  d: {amount: 2}", "3:3: error: 'd' has no 'type'"},
      {head + "  d: drive", "3:6: error: node 'd', as in {type: drive, amount: 2}, must be"},
      {head + "  out: {type: gain}", "3:3: error: 'out' always exists"},
      {drive + "  d: {type: gain}", "4:3: error: duplicate key 'd'"},
      {head + "  é: {type: drive, amout: 2}",
       "3:20: error: 'é' (drive) has no parameter 'amout'; did you mean 'amount'?"},
      {head + "  d: {type: drive, amount: 2, Amount: 3}", "3:31: error: duplicate key 'amount'"},
      {head + "  d: {type: drive, amount: 2000}", "3:28: error: d.amount: '2000' is out of range; use 0 to 1000"},
      {head + "  d: {type: drive, amount: 2,5}", "3:28: error: '2,5' has a decimal comma"},
      {head + "  d:\n    type: drive\n    amount: 2,5", "5:13: error: d.amount: '2,5' has a decimal comma"},
      {head + "  d: {type: drive, amount: 2 kHz}", "the unit 'kHz' does not fit; use a plain number, dB or %"},
      {head + "  d: {type: filter, frequency: 50%}", "the unit '%' does not fit; use a plain number, Hz or kHz"},
      {head + "  d: {type: drive, amount: .nan}", "'.nan' is not a finite number"},
      {head + "  d: {type: drive, amount: inf}", "'inf' is not a finite number"},
      {head + "  d: {type: drive, amount: 0x10}", "'0x10' is not a number"},
      {head + "  d: {type: drive, amount: }", "3:20: error: 'amount' has no value"},
      {head + "  d: {type: drive, amount: [1]}", "'amount' takes one value"},
      {head + "  d: {type: drive, oversample: 3}", "'3' is not a factor; use 1, 2, 4, 8 or 16"},
      {head + "  d: {type: drive, bypass: maybe}", "neither true nor false"},
      {head + "  d: {type: crossover, bands: 2.5}", "not a whole number"},
      {head + "  d: {type: crossover, oversample: 2}", "'d' has latency, so it cannot be oversampled"},
      {head + "  d: {type: filter, mode: lowpas}", "did you mean 'lowpass'?"},
      {head + "  f: {type: formula, expr: \"x + tnah(x)\"}",
       "3:33: error: f.expr: unknown name 'tnah'; did you mean 'tanh'?"},
      {head + "  f: {type: formula, expr: 2 x}", "3:30: error: f.expr: expected an operator"},
      {head + "  f: {type: formula, expr: (x + 1}", "3:34: error: f.expr: expected ')', but the expression ends"},
      {head + "  f: {type: formula, expr: if x then 1 fi}", "3:40: error: f.expr: expected 'else'"},
      {head + "  f: {type: formula, expr: pow(x)}", "3:28: error: f.expr: 'pow' takes 2 arguments"},
      {head + "  f: {type: formula, expr: min(x, a)}", "put a value with commas in quotes"},
      {drive + "wires:\n  - in -> dd -> out", "5:11: error: there is no node called 'dd'; did you mean 'd'?"},
      {drive + "wires:\n  - in > d", "5:5: error: 'in > d' is not a wire"},
      {drive + "wires:\n  - in -> d.amuont", "5:11: error: 'd' has no input or knob 'amuont'; did you mean 'amount'?"},
      {drive + "wires:\n  - out -> d", "'out' has no output"},
      {drive + "wires:\n  - in.left -> d", "only with 'channels: stereo'"},
      {drive + "expose: [d.amont]", "4:10: error: 'd' has no knob 'amont'"},
      {drive + "layout: {d: [1]}", "a position is two numbers"},
      {head + "  d: {type: delay}\nwires: [in -> d.time]", "d.time is a setting, not a knob"},
      {head + "  x: {type: crossover}\nwires: [in -> x.low_split]", "set 'filter: lr4'"},
      {drive + "  e: {type: gain}\nwires: [d -> e -> d]",
       "the cycle through 'd' and 'e' has no delay; put a 'delay' node in it"},
      {drive + "  e: {type: delay, bypass: true}\nwires: [d -> e -> d.bias]", "has no delay"},
      {head + "  x: {type: crossover}\n  e: {type: delay}\nwires: [x -> e -> x]",
       "'x' has latency, so it cannot be in the cycle through 'x' and 'e'"},
      {head + "  x: {type: gain, oversample: 2}\n  e: {type: delay, oversample: 4}\nwires: [x -> e -> x]",
       "both 2 and 4 are given"}};
  for (const auto& [yaml, message] : cases) EXPECT_HAS(error_of(yaml), message);
}

TEST(PatchErrors, AreAllReportedOnceEach) {
  const std::string errors =
      error_of(head + "  a: {type: driv}\n  b: {type: gain, gain: x}\nwires: [in -> a -> c -> out]\nfoo: 1\n");
  EXPECT_EQ(std::ranges::count(errors, '\n'), 3) << errors;
}

TEST(PatchErrors, NameTheLimitThatIsPassed) {
  const auto repeated = [](int count, const auto& piece) {
    std::string text;
    for (int i = 0; i < count; ++i) text += piece(i);
    return text;
  };
  const auto gains = [&](int count) {
    return head + repeated(count, [](int i) { return concat("  n", i, ": {type: gain}\n"); });
  };
  EXPECT_EQ(error_of(gains(1000)), "");
  EXPECT_HAS(error_of(gains(1001)), "more nodes than the limit of 1000");
  EXPECT_HAS(error_of(gains(202) + "wires:\n" +
                      repeated(10001, [](int i) { return concat("- n", i / 100, " -> n", 101 + i % 100, "\n"); })),
             "limit of 10000");
  EXPECT_HAS(error_of("patchfuse: 1\n#" + std::string(1 << 20, 'x')), "limit of 1 MiB");
  EXPECT_HAS(error_of("a: " + std::string(40, '[') + std::string(40, ']')), "limit of 32");
  EXPECT_HAS(error_of("a: " + std::string(900000, '[')), "limit of 32");
  EXPECT_HAS(error_of("a0: &a0 [x, x]\n" + repeated(25,
                                                    [](int i) {
                                                      return concat("a", i + 1, ": &a", i + 1, " [*a", i, ", *a", i,
                                                                    ", *a", i, "]\n");
                                                    })),
             "aliases");
  EXPECT_HAS(error_of("a: &a [*a]"), "an alias cannot stand inside");
  const auto formula = [](const std::string& text) { return head + "  f: {type: formula, expr: \"" + text + "\"}"; };
  EXPECT_EQ(error_of(formula(std::string(64, '(') + "x" + std::string(64, ')'))), "");
  EXPECT_HAS(error_of(formula(std::string(65, '(') + "x" + std::string(65, ')'))), "limit of 64");
  EXPECT_HAS(error_of(formula(std::string(4000, '-') + "x")), "limit of 64");
  EXPECT_HAS(error_of(formula(repeated(2048, [](int) { return "x+"; }) + "x")), "limit of 4096");

  const auto compile_error = [](const Patch& patch, const CompileOptions& options) -> std::string {
    try {
      compile(patch, options);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  };
  EXPECT_HAS(compile_error({}, {.sample_rate = 3999}), "4 kHz to 768 kHz");
  EXPECT_HAS(compile_error({}, {.channels = 65}), "1 to 64");
  EXPECT_HAS(compile_error(one_node("type: delay, time: 10 s"), {.sample_rate = 768000, .channels = 64}),
             "the limit is 1024 MiB");
  const Patch huge =
      patch_of(repeated(900, [](int i) { return concat("n", i, ": {type: diode_clipper, oversample: 16}, "); }),
               "in" + repeated(900, [](int i) { return concat(" -> n", i); }) + " -> out");
  EXPECT_HAS(compile_error(huge, {}), "limit of 250000 operations");
}

TEST(PatchWarnings, PointFromAPlainBlendToTheDryOutput) {
  const std::string nodes =
      "pre: {type: gain}, x: {type: crossover, filter: lr4}, y: {type: crossover, filter: lr4}, m: {type: mix}, e: "
      "{type: envelope}";
  const auto warnings = [&](const std::string& wires) {
    return check(patch_of(nodes, "in -> pre -> x -> m.wet, m -> out, " + wires));
  };
  for (const char* plain : {"in -> m.dry", "pre -> m.dry", "in -> out"})
    EXPECT_HAS(warnings(plain).at(0).message, "use the crossover's 'dry' output");
  for (const char* safe : {"x.dry -> m.dry", "in -> e -> m.mix", "in -> y, y.dry -> m.dry"})
    EXPECT_TRUE(warnings(safe).empty()) << safe;
  EXPECT_HAS(check(one_node("type: hard_clip, sat_neg: 0.1")).at(0).message, "for the asymmetric form only");
}

TEST(PatchValues, TakeUnits) {
  for (const auto& [fields, expected] :
       std::vector<std::pair<std::string, double>>{{"type: gain, gain: -20 dB", 0.1},
                                                   {"type: gain, gain: 20%", 0.2},
                                                   {"type: filter, frequency: 2.5kHz", 2500},
                                                   {"type: envelope, attack: 0.1 s", 100},
                                                   {"type: knee_clip, threshold: -40 dB", 0.01},
                                                   {"type: diode_clipper, resistance: 4.7 kΩ", 4700},
                                                   {"type: drive, amount: +1e1", 10},
                                                   {"type: drive, amount: 010", 10},
                                                   {"type: drive, amount: .5", 0.5}}) {
    EXPECT_DOUBLE_EQ(compile(one_node(fields), {.engine = Engine::reference}).knobs()[0].initial, expected) << fields;
  }
}

using PatchFiles = InFolder;

TEST_F(PatchFiles, SoundTheSameHoweverTheyWereSaved) {
  const std::string clean =
      "patchfuse: 1\nname: Café\nnodes:\n  g: {type: gain, gain: -6 dB}\n  f: {type: filter, mode: highpass}\nwires:\n "
      " - in -> g -> f.in\n  - f -> out\n";
  const Samples x = noise(200);
  const Samples expected = run(parse_patch(clean), x, {.engine = Engine::reference});
  write("clean.yaml", clean);
  Names variants{"\uFEFF" + clean,
                 replace_all(clean, "\n", "\r\n"),
                 replace_all(clean, "\n", "\r"),
                 replace_all(clean, " -> ", "->"),
                 replace_all(clean, " ", "\u00A0"),
                 replace_all(clean, "-6", "\u22126"),
                 replace_all(clean, "->", "\u2192"),
                 replace_all(clean, "-6 dB", "'-6 dB'"),
                 replace_all(clean, "f.in\n  - f -> out", "f.in -> out"),
                 must("tr a-z A-Z <clean.yaml | sed s/CAF/Caf/"),
                 replace_all(clean, "  g:", "  G:")};
  for (const char* encoding : {"UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "WINDOWS-1252"})
    variants.push_back(must(concat("iconv -f UTF-8 -t ", encoding, " clean.yaml")));
  for (const std::string& variant : variants) {
    const Patch patch = parse_patch(variant);
    EXPECT_EQ(patch.name, "Café");
    EXPECT_EQ(run(patch, x, {.engine = Engine::reference}), expected) << variant;
  }
}

TEST_F(PatchFiles, RoundTripWithTheirCommentsUnitsAndOddNames) {
  const std::string commented =
      "# Top\npatchfuse: 1\nname: \"A #1 hit\"  # beside\nchannels: stereo\nnormalize: 0.5\nnodes:\n  # about g\n  g: "
      "{type: gain, gain: -6 dB}  # quiet\n"
      "wires:\n  - in.left -> g\n  # why\n  - g -> out.right\nexpose: []\nlayout:\n  g: [1.5, -80]\n# The end\n";
  EXPECT_EQ(to_yaml(parse_patch(commented)), commented);
  for (const std::string name : {"null", "a b", "1", "a.b", "x: y", "#c", "it's \"q\"", "[a, b]", "back\\", "-",
                                 "naïve", "*/", "a\u00A0b", "true", "~", "%"}) {
    Patch patch{.name = name, .description = name + "\n\tmore"};
    patch.add(name, "gain").set("gain", 0.1 + 0.2);
    patch.wires = {{{"in"}, {name}}, {{name}, {"out"}}, {{"in"}, {name, "gain"}}};
    patch.expose = {{{name, "gain"}}};
    patch.layout[name] = {1, 2};
    save_patch(patch, folder / "p.yaml");
    const Patch back = load_patch(folder / "p.yaml");
    EXPECT_EQ(std::tie(back.name, back.description, back.wires, back.expose, back.layout),
              std::tie(name, patch.description, patch.wires, patch.expose, patch.layout));
    EXPECT_EQ(back.nodes.at(0).find("gain")->value, "0.30000000000000004");
  }
}

TEST_F(PatchFiles, DoNotDependOnTheLocale) {
  const std::string before = to_yaml(load_patch("warm-bass"));
  adopt_german_locale();
  Patch patch = load_patch("warm-bass");
  const std::string after = to_yaml(patch);
  patch.find("split")->set("low_split", 1234.5);
  EXPECT_EQ(after, before);
  EXPECT_EQ(compile(patch).knobs()[0].initial, 1234.5);
}

TEST(PatchEdits, ANewTypeKeepsWhatStillApplies) {
  Patch patch = load_patch("dynamic-knee");
  apply_override(patch, "clip.form=positive", node_types());
  apply_override(patch, "CLIP.Type=hard_clip", node_types());
  EXPECT_HAS(to_yaml(patch), "clip: {type: hard_clip, form: positive}");
  EXPECT_TRUE(check(patch).empty());
  EXPECT_THROW(apply_override(patch, "clpi.sat=1", node_types()), Error);
}

TEST(PatchMutations, GiveAPatchOrAnErrorAndSurviveSaving) {
  std::mt19937 random(1);
  const Names presets = preset_names();
  const std::string_view alphabet = "{}[]:,-&*>.#\"'\n !|%?0123456789e\xC3\xFF";
  int accepted = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    std::string text = read_text(SOURCE_FOLDER "/patches/" + presets[trial % presets.size()] + ".yaml");
    for (int edits = 1 + random() % 3; edits > 0; --edits)
      text.replace(random() % text.size(), random() % 3, random() % 2, alphabet[random() % alphabet.size()]);
    accepted += try_patch_text(text) ? 1 : 0;
  }
  EXPECT_GT(accepted, 100);
}

TEST(RandomFormulas, GiveAFaultWithAPlaceOrFiniteOutput) {
  std::mt19937 random(1);
  const Names words{"x",    "x",      "a",  "0",    "1e308", "-",  "-", "/",   "*",   "^", "(", ")",   "ln(",
                    "exp(", "pow(x,", "if", "then", "else",  "fi", "<", "not", "and", ",", ".", "\xC3"};
  int accepted = 0;
  for (int trial = 0; trial < 50000; ++trial) {
    std::string text;
    for (int left = 1 + random() % 7; left > 0; --left) text += words[random() % words.size()] + " ";
    accepted += try_expression(text) ? 1 : 0;
  }
  EXPECT_GT(accepted, 1000);
}

}  // namespace
}  // namespace patchfuse::test
