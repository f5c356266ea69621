// What would otherwise go wrong unmentioned, and what must get no warning.
#include <patchfuse/export.hpp>

#include "host/library.hpp"
#include "tests/support/files.hpp"
#include "tests/support/nesting.hpp"

namespace patchfuse::test {
namespace {

std::string warnings_of(const Patch& patch, int channels = 1) {
  Names lines;
  for (const Diagnostic& found : check(patch, {.channels = channels})) lines.push_back(found.message);
  return join(lines, "\n");
}

/// An echo whose loop has the node `x`, and the gain `g`.
Patch echo_with(const std::string& x, const std::string& controls) {
  return patch_of(
      concat("d: {type: delay, time: 300}, g: {type: gain, gain: 0.5}, x: {type: ", x, "}, o: {type: gain}"),
      "in -> d -> g -> x -> d -> o -> out", controls);
}

std::string with_range(const std::string& knob, const std::string& range) {
  return concat("expose: [{knob: ", knob, ", range: [", range, "]}]");
}

TEST(FeedbackRange, IsNamedIfItPassesUnity) {
  for (const auto& [x, controls] : std::vector<std::pair<std::string, std::string>>{
           {"gain", "expose: [g.gain]"},
           {"gain", with_range("g.gain", "0, 1.02")},
           {"gain", with_range("g.gain", "-1.1, 0.6")},
           {"gain, gain: 1.5", with_range("g.gain", "0, 0.8")},
           {"tanh_clip", with_range("g.gain", "0, 3")},
           {"filter, frequency: 3000", with_range("g.gain", "0, 1.1")},
           {"filter, mode: bell", with_range("x.gain_db", "-9, 9")},
           {"gain", "expose: []\nmacros: {m: {turns: {g.gain: [0, 1.1], x.gain: [0, 1]}}}"}}) {
    const Patch patch = echo_with(x, controls);
    EXPECT_HAS(warnings_of(patch), "loop through 'd' passes unity") << x << controls;
    EXPECT_HAS(warnings_of(wrapped(patch)), "loop through 'p/d' passes unity") << x << controls;
  }
}

TEST(FeedbackRange, IsLeftAloneUpToUnity) {
  for (const auto& [x, controls] : std::vector<std::pair<std::string, std::string>>{
           {"gain", "expose: [o.gain]"},
           {"gain", with_range("g.gain", "-1, 1")},
           {"gain, gain: 0.4", with_range("g.gain", "0, 2")},
           {"drive, bias: 0.3", with_range("g.gain", "0, 0.98")},
           {"filter, mode: allpass", with_range("g.gain", "0, 1")},
           {"filter, mode: bell", with_range("x.gain_db", "-9, 5")},
           {"gain", "expose: []\nmacros: {m: {turns: {g.gain: [0.5, 2], x.gain: [1, 0.25]}}}"}}) {
    EXPECT_EQ(warnings_of(echo_with(x, controls)), "") << x << controls;
  }
  Patch outer = wrapped(echo_with("gain", "expose: [g.gain]"));
  outer.expose.emplace();
  EXPECT_EQ(warnings_of(outer), "");
}

class Warnings : public InFolder {
 protected:
  Warnings() { write_sound("in.wav", {noise(4800)}); }

  std::string said(const Patch& patch,
                   const std::string& command = "render p.yaml in.wav -o out.wav -q --force") const {
    save_patch(patch, folder / "p.yaml");
    return shell("patchfuse " + command).err;
  }
};

TEST_F(Warnings, APatchWithNoExposeOffersItsFeedbackOnlyInAnExport) {
  EXPECT_EQ(warnings_of(echo_with("gain", "")), "");
  EXPECT_HAS(said(echo_with("gain", ""), "export p.yaml -o fx.hpp"), "passes unity");
}

TEST_F(Warnings, NoPresetHasAny) {
  for (const std::string& name : preset_names()) EXPECT_EQ(warnings_of(load_patch(name), 2), "") << name;
}

TEST_F(Warnings, ARenderThatBlowsUpIsNamedInFloatAndWhenScaled) {
  const Patch runaway = patch_of("d: {type: delay, time: 1}, g: {type: gain, gain: 1.2}", "in -> d -> g -> d -> out");
  EXPECT_HAS(said(runaway), "blows up to +1");
  EXPECT_HAS(said(runaway, "render p.yaml in.wav -o out.wav --force --normalize 1"), "before it is scaled");
  EXPECT_EQ(said(one_node("type: gain, gain: 30 dB")), "");
  write_sound("in.wav", {noise(4800, 32767)});
  EXPECT_EQ(said(one_node("type: gain")), "");
}

TEST_F(Warnings, AKeyedPatchAsksForItsSideChain) {
  const std::string nodes = "key: {type: sidechain}, g: {type: gate}";
  const Patch keyed = patch_of(nodes, "in -> g -> out, key -> g.key");
  EXPECT_HAS(said(keyed), "--sidechain FILE");
  EXPECT_HAS(said(wrapped(keyed)), "--sidechain FILE");
  EXPECT_EQ(said(keyed, "render p.yaml in.wav -o out.wav -q --force --sidechain in.wav"), "");
  EXPECT_EQ(said(patch_of(nodes, "in -> g -> out")), "");
}

TEST_F(Warnings, ALinkWithNothingToLinkIsNamed) {
  const std::string sides = "in.left -> a -> out.left, in.right -> out.right";
  for (const NodeType* type : node_types().types()) {
    if (find_parameter(*type, "link") == nullptr) continue;
    const std::string node = concat("a: {type: ", type->name, ", link: true}");
    EXPECT_HAS(warnings_of(patch_of(node, sides, "channels: stereo")), "a.link has no effect") << type->name;
    EXPECT_EQ(warnings_of(patch_of(replace_all(node, ", link: true", ""), sides, "channels: stereo")), "");
    EXPECT_EQ(warnings_of(patch_of(
                  "p: {type: patch, use: mono}", "in.left -> p.left -> out.left, in.right -> p.right -> out.right",
                  concat("channels: stereo\npatches: {mono: {nodes: {", node, "}, wires: [in -> a -> out]}}"))),
              "");
  }
}

TEST_F(Warnings, AResponsesChannelsThatNoOneHearsAreNamed) {
  write_sound("two.wav", {impulse(50, 1), impulse(50, 2)});
  write_sound("four.wav", {impulse(50, 1), impulse(50, 2), impulse(50, 3), impulse(50, 2)});
  const auto each = [this](const char* file) {
    return concat("type: convolver, channel: each, file: ", (folder / file).string());
  };
  EXPECT_HAS(said(one_node(each("two.wav"))), "channel 2 is not heard");
  EXPECT_EQ(warnings_of(one_node(each("two.wav")), 2), "");
  EXPECT_HAS(warnings_of(one_node(each("four.wav")), 2), "channel 3 is not heard");
  const std::string pair = concat("a: {", each("two.wav"), "}, b: {", each("two.wav"), "}");
  EXPECT_EQ(warnings_of(patch_of(pair, "in.left -> a -> out.left, in.right -> b -> out.right", "channels: stereo")),
            "");
  EXPECT_HAS(warnings_of(patch_of(pair, "in.left -> a -> out.left, a -> out.right", "channels: stereo")),
             "is not heard");
  EXPECT_EQ(said(one_node(each("two.wav")), "check p.yaml"), "p.yaml: ok\n");
}

TEST_F(Warnings, AFileThatIsNoPatchIsCalledWhatItIs) {
  write("drawing.asc", "Version 4\nSHEET 1 880 680\nWIRE 0 0 16 0\n");
  write("aida.json", R"({"in_shape": [null, null, 1], "layers": []})");
  write("proteus.json", R"({"model_data": {"unit_type": "LSTM"}, "state_dict": {}})");
  must("sox in.wav in.flac 2>&1");
  for (const auto& [file, words] : {std::pair{SOURCE_FOLDER "/tests/captures/small.nam", "type: capture"},
                                    {SOURCE_FOLDER "/patches/diode-pair.cir", "type: circuit"},
                                    {"drawing.asc", "LTspice"},
                                    {"in.wav", "this is audio"},
                                    {"in.flac", "this is audio"},
                                    {"aida.json", "AIDA-X"},
                                    {"proteus.json", "GuitarML"}}) {
    const std::string message = shell(concat("patchfuse check ", file)).err;
    EXPECT_HAS(message, words);
    EXPECT_EQ(std::ranges::count(message, '\n'), 1) << message;
  }
  EXPECT_HAS(error_of(concat("patchfuse: 1\nnodes: {a: {type: capture, file: ", (folder / "aida.json").string(), "}}")),
             "AIDA-X");
  EXPECT_HAS(error_of("nodes: {}"), "patchfuse: 1");
}

}  // namespace
}  // namespace patchfuse::test
