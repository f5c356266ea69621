// Exports are built by real compilers, loaded, and played beside the JIT.
#include <dlfcn.h>
#include <patchfuse/export.hpp>

#include "core/ir/program.hpp"
#include "core/runner.hpp"
#include "nodes/nodes.hpp"
#include "tests/support/agreement.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/files.hpp"
#include "tests/support/patches.hpp"
#include "tests/support/sample.hpp"

namespace patchfuse::test {
namespace {

const std::string strict =
    " -std=c++17 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror -fno-exceptions -fno-rtti ";

constexpr const char* entry_points = R"(
#include <cstring>
extern "C" {
void* make(double rate) { Effect* fx = new Effect; fx->prepare(8000); fx->prepare(rate); return fx; }
void destroy(Effect* fx) { delete fx; }
int latency(Effect* fx) { return fx->latency(); }
void reset(Effect* fx) { fx->reset(); }
void process(Effect* fx, const float* const* in, float* const* out, int frames) { fx->process(in, out, frames); }
void set(Effect* fx, const char* name, float value) {
  for (const Effect::ParamInfo& info : Effect::params) if (std::strcmp(info.name, name) == 0) fx->set(info.param, value);
}
})";

/// An export behind the library's interface, so that the same helpers drive both.
class Loaded final : public Runner {
 public:
  Loaded(const Program& shape, void* library, double rate)
      : Runner(shape, {rate, static_cast<int>(shape.roots.outputs.size())}),
        library_(library),
        effect_(call<void*>("make", rate)) {}
  ~Loaded() override { call("destroy", effect_); }

  void set(size_t knob, float value) noexcept override { call("set", effect_, knobs[knob].name.c_str(), value); }
  void process(const AudioBlock& block) noexcept override {
    call("process", effect_, block.inputs, block.outputs, block.frames);
  }
  void reset() noexcept override { call("reset", effect_); }
  int own_latency() { return call<int>("latency", effect_); }

 private:
  template <class Result = void, class... Arguments>
  Result call(const char* name, Arguments... arguments) {
    return reinterpret_cast<Result (*)(Arguments...)>(dlsym(library_, name))(arguments...);
  }

  void* library_;
  void* effect_;
};

class Export : public InFolder {
 protected:
  void* build(const Patch& patch, const std::string& compiler) {
    const std::string name = concat("effect", ++built_, ".so");
    write("effect.cpp", adapt(export_cpp(patch, {.name = "Effect"})) + entry_points);
    must(compiler + strict + "-fPIC -shared -fvisibility-inlines-hidden effect.cpp -o " + name);
    return dlopen((folder / name).c_str(), RTLD_NOW);
  }

  static Processor start(void* library, const Processor& jit, double rate) {
    Program shape;
    shape.knobs = jit.knobs();
    shape.latency = shape.id(0);
    shape.roots.outputs.assign(jit.output_channels(), shape.latency);
    auto loaded = std::make_unique<Loaded>(shape, library, rate);
    EXPECT_EQ(loaded->own_latency(), jit.latency());
    return Processor(std::move(loaded));
  }

  void expect_match(const Patch& patch, const Names& compilers) {
    SCOPED_TRACE(to_yaml(patch));
    for (const std::string& compiler : compilers) {
      void* library = build(patch, compiler);
      for (const double rate : rates) {
        const int channels = patch.channels == Channels::stereo ? 2 : 1;
        const CompileOptions options{.sample_rate = rate, .channels = channels};
        Processor jit = compile(patch, options);
        Processor exported = start(library, jit, rate);
        Audio input{noise(5000 + jit.latency(), 0.9, 1), noise(5000 + jit.latency(), 0.6, 2)};
        input.resize(channels);
        const Performance perform = [&input](Processor& processor) { return three_rounds(processor, input, 512); };
        SCOPED_TRACE(compiler);
        expect_same_sound(three_rounds(exported, input, 0), perform(jit), patch, options, perform);
      }
    }
  }

  std::vector<double> rates{44100, 96000};
  const Names both{"g++ -O2 -march=native", "clang++-19 -O2 -march=native"};
  std::function<std::string(std::string)> adapt = std::identity{};

 private:
  int built_ = 0;
};

/// Every node type, side by side.
Patch every_node() {
  Patch patch{.channels = Channels::stereo};
  for (const NodeType* type : node_types().types()) {
    const Patch one = wired_up(variants_of(*type).front());
    const auto own = [type](Endpoint end) {
      if (end.node != "in" && end.node != "out") end.node += "_" + type->name;
      return end;
    };
    for (Node node : one.nodes) {
      node.name = own({node.name}).node;
      patch.nodes.push_back(node);
    }
    for (const Wire& wire : one.wires) patch.wires.push_back({own(wire.from), own(wire.to)});
  }
  return patch;
}

class ExportWith : public Export, public testing::WithParamInterface<std::string> {};

TEST_P(ExportWith, EveryNodeMatchesTheJit) { expect_match(every_node(), {GetParam()}); }

INSTANTIATE_TEST_SUITE_P(Compilers, ExportWith,
                         testing::Values("g++ -O1 -march=native", "clang++-19 -O2 -march=native", "g++ -O0",
                                         "clang++-19 -O1 -DPATCHFUSE_PLAIN"));

class ExportOf : public Export, public testing::WithParamInterface<std::string> {};

TEST_P(ExportOf, MatchesTheJit) {
  expect_match(is_digit(GetParam()[0]) ? random_whole_patch(std::stoi(GetParam()), folder) : load_patch(GetParam()),
               both);
}

INSTANTIATE_TEST_SUITE_P(Presets, ExportOf,
                         testing::ValuesIn(long_tests ? preset_names()
                                                      : Names{"warm-bass", "lookahead-clipper", "clean-master"}));
INSTANTIATE_TEST_SUITE_P(Seeds, ExportOf, testing::ValuesIn([] {
                           Names seeds;
                           for (int seed = 0; seed < (long_tests ? 24 : 2); ++seed) seeds.push_back(concat(seed));
                           return seeds;
                         }()));

TEST_F(Export, TheSampleMatchesTheJit) {
  SCOPED_TRACE(how_to_repeat_sample());
  const Names presets = sample_of(preset_names(), 2, "fast export");
  if (presets.empty()) GTEST_SKIP() << "PATCHFUSE_SAMPLE is not set";
  const Names quick{"clang++-19 -O1 -march=native"};
  for (const std::string& name : presets) expect_match(load_patch(name), quick);
  for (const unsigned seed : sampled_seeds(1, "fast export")) expect_match(random_whole_patch(seed, folder), quick);
}

TEST_F(Export, AFollowerWithASlowAttackNeedsNoOtherNode) {
  expect_match(one_node("type: envelope, attack: 20, release: 0.1"), {"g++ -O2 -march=native"});
}

TEST_F(Export, SweptFiltersAndFeedbackOfEveryLengthWorkAtAnyRate) {
  rates = {4000, 11025, 48000, 384000};
  expect_match(
      patch_of(
          "l: {type: lfo, rate: 90, depth: 500}, f: {type: filter, q: 30}, t: {type: filter, frequency: 700}, "
          "c: {type: tanh_clip}, short: {type: delay, time: 0.3}, g: {type: gain, gain: 0.4}, "
          "long: {type: delay, time: 2}, h: {type: gain, gain: 0.4, oversample: 1}, k: {type: tanh_clip}",
          "in -> f -> c -> t -> short -> g -> c -> k -> long -> h -> k -> out, l -> f.frequency, l -> t.frequency"),
      both);
}

#ifdef __x86_64__
// g++ warns if a write of four whole cache lines seems to run past an object.
TEST_F(Export, LinesCompileCleanlyForAvx512) { build(random_patch(1), "g++ -O2 -march=znver3 -mavx512f -c"); }

TEST_F(Export, WorksWithSixteenLanesWhetherOrNotThisCpuHasThem) {
  const Patch patch = patch_of(
      "s: {type: crossover, smoothing: 400}, r: {type: root_clip, oversample: 2}, f: {type: filter}, w: {type: "
      "sine_fold}, e: {type: envelope}",
      "in -> s -> r -> f -> out, s.high -> w -> out, in -> e -> r.dist");
  for (const char* compiler : {"g++", "clang++-19"})
    build(patch, concat(compiler, " -O2 -march=skylake-avx512 -c -Wno-unused-command-line-argument"));
  // The compiler splits the wide vectors up, once the two instructions that they name are replaced.
  adapt = [](std::string header) {
    header = replace_all(header, "#elif defined(__AVX512F__)", "#elif 1");
    header = replace_all(header, "_mm512_mask_floor_ps(", "each_lane(__builtin_floorf, ");
    header = replace_all(header, "_mm512_mask_sqrt_ps(", "each_lane(__builtin_sqrtf, ");
    return "#define each_lane(f, x, ...) [&] { Vector y = x; for (int i = 0; i < 16; ++i) y[i] = f(y[i]); return y; "
           "}()\n" +
           header + "static_assert(patchfuse_Effect::lanes == 16);\n";
  };
  expect_match(patch, {"clang++-19 -O1 -Wno-psabi"});
}
#endif

TEST_F(Export, KeepsTheLibrarysPromises) {
  const Patch patch = patch_of(
      "g: {type: gain, gain: 0.1}, f: {type: filter}, d: {type: delay, time: 2}, s: {type: crossover, smoothing: 400}",
      "in -> f -> d -> g -> f -> s -> out");
  for (const char* compiler : {"g++ -O2", "g++ -O1 -DPATCHFUSE_PLAIN"}) {
    Processor jit = compile(patch);
    Processor exported = start(build(patch, compiler), jit, 48000);
    Audio clean{noise(24000, 1000)};
    Audio bad = clean;
    clean[0][10] = clean[0][700] = 0;
    bad[0][10] = NAN;
    bad[0][700] = -INFINITY;
    EXPECT_LT(null_db(stream(exported, bad, 0), stream(jit, clean, 512)), -90) << compiler;

    exported.set("g.gain", 900);
    EXPECT_LT(peak(stream(exported, clean, 512)[0]), 1e14);
    exported.set("g.gain", 0.1);
    for (Processor* each : {&exported, &jit}) stream(*each, clean, 512);
    EXPECT_LT(null_db(stream(exported, clean, 512), stream(jit, clean, 512)), -90) << compiler;

    float* in_place = clean[0].data() + 1;
    const size_t before = allocations();
    exported.set("s.low_split", 900);
    exported.process(&in_place, &in_place, 5001);
    exported.process(nullptr, nullptr, 0);
    exported.reset();
    EXPECT_EQ(allocations(), before);
    const volatile float tiny = 1e-37F;
    EXPECT_GT(tiny / 1000, 0) << "flush-to-zero was left on";
  }
}

TEST_F(Export, LinksTwoInOneFileAndOneInTwoFiles) {
  must("patchfuse export soft-clipper -o a.hpp && patchfuse export amp-and-cabinet -o b.hpp");
  write("one.cpp",
        "#include \"a.hpp\"\n#include \"b.hpp\"\n#include \"a.hpp\"\nint other();\n"
        "int main() { SoftClipper a; AmpAndCabinet b; a.prepare(48000); b.prepare(48000); return b.latency() - "
        "other(); }\n");
  write("two.cpp", "#include \"b.hpp\"\nint other() { AmpAndCabinet b; b.prepare(48000); return b.latency(); }\n");
  EXPECT_EQ(shell("g++" + strict + "one.cpp two.cpp -o both && ./both").status, 0);
}

TEST_F(Export, CarriesOnlyTheSupportThatItNeedsAndTheSameBytesEachTime) {
  const std::string header = must("patchfuse export soft-clipper -o -");
  for (const char* unused : {"Convolver", "ScanTable", "AlignedFloats"})
    EXPECT_EQ(header.find(unused), std::string::npos) << unused;
  EXPECT_HAS(header, "const Quad drive");
  const std::string expected = export_cpp(load_patch("amp-and-cabinet"));
  EXPECT_EQ(must("patchfuse export amp-and-cabinet -o -"), expected);
  adopt_german_locale();
  EXPECT_EQ(export_cpp(load_patch("amp-and-cabinet")), expected);
}

TEST_F(Export, OddNamesStayText) { expect_match(oddly_named(), {"g++ -O0 -trigraphs", "clang++-19 -O0"}); }

}  // namespace
}  // namespace patchfuse::test
