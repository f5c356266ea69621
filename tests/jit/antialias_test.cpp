// Expected values are the figures that ideal resamplers give, Fourier series, and the method's integral summed densely.
#include <algorithm>

#include "host/render/tone_test.hpp"
#include "nodes/nodes.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

using Shape = std::function<double(double)>;

double hard_shape(double x) { return std::clamp(x, -1.0, 1.0); }
double tanh_shape(double x) { return std::tanh(x); }
double knee_shape(double x) {
  const double held = std::min(std::abs(x), 0.7);
  return std::copysign(held - std::pow(std::max(held - 0.3, 0.0), 2) / 0.8, x);
}

ToneTest smoothed_tone(const Patch& patch, int factor, double amplitude, double frequency = 4999) {
  Processor processor = compile(patch, {.oversample = factor, .quick = true, .antialias = true});
  return run_tone_test(processor, {frequency, amplitude});
}

double ideal_harmonic(const Shape& shape, double amplitude, int n) {
  constexpr int steps = 20000;
  std::complex<double> sum = 0;
  for (int i = 0; i < steps; ++i)
    sum += shape(amplitude * std::sin(2 * pi * i / steps)) * std::polar(2.0 / steps, 2 * pi * n * i / steps);
  return std::abs(sum);
}

void expect_ideal_harmonics(const ToneTest& tone, const Shape& shape, double amplitude, const std::string& what) {
  const double fundamental = ideal_harmonic(shape, amplitude, 1);
  EXPECT_NEAR(tone.fundamental_db, db(fundamental), 0.1) << what;
  for (int n = 2; n <= std::ssize(tone.harmonics); ++n) {
    const double ideal = db(ideal_harmonic(shape, amplitude, n) / fundamental);
    if (ideal > -50) {
      EXPECT_NEAR(tone.harmonics[n - 1].db, ideal, 0.3) << what << ", harmonic " << n;
    }
  }
}

constexpr int frames_in_period = 601;

/// The aliasing that exact integration and ideal filters leave, for `cycles` of a sine in a period.
double ideal_aliasing(const Shape& shape, double amplitude, int cycles, int factor) {
  constexpr int steps = 200;
  const int count = frames_in_period * factor;
  const auto droop = [count](int bin) { return std::pow(std::sin(pi * bin / count) / (pi * bin / count), 2); };
  const auto sample = [&](int n) { return amplitude / droop(cycles) * std::sin(2 * pi * cycles * n / count); };
  Samples weighted(count);
  for (int n = 0; n < count; ++n) {
    double start = 0;
    double end = 0;
    const double from = sample(n);
    const double to = sample(n + 1);
    for (int i = 0; i < steps; ++i) {
      const double t = (i + 0.5) / steps;
      const double y = shape(std::lerp(from, to, t)) / steps;
      start += (1 - t) * y;
      end += t * y;
    }
    weighted[n] += start;
    weighted[(n + 1) % count] += end;
  }
  const auto power = [&](int bin) { return std::norm(spectrum_at(weighted, bin, count) / droop(bin)); };
  double aliases = 0;
  for (int bin = 1; bin * 48000 < 20000 * frames_in_period; ++bin) aliases += bin % cycles == 0 ? 0 : power(bin);
  return 10 * std::log10(aliases / power(cycles));
}

TEST(Antialias, ComesWithin3DbOfIdealResamplers) {
  const std::vector<std::tuple<std::string, Shape, double, std::array<double, 3>>> table{
      {"hard_clip", hard_shape, 4, {-68, -87, -107}},
      {"hard_clip", hard_shape, 30, {-54, -71, -96}},
      {"knee_clip", knee_shape, 4, {-63, -87, -123}},
      {"tanh_clip", tanh_shape, 30, {-55, -74, -90}}};
  for (const auto& [type, shape, amplitude, figures] : table) {
    for (int column = 0; column < 3; ++column) {
      const std::string what = concat(type, " of ", amplitude, " at ", 2 << column);
      const ToneTest tone = smoothed_tone(one_node("type: " + type), 2 << column, amplitude);
      EXPECT_LT(tone.aliasing_db, std::max(figures[column] + 3, -100.0)) << what;
      expect_ideal_harmonics(tone, shape, amplitude, what);
    }
  }
}

TEST(Antialias, MatchesTheExactIntegralAtOtherTonesAndLevelsAndInEveryForm) {
  const auto lopsided = [](double x) { return std::clamp(x, -0.3, 1.0); };
  const std::vector<std::pair<std::string, Shape>> shapes{
      {"type: hard_clip", hard_shape},
      {"type: knee_clip", knee_shape},
      {"type: tanh_clip", tanh_shape},
      {"type: hard_clip, form: asymmetric, sat_neg: 0.3", lopsided},
      {"type: hard_clip, form: negative", [](double x) { return std::max(x, -1.0); }},
      {"type: tanh_clip, form: positive", [](double x) { return x < 0 ? x : std::tanh(x); }},
      {"type: atan_clip", [](double x) { return std::atan(x); }},
      {"type: fast_atan", [](double x) { return x / (1 + 0.28 * x * x); }},
      {"type: log_clip, sat: 1, dist: 9",
       [](double x) { return hard_shape(x) + std::copysign(std::log1p(9 * std::abs(x - hard_shape(x))) / 9, x); }},
      {"type: hardness_clip, hardness: 12",
       [](double x) { return std::copysign(std::pow(std::atan(std::pow(x, 12)), 1 / 12.0), x); }},
      {"type: formula, expr: 'max(-a, min(x, 1))', a: 0.3", lopsided},
      {"type: formula, expr: 'if abs(2*x) > a then sign(x) else x fi', a: 2", hard_shape},
      {"type: formula, expr: '(abs(x + 1) - abs(x - 1))/2'", hard_shape},
      {"type: formula, expr: 'tanh(3*x + a)', a: 0.5", [](double x) { return std::tanh(3 * x + 0.5); }},
      {"type: formula, expr: '2/(1 + exp(-2*x)) - 1'", tanh_shape},
      {"type: formula, expr: '(exp(a*x) - 1)/(exp(a*x) + 1)', a: 6", [](double x) { return std::tanh(3 * x); }},
      {"type: formula, expr: '(exp(x) - exp(-x))/(exp(x) + exp(-x))'", tanh_shape},
      {"type: formula, expr: 'x/sqrt(0.04 + x^2)'", [](double x) { return x / std::hypot(0.2, x); }},
      {"type: formula, expr: 'x/(1 + abs(x))'", [](double x) { return x / (1 + std::abs(x)); }},
      {"type: formula, expr: 'if x > 0.2 then 1 else -1 fi'", [](double x) { return x > 0.2 ? 1 : -1; }}};
  for (const auto& [fields, shape] : shapes) {
    for (const auto& [cycles, amplitude, factor] : {std::tuple{13, 60.0, 2}, {41, 2.0, 2}, {97, 11.0, 4}}) {
      const std::string what = concat(fields, " of ", amplitude, " at ", factor);
      const ToneTest tone = smoothed_tone(one_node(fields), factor, amplitude, 48000.0 * cycles / frames_in_period);
      EXPECT_LT(tone.aliasing_db, std::max(ideal_aliasing(shape, amplitude, cycles, factor) + 3, -100.0)) << what;
      expect_ideal_harmonics(tone, shape, amplitude, what);
    }
  }
}

TEST(Antialias, ASmoothBendFollowsTheKnobThatDrivesIt) {
  for (const char* start : {"0", "1"}) {
    Processor processor = compile(one_node(concat("type: formula, expr: '2/(1 + exp(-a*x)) - 1', a: ", start)),
                                  {.oversample = 4, .quick = true, .antialias = true});
    processor.set("n.a", 60);
    EXPECT_LT(run_tone_test(processor, {48000.0 * 97 / frames_in_period, 1}).aliasing_db,
              ideal_aliasing(tanh_shape, 30, 97, 4) + 3)
        << start;
  }
}

TEST(Antialias, ARectifierKeepsItsOctave) {
  const Patch patch = patch_of("n: {type: rectifier, mode: half}", "in -> n -> out");
  const Shape half = [](double x) { return std::max(x, 0.0); };
  const ToneTest tone = smoothed_tone(patch, 2, 1, 48000.0 * 41 / frames_in_period);
  EXPECT_LT(tone.aliasing_db, ideal_aliasing(half, 1, 41, 2) + 3);
  expect_ideal_harmonics(tone, half, 1, "rectifier");
}

TEST(Antialias, IsFlatAloneAndInABlendAtEveryFactor) {
  for (const int factor : {1, 2, 4, 8, 16}) {
    for (const double mix : {0.5, 1.0}) {
      const Patch patch = patch_of(
          concat("n: {type: hard_clip, antialias: true, oversample: ", factor, "}, m: {type: mix, mix: ", mix, "}"),
          "in -> n -> m.wet, in -> m.dry, m -> out");
      const Samples response = run(patch, impulse(600, 300, 0.125F), {.quick = true});
      for (double share = 0.0035; share < 0.454; share += 0.015) {
        const std::complex<double> gain = 8.0 * spectrum_at(response, share, 1) * std::polar(1.0, 600 * pi * share);
        EXPECT_NEAR(db(gain.real()), 0, 0.1) << factor << " at " << share;
        EXPECT_NEAR(gain.imag(), 0, 1e-4) << factor << " at " << share;
      }
    }
  }
}

TEST(Antialias, EveryCurveKeepsConstantsExactAndExtremesFinite) {
  Samples input;
  const std::vector<float> levels{0, 1e-30F, -1e-12F, 0.3F, 0.5F, -1, 1.0000001F, 2.5F, -90, 1e6F, -1e30F};
  for (const float level : levels) input.insert(input.end(), 20, level);
  for (const float level : {1e-38F, 1.0F, 1e12F, 3e38F}) {
    for (int i = 0; i < 40; ++i) input.push_back(i % 2 == 0 ? level : -level);
  }
  input.insert(input.end(), 20, 0.3F);
  for (const NodeType* type : node_types().types()) {
    if (!type->curve) continue;
    const Patch patch = one_node("type: " + type->name);
    const Samples plain = run(patch, input, {.quick = true});
    const Samples smooth = run(patch, input, {.quick = true, .antialias = true});
    for (size_t at = 10; at < 20 * levels.size(); at += 20)
      EXPECT_NEAR(smooth[at], plain[at], 5e-7 * std::abs(plain[at])) << type->name << " of " << input[at];
    EXPECT_NEAR(smooth[input.size() - 10], plain[input.size() - 10], 1e-6) << type->name;
    EXPECT_TRUE(std::ranges::all_of(smooth, [](float y) { return std::isfinite(y); })) << type->name;
  }
  // The guard on a patch's output would give 0 for NaN, where a clipper that still works gives a sound.
  const Samples clipped = run(one_node("type: hard_clip, antialias: true"), input);
  for (size_t at = input.size() - 50; at < input.size() - 30; ++at) {
    EXPECT_GT(clipped[at] * input[at], 0);
    EXPECT_LT(std::abs(clipped[at]), 1.3);
  }
}

TEST(Antialias, AWireIntoAKnobStaysInTimeWithTheSound) {
  const std::string nodes = "n: {type: hard_clip, sat: 0.5}, g: {type: gain, gain: 0.25}, d: {type: drive, bias: 1}";
  const Patch patch = patch_of(nodes, "in -> g -> n.sat, d -> n -> out");
  const Samples input = sine(2000, 1000);
  for (const int factor : {1, 2, 8}) {
    const Samples y = run(patch, input, {.oversample = factor, .antialias = true});
    for (size_t i = 500; i < 1500; ++i) ASSERT_NEAR(y[i], 0.5 + 0.25 * input[i], 1.5e-3) << factor;
  }
}

TEST(Antialias, TheOptionYieldsToNodesAndToFeedback) {
  const auto latency = [](const Patch& patch, bool option) { return compile(patch, {.antialias = option}).latency(); };
  EXPECT_EQ(latency(one_node("type: tanh_clip"), true), 7);
  EXPECT_EQ(latency(one_node("type: tanh_clip, antialias: false"), true), 0);
  EXPECT_EQ(latency(one_node("type: tanh_clip, antialias: true, bypass: true"), true), 0);
  const std::string inner = "patches: {p: {nodes: {c: {type: tanh_clip}}, wires: [in -> c -> out]}}";
  EXPECT_EQ(latency(patch_of("n: {type: patch, use: p, antialias: true}", "in -> n -> out", inner), false), 7);
  EXPECT_EQ(latency(patch_of("n: {type: patch, use: p, antialias: false}", "in -> n -> out", inner), true), 0);

  const Patch loop = patch_of("n: {type: tanh_clip, antialias: true}, d: {type: delay}", "in -> n -> d -> n -> out");
  EXPECT_EQ(latency(loop, true), 0);
  EXPECT_HAS(check(loop).at(0).message, "n.antialias has no effect");
}

TEST(Antialias, AProgramsOwnCurveGetsIt) {
  register_node_type({.name = "own_clip",
                      .curve = [](NodeContext&) { return TransferCurve{[](Signal x) { return clamp(x, -1, 1); }}; }});
  EXPECT_LT(smoothed_tone(one_node("type: own_clip"), 4, 4).aliasing_db, -84);
}

}  // namespace
}  // namespace patchfuse::test
