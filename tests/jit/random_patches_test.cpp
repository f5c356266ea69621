// Random patches draw on all that the registry and the format have, and must survive saving and agree on both engines.
#include <algorithm>

#include "core/graph/patch_loader.hpp"
#include "core/graph/patch_type.hpp"
#include "core/patch/patch_file.hpp"
#include "host/library.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/files.hpp"
#include "tests/support/patches.hpp"
#include "tests/support/sample.hpp"

namespace patchfuse::test {
namespace {

class RandomPatches : public InFolder {
 protected:
  void expect_sound_and_saving(unsigned seed) const {
    const Patch drawn = random_whole_patch(seed, folder);
    const std::string text = to_yaml(drawn);
    SCOPED_TRACE(concat("seed ", seed, "\n", text));
    const Patch patch = parse_patch(text, drawn.file);
    EXPECT_EQ(to_yaml(patch), text);

    const CompileOptions options{.sample_rate = std::vector{44100.0, 48000.0, 96000.0}[seed % 3],
                                 .channels = 2,
                                 .lanes = std::vector{0, 0, 1, 4, 8}[seed / 3 % 5]};
    CompileOptions interpreted = options;
    interpreted.engine = Engine::reference;
    Processor reference = compile(drawn, interpreted);
    Processor jit = compile(patch, options);
    ASSERT_EQ(jit.latency(), reference.latency());
    const size_t frames = 1500 + jit.latency();
    const Audio input{noise(frames, 1.3, 1), noise(frames, 0.8, 2)};
    const Audio sidechain{noise(frames, 0.7, 3), noise(frames, 0.4, 4)};
    const int block = std::vector{0, 0, 37, 512}[seed % 4];
    const Performance perform = [&](Processor& processor) { return three_rounds(processor, input, block, sidechain); };
    const std::vector<Audio> expected = perform(reference);
    ASSERT_GT(peak(expected[0][0]), 0);
    expect_same_sound(perform(jit), expected, patch, options, perform);
  }
};

/// Notes what a patch states, as "type", "type.parameter" and "key:", and what the patches in it do.
void note_drawn(const Patch& patch, const Outline& outline, std::set<std::string>& drawn) {
  const std::string text = to_yaml(patch);
  const std::string words = replace_all(replace_all(text, "\n", " "), "{", " ");
  for (const std::string_view word : split(words, " ")) {
    if (word.ends_with(':')) drawn.emplace(word);
  }
  for (const NodeOutline& node : outline.nodes()) {
    drawn.insert(node.written.type);
    for (const Assignment& given : node.written.parameters) {
      drawn.insert(concat(node.written.type, ".", given.name));
      drawn.insert(concat(node.written.type, ".", given.name, "=", given.value));
    }
    if (!node.used) continue;
    const std::string use = node.settings.text("use");
    const bool is_preset = contains(preset_names(), use);
    drawn.emplace(is_preset ? "use by preset" : use.ends_with(".yaml") ? "use by file" : "use inline");
    for (const NodeOutline& inner : node.used->outline->nodes()) {
      const auto is_stated = [&](const InnerKnob& knob) { return node.written.find(knob.parameter.name) != nullptr; };
      if (std::ranges::any_of(node.used->knobs, is_stated)) drawn.insert("a knob over " + inner.written.type);
    }
    if (!is_preset) note_drawn(node.used->patch, *node.used->outline, drawn);
  }
}

TEST_F(RandomPatches, DrawEveryTypeParameterAndKey) {
  std::set<std::string> wanted{"use by preset", "use by file", "use inline", "patch.bypass", "patch.oversample"};
  for (const Names& keys : {patch_keys(), macro_keys(), control_keys()}) {
    for (const std::string& key : keys) wanted.insert(key + ":");
  }
  std::vector<const NodeType*> types = node_types().types();
  types.push_back(&plain_patch_type());
  for (const NodeType* type : types) {
    wanted.insert(type->name);
    for (const Parameter& parameter : type->parameters) {
      wanted.insert(concat(type->name, ".", parameter.name));
      for (const std::string& choice : parameter.choices)
        wanted.insert(concat(type->name, ".", parameter.name, "=", choice));
      if (names_a_file(parameter)) wanted.insert("a knob over " + type->name);
    }
  }
  std::set<std::string> drawn;
  for (unsigned seed = 0; seed < 1500 && !std::ranges::includes(drawn, wanted); ++seed) {
    // A bare graph is quicker to draw, and has the types' parameters too.
    const Patch patch = seed % 4 == 0 ? random_whole_patch(seed, folder) : random_patch(seed, 12);
    note_drawn(patch, Outline(patch, node_types()), drawn);
  }
  for (const std::string& each : wanted) EXPECT_TRUE(drawn.contains(each)) << each << " is never drawn";
}

TEST_F(RandomPatches, AreSoundAndHaveKnobWiresFeedbackAndOversampling) {
  int modulated = 0;
  int oversampled = 0;
  int fed_back = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    Report report("");
    const Graph graph = resolve_patch(random_patch(seed), report);
    EXPECT_FALSE(report.failed()) << seed;
    modulated += std::ranges::any_of(
        graph.nodes, [](const GraphNode& node) { return std::ranges::any_of(node.links, &Link::into_knob); });
    oversampled += std::ranges::any_of(graph.nodes, [](const GraphNode& node) { return node.oversample > 1; });
    fed_back += std::ranges::any_of(graph.heard(), &Component::cyclic);
  }
  EXPECT_GT(modulated, 50);
  EXPECT_GT(oversampled, 50);
  EXPECT_GT(fed_back, 20);
}

TEST_F(RandomPatches, OfTheSampleAgreeWithTheInterpreterAndSurviveSaving) {
  SCOPED_TRACE(how_to_repeat_sample());
  const std::vector<unsigned> seeds = sampled_seeds(10, "interpreter");
  if (seeds.empty()) GTEST_SKIP() << "PATCHFUSE_SAMPLE is not set";
  for (const unsigned seed : seeds) expect_sound_and_saving(seed);
}

class RandomGraphs : public RandomPatches, public testing::WithParamInterface<unsigned> {};

TEST_P(RandomGraphs, AgreeWithTheInterpreterAndSurviveSaving) {
  for (unsigned seed = 10 * GetParam(); seed < 10 * GetParam() + 10; ++seed) expect_sound_and_saving(seed);
}

INSTANTIATE_TEST_SUITE_P(Seeded, RandomGraphs, testing::Range(0U, long_tests ? 60U : 6U));

}  // namespace
}  // namespace patchfuse::test
