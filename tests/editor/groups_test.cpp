#include "editor/model/nesting/groups.hpp"

#include <random>

#include "editor/model/document/document.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/nesting/stereo.hpp"
#include "editor/sound/knobs.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

/// Two different channels through the reference engine, in which only the order of a sum can change the last bit.
Audio heard(const Patch& patch, const std::map<std::string, float>& knobs = {}) {
  Processor processor = compile(patch, {.channels = 2, .engine = Engine::reference});
  for (const auto& [name, value] : knobs) EXPECT_TRUE(processor.set(name, value)) << name;
  processor.reset();
  return process_aligned(processor, {noise(700), noise(700, 0.3, 2)});
}

class Groups : public testing::Test {
 protected:
  void group(const NodeSet& names) {
    document.rearrange("Group", [&](Patch& patch) { return (last = group_nodes(patch, names)).moves; });
  }
  void ungroup(std::string name) {
    document.rearrange("Ungroup", [&](Patch& patch) { return (last = ungroup_node(patch, name)).moves; });
  }
  void make(Channels channels) {
    document.rearrange("Channels", [&](Patch& patch) { return set_channels(patch, channels); });
  }
  /// The message, if the document is left as it was.
  std::string refusal_of(const std::function<void()>& edit) {
    const std::string before = document.yaml();
    try {
      edit();
    } catch (const Error& error) {
      return document.yaml() == before ? error.what() : "it changed";
    }
    return "it was not refused";
  }
  /// As it would be after saving and opening.
  Patch saved() const { return parse_patch(document.yaml(), document.whole().file); }

  Document document;
  Regrouped last;
};

TEST_F(Groups, RandomGraphsKeepTheirSoundAndUndoToTheSameBytes) {
  int grouped = 0;
  int stereo_groups = 0;
  const unsigned seeds = long_tests ? 600 : 50;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    document.open(random_patch(seed));
    const std::string bytes = document.yaml();
    SCOPED_TRACE(concat(seed, "\n", bytes));
    const Audio before = heard(document.whole());
    std::mt19937 random(seed);
    Names made;
    for (int round = 0; round < 3; ++round) {
      NodeSet names;
      for (const Node& node : document.patch().nodes) {
        if (random() % 2 == 0) names.insert(node.name);
      }
      if (names.empty()) continue;
      const std::string refusal = refusal_of([&] { group(names); });
      if (refusal != "it was not refused") {
        EXPECT_HAS(refusal, "ports");
        continue;
      }
      ++grouped;
      stereo_groups += document.whole().patches.back().patch.channels == Channels::stereo;
      made.push_back(*last.added.begin());
      ASSERT_LT(null_db(heard(saved()), before), -130) << document.yaml();
    }
    for (; !made.empty(); made.pop_back()) {
      ungroup(made.back());
      ASSERT_LT(null_db(heard(saved()), before), -130) << document.yaml();
    }
    EXPECT_EQ(document.whole().nodes.size(), document.as_opened().nodes.size());
    while (!document.undo_label().empty()) document.undo();
    EXPECT_EQ(document.yaml(), bytes);
  }
  EXPECT_GT(grouped, static_cast<int>(seeds));
  EXPECT_GT(stereo_groups, 10);
}

TEST_F(Groups, RandomMonoGraphsKeepTheirSoundInStereoAndBack) {
  for (unsigned seed = 0; seed < (long_tests ? 300 : 25); ++seed) {
    document.open(random_patch(seed));
    if (document.whole().channels == Channels::stereo) continue;
    SCOPED_TRACE(document.yaml());
    const Audio before = heard(document.whole());
    for (const Channels channels : {Channels::stereo, Channels::mono}) {
      make(channels);
      EXPECT_EQ(saved().channels, channels);
      ASSERT_LT(null_db(heard(saved()), before), -130) << document.yaml();
    }
    EXPECT_EQ(document.whole().layout, document.as_opened().layout);
  }
}

TEST_F(Groups, UnlikeSidesBecomeTheLeftOne) {
  document.open(patch_of("l: {type: gain, gain: 2}, r: {type: gain, gain: 3}",
                         "in.left -> l -> out.left, in.right -> r -> out.right", "channels: stereo"));
  EXPECT_FALSE(has_like_sides(document.whole()));
  make(Channels::mono);
  EXPECT_EQ(run(saved(), {0.25}), Samples{0.5});
}

Patch with_controls() {
  return patch_of("a: {type: drive, amount: 2}, b: {type: tanh_clip}, c: {type: gain}, wobble: {type: lfo, depth: 0.2}",
                  "in -> a -> b -> c -> out, wobble -> a.bias",
                  "macros: {dirt: {value: 25%, turns: {a.amount: [1, 16], c.gain: [1, 0.5]}}}\n"
                  "expose: [{knob: a.bias, label: Lean, range: [-0.5, 0.5]}, wobble.rate]");
}

TEST_F(Groups, ExposedKnobsMacrosAndModulationFollow) {
  document.open(with_controls());
  const Audio turned = heard(document.whole(), {{"dirt", 0.9F}, {"a.bias", 0.1F}});
  group({"a", "b"});
  EXPECT_EQ(saved().find_control({"group", "a_bias"})->label, "Lean");
  EXPECT_LT(null_db(heard(saved(), {{"dirt", 0.9F}, {"group.a_bias", 0.1F}}), turned), -130);
  ungroup("group");
  EXPECT_EQ(saved().find_control({"a", "bias"})->label, "Lean");
  EXPECT_EQ(saved().expose, with_controls().expose);
  EXPECT_TRUE(saved().patches.empty());
  EXPECT_LT(null_db(heard(saved(), {{"dirt", 0.9F}, {"a.bias", 0.1F}}), turned), -130);
}

TEST_F(Groups, TheOutsideFollowsChangesInside) {
  document.open(with_controls());
  group({"a", "b"});
  group({"group"});
  const Audio before = heard(saved());
  document.go_inside("group_2");
  document.go_inside("group");
  group({"a"});
  make(Channels::stereo);
  EXPECT_LT(null_db(heard(saved()), before), -130);
  EXPECT_EQ(saved().macros.front().turns.size(), 2);
  document.edit("Delete", [](Patch& patch) { remove_nodes(patch, {patch.nodes.front().name}, Heal::yes); });
  EXPECT_EQ(saved().macros.front().turns.size(), 1);
  EXPECT_EQ(saved().expose, (std::vector<Endpoint>{{"wobble", "rate"}}));
}

TEST_F(Groups, TooManySignalsAreRefusedWithTheReason) {
  document.open(patch_of("x: {type: crossover}, a: {type: gain}, b: {type: gain}, c: {type: gain}",
                         "in -> x, x.low -> a -> out, x.mid -> b -> out, x.high -> c -> out"));
  EXPECT_HAS(refusal_of([&] { group({"a", "b", "c"}); }), "3 different signals go in (x.low → a.in");
  EXPECT_HAS(refusal_of([&] { group({"x"}); }), "3 different signals come out");
}

TEST_F(Groups, PresetsUngroupToTheirOwnSound) {
  const Names some{"amp-and-cabinet", "mid-side-grit", "dynamic-knee", "lookahead-clipper"};
  for (const std::string& preset : long_tests ? preset_names() : some) {
    SCOPED_TRACE(preset);
    const bool stereo = load_patch(preset).channels == Channels::stereo;
    document.open(
        patch_of(concat("p: {type: patch, use: ", preset, "}"),
                 stereo ? "in.left -> p.left -> out.left, in.right -> p.right -> out.right" : "in -> p -> out",
                 stereo ? "channels: stereo" : ""));
    ungroup("p");
    EXPECT_LT(null_db(heard(saved()), heard(load_patch(preset))), -130);
  }
}

const char* const stage =
    "patches: {stage: {nodes: {d: {type: drive, amount: 3}, c: {type: tanh_clip}}, "
    "wires: [in -> d -> c -> out, in -> out]}}";

TEST_F(Groups, UngroupingKeepsValuesFlagsAndASignalThatArrivesTwice) {
  document.open(patch_of("d: {type: patch, use: stage, d_amount: 7, oversample: 2}, e: {type: patch, use: stage}",
                         "in -> d -> e -> out, in -> e", stage));
  const Audio before = heard(saved());
  ungroup("d");
  EXPECT_EQ(saved().patches.size(), 1);
  EXPECT_LT(null_db(heard(saved()), before), -130) << document.yaml();
}

TEST_F(Groups, AKnobInsideIsChangedWhereItsValueIsWritten) {
  document.open(patch_of("one: {type: patch, use: stage, d_amount: 7}, two: {type: patch, use: stage}",
                         "in -> one -> two -> out", concat(stage, "\nmacros: {m: {turns: {two.d_bias: [0, 1]}}}")));
  document.go_inside("one");
  EXPECT_EQ(document.uses(), 2);
  EXPECT_EQ(document.diagram().find("d")->settings.number("amount"), 7);
  document.set({"d", "amount"}, "9");
  EXPECT_EQ(saved().find("one")->find("d_amount")->value, "9");
  EXPECT_EQ(written_value(saved().patches.front().patch, {"d", "amount"}), "3");
  document.go_out_to(0);
  document.go_inside("two");
  document.set({"d", "amount"}, "4");
  EXPECT_EQ(written_value(saved().patches.front().patch, {"d", "amount"}), "4");
  EXPECT_HAS(refusal_of([&] { document.set({"d", "bias"}, "0.5"); }), "the macro 'm' turns this knob");
}

TEST_F(Groups, AHiddenKnobInsideTurnsTheRunningCode) {
  document.open(patch_of("one: {type: patch, use: s}, two: {type: patch, use: s}", "in -> one -> two -> out",
                         "patches: {s: {nodes: {g: {type: gain}}, wires: [in -> g -> out], expose: []}}"));
  const std::string structure = structure_of(document.whole());
  Processor playing = compile(document.whole(), {.engine = Engine::reference});
  document.go_inside("two");
  document.set({"g", "gain"}, "2");
  EXPECT_EQ(structure_of(document.whole()), structure);
  set_knobs(playing, knobs_of(document.whole()));
  playing.reset();
  EXPECT_EQ(process_aligned(playing, {{0.125}}), Audio{{0.5}});
}

TEST_F(Groups, PastingBringsTheInnerPatchesAndKeepsTheHostsOwn) {
  const auto nested = [](const std::string& gain) {
    return patch_of("n: {type: patch, use: outer}", "in -> n -> out",
                    concat("patches: {spare: {}, inner: {nodes: {g: {type: gain, gain: ", gain,
                           "}}, wires: [in -> g -> out]}, "
                           "outer: {nodes: {i: {type: patch, use: inner}}, wires: [in -> i -> out]}}"));
  };
  const std::string copied = copy_nodes(nested("2"), {"n"});
  EXPECT_EQ(copied.find("spare"), std::string::npos);
  Patch same = nested("2");
  paste_nodes(same, copied, {});
  EXPECT_EQ(same.patches.size(), 3);
  Patch other = nested("3");
  paste_nodes(other, copied, {});
  other.connect("in -> n_2 -> out");
  EXPECT_EQ(run(other, {0.125}), Samples{0.625});
}

}  // namespace
}  // namespace patchfuse::test
