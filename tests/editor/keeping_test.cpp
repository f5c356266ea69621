#include "editor/model/commands/commands.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/macros.hpp"
#include "nodes/nodes.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

/// The commands with no window and no sound.
class Keeping : public testing::Test, protected Commands {
 protected:
  Keeping() {
    on_message = [this](const std::string& message, Mood /*mood*/) { said = message; };
  }

  void open(const std::string& nodes, const std::string& chains) { document.open(patch_of(nodes, chains)); }
  const Face& face(const std::string& name) { return *document.diagram().find(name); }
  double value(const std::string& node, const std::string& knob) { return face(node).settings.number(knob); }
  bool has_wire(const std::string& text) {
    return std::ranges::any_of(document.diagram().cables,
                               [&](const Cable& cable) { return text_of(document.diagram(), cable.wire) == text; });
  }
  Samples heard() { return run(document.patch(), noise(3000), {.engine = Engine::reference}); }

  std::string said;
};

double level_db(const Samples& samples) {
  double power = 0;
  for (const float sample : samples) power += sample * sample;
  return 10 * std::log10(power / static_cast<double>(samples.size()));
}

TEST_F(Keeping, MoreBandsKeepEveryPartOfTheSoundInItsChain) {
  // The default for each new split lies outside its neighbours here.
  for (const auto& [bands, more] : {std::pair{3, 4}, {2, 3}, {2, 4}}) {
    open(concat("x: {type: crossover, filter: lr4, bands: ", bands, ", low_split: 3 kHz",
                bands == 3 ? ", high_split: 9 kHz" : "", "}, a: {type: gain, gain: 0.25}, b: {type: gain, gain: 0.5}"),
         concat("in -> x, x.low -> a -> out, x.high -> b -> out", bands == 3 ? ", x.mid -> out" : ""));
    const double before = level_db(heard());
    setting.set({"x", "bands"}, concat(more));
    // A further lr4 split steepens the bands above it, which is worth 0.11 dB here.
    EXPECT_NEAR(level_db(heard()), before, 0.15) << bands << more;
    EXPECT_EQ(document.diagram().cables_from("x").size(), more);
    EXPECT_EQ(said, "");
  }
}

TEST_F(Keeping, FewerBandsSayWhichChainIsLeftOut) {
  document.open(load_patch("multiband-live"));
  const std::string before = document.yaml();
  setting.set({"split", "bands"}, "4");
  setting.set({"split", "bands"}, std::nullopt);
  EXPECT_EQ(document.yaml(), before);
  EXPECT_EQ(said, "");
  setting.set({"split", "bands"}, "2");
  for (const char* loss : {"split.mid → mid_drive", "split.high_split (2.5 kHz)", "'High Split' on the panel"})
    EXPECT_HAS(said, loss);
  EXPECT_TRUE(has_wire("split.high → high_drive"));
}

TEST_F(Keeping, AClipperKeepsItsCeilingItsModulationAndItsControls) {
  for (const char* type : {"knee_clip", "quad_clip"}) {
    document.open(parse_patch(R"(patchfuse: 1
nodes:
  hard_clip: {type: hard_clip, sat: 0.3, form: asymmetric}
  lfo: {type: lfo, depth: 0.1, wave: square}
  push: {type: drive, amount: 1000}
wires: [in -> push -> hard_clip -> out, lfo -> hard_clip.sat]
macros:
  under: {value: 1, turns: {hard_clip.sat_neg: [0.1, 0.2]}}
expose: [{knob: hard_clip.sat, label: Ceiling}]
)"));
    arranging.retype("hard_clip", type);
    EXPECT_EQ(document.selection().nodes, NodeSet{type});
    EXPECT_NEAR(std::ranges::max(heard()), 0.4, 1e-6);
    EXPECT_NEAR(std::ranges::min(heard()), -0.2, 1e-6);
    EXPECT_EQ(document.patch().find_control(document.patch().expose->front())->label, "Ceiling");
    EXPECT_EQ(said, "");
  }
  open("fuzz: {type: hard_clip}", "in -> fuzz -> out");
  arranging.retype("fuzz", "knee_clip");
  EXPECT_EQ(value("fuzz", "threshold"), 1);
  setting.set({"fuzz", "threshold"}, std::nullopt);
  arranging.retype("fuzz", "hard_clip");
  EXPECT_NEAR(value("fuzz", "sat"), 0.5, 1e-5);
  EXPECT_EQ(shown_value(face("fuzz"), *face("fuzz").find_knob("sat")), "-6.0 dB");
}

TEST_F(Keeping, WhatANewTypeHasNoPlaceForIsNamed) {
  document.open(load_patch("dynamic-knee"));
  arranging.retype("clip", "tanh_clip");
  for (const char* loss : {"follow → clip.knee", "clip.threshold (0.6)", "'Threshold' on the panel"})
    EXPECT_HAS(said, loss);
}

TEST_F(Keeping, NoChangeOfTypeLosesAWireInSilenceOrLeavesOneLoose) {
  for (const NodeType* from : node_types().types()) {
    Patch patch = wired_up({"n", from->name});
    patch.add("wobble", "lfo");
    for (const Diagram diagram(patch); const Parameter* knob : diagram.find("n")->all_knobs())
      patch.wires.push_back({{"wobble"}, {"n", knob->name}});
    for (const NodeType* to : node_types().types()) {
      document.open(patch);
      said.clear();
      arranging.retype("n", to->name);
      SCOPED_TRACE(from->name + " to " + to->name);
      ASSERT_EQ(face("n").written.type, to->name) << said;
      EXPECT_EQ(document.diagram().cables.size(), document.patch().wires.size());
      if (document.patch().wires.size() < patch.wires.size()) {
        EXPECT_HAS(said, "Could not keep");
      }
    }
  }
}

TEST_F(Keeping, ANodeThatBecomesACrossoverPassesAllItsBands) {
  open("n: {type: gain}", "in -> n -> out");
  const double before = level_db(heard());
  arranging.retype("n", "crossover");
  EXPECT_EQ(face("n").settings.text("filter"), "lr4");
  EXPECT_NEAR(level_db(heard()), before, 0.1);
}

TEST_F(Keeping, DeletingSaysWhatGoesWithANodeAndSendsNoAudioToAKnob) {
  document.open(load_patch("dynamic-knee"));
  document.select({{"follow"}});
  arranging.remove(Heal::yes);
  EXPECT_FALSE(has_wire("in → clip.knee"));
  document.open(load_patch("multiband-live"));
  document.select({{"split"}});
  arranging.remove(Heal::yes);
  EXPECT_HAS(said, "the sound into mid_drive");
}

TEST_F(Keeping, ANodeGoesAfterTheSumAndAMixGetsItsDryWire) {
  for (const char* selected : {"", "x", "out"}) {
    open("x: {type: crossover, filter: lr4, bands: 2}, a: {type: gain, gain: 2}",
         "in -> x, x.low -> a -> out, x.high -> out");
    const Samples before = heard();
    document.select({{selected}});
    adding.add_where_heard("gain");
    setting.set({"gain", "gain"}, "0");
    EXPECT_EQ(peak(heard()), 0);
    document.undo();
    adding.add_where_heard("mix");
    EXPECT_TRUE(has_wire("x.dry → mix.dry"));
    EXPECT_LT(null_db(heard(), before), -120);
  }
  document.select({{"a"}});
  adding.add_where_heard("mix");
  EXPECT_TRUE(has_wire("x.low → mix_2.dry"));
  open("a: {type: tanh_clip}", "in -> a -> out");
  adding.add_where_heard("mix");
  setting.set({"mix", "mix"}, "0");
  EXPECT_EQ(heard(), noise(3000));
}

TEST_F(Keeping, ANodeFollowsAllThatTheSelectedOneFeeds) {
  open("a: {type: gain}, b: {type: gain}", "in -> a -> out, a -> b -> out");
  document.select({{"a"}});
  adding.add_where_heard("drive");
  EXPECT_TRUE(has_wire("drive → out") && has_wire("drive → b"));
  EXPECT_EQ(document.diagram().cables_from("a").size(), 1U);
}

TEST_F(Keeping, AStereoPatchGetsANewNodeOnBothSides) {
  arranging.set_channels(Channels::stereo);
  adding.add_where_heard("gain");
  EXPECT_TRUE(has_wire("gain → out.left") && has_wire("gain_2 → out.right"));
  adding.add_patch_where_heard("soft-clipper");
  EXPECT_TRUE(has_wire("gain_2 → soft_clipper.right") && has_wire("soft_clipper.left → out.left"));
  adding.add_where_heard("mix");
  EXPECT_TRUE(has_wire("in.left → mix.dry") && has_wire("in.right → mix_2.dry"));
  EXPECT_EQ(errors_in(document.patch()), Names());
}

TEST_F(Keeping, ClippersStartCleanExceptInFeedback) {
  for (const NodeType* type : node_types().types()) {
    document.open(empty_patch());
    adding.add_where_heard(type->name);
    const bool clean = face(type->name).written.find("antialias") != nullptr;
    EXPECT_EQ(clean, type->curve && type->category == Category::clipper) << type->name;
    EXPECT_EQ(face(type->name).written.find("oversample") != nullptr, clean) << type->name;
  }
  open("d: {type: delay}, g: {type: gain, gain: 0.5}", "in -> d -> g -> d, d -> out");
  document.select({{"g"}});
  adding.add_where_heard("hard_clip");
  EXPECT_TRUE(face("hard_clip").written.parameters.empty());

  open("d: {type: delay}", "in -> d -> out");
  adding.add_where_heard("tanh_clip");
  EXPECT_HAS(document.yaml(), "oversample: 2, antialias: true");
  rewire("Connect", [](Patch& patch) { connect(patch, {{"tanh_clip"}, {"d"}}); });
  EXPECT_HAS(said, "anti-aliasing of tanh_clip");
  EXPECT_TRUE(check(document.patch()).empty());
}

TEST_F(Keeping, PastedNodesCoverNoOthers) {
  document.open(load_patch("multiband-live"));
  const std::string copied = copy_nodes(document.patch(), {"low_drive", "low_clip", "mid_clip"});
  for (int time = 0; time < 3; ++time) adding.paste(copied, {300, 0});
  for (const Face& one : document.diagram().faces) {
    for (const Face& other : document.diagram().faces) EXPECT_TRUE(&one == &other || !one.box.overlaps(other.box));
  }
  EXPECT_EQ(face("mid_clip_4").box.y - face("low_clip_4").box.y, face("mid_clip").box.y - face("low_clip").box.y);
}

TEST_F(Keeping, LevelsReadInDecibelsAndBlendsInPercentUnlessWrittenOtherwise) {
  open("a: {type: gain}, b: {type: gain, gain: 0.5}, m: {type: mix}", "in -> a -> b -> m -> out");
  const Parameter& gain = *face("a").find_knob("gain");
  const Parameter& mix = *face("m").find_knob("mix");
  EXPECT_EQ(shown_value(face("a"), gain), "0.0 dB");
  EXPECT_EQ(shown_value(face("b"), gain), "0.5");
  EXPECT_EQ(shown_value(face("m"), mix), "100%");
  EXPECT_EQ(typed_value(gain, "-6", "0.0 dB"), "-6 dB");
  EXPECT_EQ(typed_value(gain, "-6", "0.5"), "-6");
  EXPECT_EQ(typed_value(gain, "2 ×", "0.0 dB"), "2");
  EXPECT_EQ(typed_value(gain, "2,5"), "2.5");
  EXPECT_EQ(typed_value(gain, "-0,125 dB"), "-0.125 dB");
  EXPECT_THROW(typed_value(gain, "1,500"), Error);
  EXPECT_EQ(typed_value(mix, "30", "100%"), "30%");
  EXPECT_EQ(typed_value(mix, "0.3", "100%"), "0.3");
}

TEST_F(Keeping, BrowsingSetsUnsavedWorkAsideForUndo) {
  document.open(load_patch("soft-clipper"));
  setting.set({"drive", "amount"}, "7");
  for (const char* preset : {"fuzz-face", "frizz"}) document.browse(load_patch(preset));
  EXPECT_FALSE(document.modified());
  document.undo();
  EXPECT_EQ(value("drive", "amount"), 7);
  document.undo();
  EXPECT_FALSE(document.modified());
}

}  // namespace
}  // namespace patchfuse::test
