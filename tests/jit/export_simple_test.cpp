// The simple form is built into a program by real compilers, here and for ARM, and played beside the JIT.
#include <patchfuse/export.hpp>

#include <cstring>
#include <numeric>

#include "nodes/nodes.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/files.hpp"
#include "tests/support/hosts.hpp"
#include "tests/support/patches.hpp"
#include "tests/support/sample.hpp"

namespace patchfuse::test {
namespace {

// Usage: play RATE FRAMES VALUE... It plays in.raw three times: as it is, with the knobs moved, and after a reset.
constexpr const char* simple_player = R"(
#include <cstdio>
#include <cstdlib>
#include <vector>
static bool counting = false;
static int allocations = 0;
[[gnu::noinline]] void* operator new(std::size_t size) { allocations += counting; return std::malloc(size); }
[[gnu::noinline]] void operator delete(void* p) noexcept { std::free(p); }
[[gnu::noinline]] void operator delete(void* p, std::size_t) noexcept { std::free(p); }
static Effect first, fx;
int main(int, char** words) {
  const std::size_t frames = std::strtoul(words[2], nullptr, 10), channels = Effect::channels;
  std::vector<float> input(2 * channels * frames), sound = input;
  if (std::fread(input.data(), 4, input.size(), std::fopen("in.raw", "rb")) != input.size()) return 1;
  std::FILE* out = std::fopen("out.raw", "wb");
  counting = true;
  first.prepare(8000);
  first.prepare(std::atof(words[1]));
  fx = first;
  const int to_prepare = allocations;
  for (int round = 0; round < 3; ++round) {
    for (std::size_t i = 0; round == 1 && i < Effect::params.size(); ++i)
      fx.set(Effect::params.begin()[i].param, static_cast<float>(std::atof(words[3 + i])));
    if (round == 2) fx.reset();
    sound = input;
    fx.process(nullptr, nullptr, 0);
    for (std::size_t done = 0, count = 1; done < frames; done += count, count = count * 7 % 601) {
      count = std::min(count, frames - done);
      float* at[2 * Effect::channels];
      for (std::size_t c = 0; c < 2 * channels; ++c) at[c] = &sound[c * frames + done];
      fx.process(at, at + channels, at, static_cast<int>(count));
    }
    std::fwrite(sound.data(), 4, channels * frames, out);
  }
  std::printf("%d %d %d", fx.latency(), to_prepare, allocations - to_prepare);
})";

class SimpleExport : public InFolder {
 protected:
  static std::string header_of(const Patch& patch, int channels = 1) {
    return export_cpp(patch, {.name = "Effect", .channels = channels, .style = ExportStyle::simple});
  }

  void expect_match(const Patch& patch, int channels = 1) {
    SCOPED_TRACE(to_yaml(patch));
    write("play.cpp", header_of(patch, channels) + simple_player);
    must(compiler + " -std=c++17 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -fno-exceptions -fno-rtti " +
         "play.cpp -o play");
    for (const double rate : rates)
      compare(patch, {.sample_rate = rate, .channels = patch.channels == Channels::stereo ? 2 : channels});
  }

  void compare(const Patch& patch, const CompileOptions& options) {
    Processor jit = compile(patch, options);
    const size_t frames = 3000 + jit.latency();
    Audio input{noise(frames, 0.9, 1), noise(frames, 0.6, 2)};
    Audio sidechain{noise(frames, 0.7, 3), noise(frames, 0.4, 4)};
    input[0][40] = NAN;
    std::string bytes;
    for (Audio* audio : {&input, &sidechain}) {
      audio->resize(jit.output_channels());
      for (const Samples& channel : *audio) bytes.append(reinterpret_cast<const char*>(channel.data()), 4 * frames);
    }
    write("in.raw", bytes);
    std::string command = concat(runner, "./play ", options.sample_rate, " ", frames);
    for (const KnobInfo& knob : jit.knobs()) {
      if (knob.exposed) command += concat(" ", double{float(nudged(knob))});
    }

    int latency = -1;
    int while_playing = -1;
    std::istringstream(must(command)) >> latency >> allocations_to_prepare >> while_playing;
    EXPECT_EQ(latency, jit.latency());
    EXPECT_EQ(while_playing, 0);
    bytes = text("out.raw");
    ASSERT_EQ(bytes.size(), 3 * input.size() * 4 * frames);
    std::vector<Audio> got(3, input);
    for (size_t round = 0; round < 3; ++round) {
      for (size_t channel = 0; channel < input.size(); ++channel)
        std::memcpy(got[round][channel].data(), &bytes[(round * input.size() + channel) * 4 * frames], 4 * frames);
    }
    const Performance perform = [&](Processor& processor) { return three_rounds(processor, input, 512, sidechain); };
    expect_same_sound(got, perform(jit), patch, options, perform);
  }

  std::string compiler = "g++ -O0";
  std::string runner;
  std::vector<double> rates{44100, 96000};
  int allocations_to_prepare = -1;
};

class SimpleExportOf : public SimpleExport, public testing::WithParamInterface<std::string> {
 protected:
  Patch patch() const {
    return is_digit(GetParam()[0]) ? random_whole_patch(std::stoi(GetParam()), folder) : load_patch(GetParam());
  }
};

TEST_P(SimpleExportOf, MatchesTheJit) { expect_match(patch()); }

TEST_P(SimpleExportOf, MatchesTheJitOnArm) {
  ONLY_IN_TEST_ALL();
  compiler = "aarch64-linux-gnu-g++ -O2";
  runner = "qemu-aarch64 -L /usr/aarch64-linux-gnu ";
  rates = {48000};
  expect_match(patch());
}

INSTANTIATE_TEST_SUITE_P(Presets, SimpleExportOf,
                         testing::ValuesIn(long_tests ? preset_names()
                                                      : Names{"multiband", "diode-pedal", "amp-and-cabinet"}));
INSTANTIATE_TEST_SUITE_P(Seeds, SimpleExportOf, testing::ValuesIn([] {
                           Names seeds;
                           for (int seed = 0; seed < (long_tests ? 24 : 2); ++seed) seeds.push_back(concat(seed));
                           return seeds;
                         }()));

TEST_F(SimpleExport, TheSampleMatchesTheJit) {
  SCOPED_TRACE(how_to_repeat_sample());
  const Names presets = sample_of(preset_names(), 3, "simple export");
  if (presets.empty()) GTEST_SKIP() << "PATCHFUSE_SAMPLE is not set";
  for (const std::string& name : presets) expect_match(load_patch(name));
  for (const unsigned seed : sampled_seeds(2, "simple export")) expect_match(random_whole_patch(seed, folder));
}

// With no allowance for rounding, which is what would hide this.
TEST_F(SimpleExport, AClockThatNoFloatHoldsDoesNotDrift) {
  const Patch patch = one_node("type: downsample, rate: 9838.9234");
  write("play.cpp", header_of(patch) + R"(#include <cstdio>
int main() {
  static Effect fx;
  fx.prepare(44100);
  for (int i = 0; i < 400000; ++i) {
    float x = static_cast<float>(i), *p = &x;
    fx.process(&p, &p, 1);
    std::fwrite(p, 4, 1, stdout);
  }
})");
  Samples ramp(400000);
  std::iota(ramp.begin(), ramp.end(), 0.0F);
  const Samples expected = run(patch, ramp, {.sample_rate = 44100});
  must("g++ -std=c++17 play.cpp -o play && ./play > out.raw");
  EXPECT_TRUE(text("out.raw") == std::string(reinterpret_cast<const char*>(expected.data()), 4 * expected.size()));
}

TEST_F(SimpleExport, EveryNodeMatchesTheJitPlainAndOversampled) {
  compiler = "clang++-19 -O0";
  rates = {48000};
  for (const int factor : {1, 2}) {
    Patch patch{.channels = Channels::stereo};
    for (const NodeType* type : node_types().types()) {
      Node first = variants_of(*type).front();
      if (refusal_of_oversampling(first).empty()) first.set("oversample", factor);
      if (type->curve && factor > 1) first.set("antialias", "true");
      const auto own = [type](Endpoint end) {
        if (end.node != "in" && end.node != "out") end.node += "_" + type->name;
        return end;
      };
      const Patch one = wired_up(first);
      for (const Node& node : one.nodes) patch.nodes.emplace_back(node).name = own({node.name}).node;
      for (const Wire& wire : one.wires) patch.wires.push_back({own(wire.from), own(wire.to)});
    }
    expect_match(patch);
  }
}

TEST_F(SimpleExport, StartsAtRestThroughFeedbackAndConvolversOnTwoLinkedChannels) {
  rates = {4000, 192000};
  expect_match(patch_of("b: {type: drive, bias: 0.3}, c: {type: tanh_clip, oversample: 2}, d: {type: delay, time: 30}, "
                        "g: {type: gain, gain: 0.4}, s: {type: crossover, smoothing: 400}, f: {type: filter}, "
                        "key: {type: sidechain}, e: {type: envelope, link: true, depth: 900, lookahead: 1}",
                        "in -> b -> c -> d -> g -> c -> s -> f -> out, s.high -> out, key -> e -> f.frequency"),
               2);
}

TEST_F(SimpleExport, NeedsNoHeapForResamplersShortDelaysAndRest) {
  rates = {768000};
  expect_match(
      patch_of("b: {type: drive, bias: 0.3}, c: {type: diode_clipper, oversample: 2}, d: {type: delay, time: 10}",
               "in -> b -> c -> d -> out"));
  EXPECT_EQ(allocations_to_prepare, 0);
  EXPECT_EQ(text("play.cpp").find("<vector>"), text("play.cpp").rfind("<vector>"));
}

TEST_F(SimpleExport, NeedsNoInputAndNoControls) {
  expect_match(patch_of("l: {type: lfo, rate: 90}, f: {type: filter}", "l -> f -> out", "expose: []"));
}

TEST_F(SimpleExport, OddNamesStayText) {
  compiler += " -trigraphs";
  rates = {48000};
  Patch patch = oddly_named();
  for (const char* name : {"i", "phase", "knob", "fir", "tidy", "now", "inputs", "sample_rate", "settle", "held"}) {
    patch.add(name, "filter").set("oversample", 2);
    patch.wires.insert(patch.wires.end(), {{{"in"}, {name}}, {{name}, {"out"}}});
  }
  patch.add("lift", "drive").set("bias", 0.1);
  patch.connect("in -> lift -> held");
  expect_match(patch);
}

TEST_F(SimpleExport, AnyNameWillDoForTheClass) {
  std::string source = "#define min(a, b) as_in_windows_h\n#define max(a, b) as_in_windows_h\n";
  for (const std::string name : {"Knob", "Past", "update", "stepped", "drive", "i"}) {
    write(name + ".hpp", export_cpp(load_patch("half-wave-tube"), {.name = name, .style = ExportStyle::simple}));
    source += concat("#include \"", name, ".hpp\"\n", name, " of_", name, ";\n");
  }
  write("all.cpp", source);
  must("g++ -std=c++17 -fsyntax-only all.cpp");
}

TEST_F(SimpleExport, IsShortAndHasAPassageForEachNode) {
  for (const auto& [preset, limit] : {std::pair{"knee-clip", 130U}, {"multiband-live", 350U}}) {
    const Patch patch = load_patch(preset);
    const std::string header = export_cpp(patch, {.style = ExportStyle::simple});
    EXPECT_LT(std::ranges::count(header, '\n'), limit) << preset;
    for (const std::string_view line : split(header, "\n")) EXPECT_LE(character_count(line), 120U) << line;
    for (const Node& node : patch.nodes) EXPECT_HAS(header, concat("// ", node.name, " (", node.type));
  }
  EXPECT_HAS(header_of(load_patch("multiband-live")), "const double low_clip = std::tanh(low_drive);");
  EXPECT_HAS(header_of(load_patch("diode-pedal")), "for (int phase = 0; phase < 4; ++phase) {");
}

}  // namespace
}  // namespace patchfuse::test
