#include <algorithm>
#include <functional>

#include "nodes/nodes.hpp"
#include "tests/support/signals.hpp"

namespace patchfuse::test {
namespace {

using Real = long double;
using Values = std::map<std::string, Real>;

struct Curve {
  std::string name;
  std::string fields;
  std::map<std::string, std::vector<double>> knobs;
  std::function<Real(Real x, Values& k)> exact;
};

Real above_sat(Real x, Values& k, const std::function<Real(Real u, Real dist)>& bend) {
  return x <= k["sat"] || k["dist"] == 0 ? x : k["sat"] + bend(x - k["sat"], k["dist"]);
}

Real smooth(Real x, int order, bool unity_slope) {
  const auto integral = [order](Real v) {
    Real sum = 0;
    Real binomial = 1;
    for (int j = 0; j <= order; binomial *= -Real(order - j) / (j + 1), ++j)
      sum += binomial * std::pow(v, 2 * j + 1) / (2 * j + 1);
    return sum;
  };
  return integral(std::min<Real>(unity_slope ? x * integral(1) : x, 1)) / integral(1);
}

std::vector<Curve> curves() {
  const std::vector<double> levels{0, 1e-4, 0.005, 0.5, 1, 10};
  const std::vector<double> amounts{0, 1e-7, 0.001, 1, 37, 1000};
  const std::map<std::string, std::vector<double>> sat_dist{{"sat", levels}, {"dist", amounts}};
  std::vector<Curve> all{
      {"hard", "type: hard_clip", {{"sat", levels}}, [](Real x, Values& k) { return std::min(x, k["sat"]); }},
      {"linear", "type: linear_clip", sat_dist,
       [](Real x, Values& k) { return above_sat(x, k, [](Real u, Real d) { return u / (1 + d); }); }},
      {"poly", "type: poly_clip", sat_dist,
       [](Real x, Values& k) {
         return above_sat(x, k, [](Real u, Real d) { return u < 2 / d ? u - d * u * u / 4 : 1 / d; });
       }},
      {"root", "type: root_clip", sat_dist,
       [](Real x, Values& k) {
         return above_sat(x, k, [](Real u, Real d) { return 2 * u / (1 + std::sqrt(1 + d * u)); });
       }},
      {"log", "type: log_clip", sat_dist,
       [](Real x, Values& k) { return above_sat(x, k, [](Real u, Real d) { return std::log1p(d * u) / d; }); }},
      {"quad",
       "type: quad_clip",
       {{"sat", levels}, {"max", levels}},
       [](Real x, Values& k) {
         const Real sat = std::min(k["sat"], k["max"]);
         const Real h = 2 * k["max"] - sat;
         return x <= sat ? x : x >= h ? k["max"] : k["max"] - (x - h) * (x - h) / (4 * (k["max"] - sat));
       }},
      {"knee",
       "type: knee_clip",
       {{"threshold", {0.01, 0.1, 0.5, 10}}, {"knee", {0, 1e-9, 1e-5, 0.01, 0.5, 1}}},
       [](Real x, Values& k) {
         const Real t = k["threshold"];
         const Real w = std::min(k["knee"], t);
         return x <= t - w ? x : x >= t + w ? t : t - (t + w - x) * (t + w - x) / (4 * w);
       }},
      {"tanh", "type: tanh_clip", {}, [](Real x, Values&) { return std::tanh(x); }},
      {"sine", "type: sine_fold", {}, [](Real x, Values&) { return std::sin(x); }},
      {"hardness",
       "type: hardness_clip",
       {{"hardness", {1, 1.01, 2, 7.3, 100}}, {"level", {0.01, 1, 10}}},
       [](Real x, Values& k) {
         return k["level"] * std::pow(std::atan(std::pow(x / k["level"], k["hardness"])), 1 / k["hardness"]);
       }},
      {"atan_slope",
       "type: atan_clip",
       {{"shape", amounts}},
       [](Real x, Values& k) { return k["shape"] == 0 ? x : std::atan(k["shape"] * x) / k["shape"]; }},
      {"atan_peak",
       "type: atan_clip, unity: peak",
       {{"shape", amounts}},
       [](Real x, Values& k) { return k["shape"] == 0 ? x : std::atan(k["shape"] * x) / std::atan(k["shape"]); }},
      {"fast_atan", "type: fast_atan", {}, [](Real x, Values&) { return x / (1 + 0.28L * x * x); }}};
  for (const int order : {0, 1, 3, 8}) {
    for (const std::string unity : {"peak", "slope"}) {
      all.push_back({concat("smooth", order, unity),
                     concat("type: smooth_clip, order: ", order, ", unity: ", unity),
                     {},
                     [=](Real x, Values&) { return smooth(x, order, unity == "slope"); }});
    }
  }
  return all;
}

Samples inputs() {
  Samples x{0, 1e6, 1e5, 100};
  for (int step = 0; step < 3000; ++step) x.push_back(1e-9 * std::pow(1e11, step / 3000.0));
  for (int step = 1; step < 2000; ++step) x.push_back(step / 20.0);
  for (const float corner : {1e-4F, 0.005F, 0.01F, 0.1F, 0.5F, 1.0F, 10.0F})
    x.insert(x.end(), {std::nextafter(corner, 0.0F), corner, std::nextafter(corner, 99.0F)});
  for (size_t i = x.size(); i-- > 0;) x.push_back(-x[i]);
  return x;
}

std::vector<Values> combinations(const Curve& curve) {
  std::vector<Values> all{{}};
  for (const auto& [name, values] : curve.knobs) {
    for (Values partial : std::exchange(all, {})) {
      for (const float value : values) {
        partial[name] = value;
        all.push_back(partial);
      }
    }
  }
  return all;
}

class EveryCurve : public testing::TestWithParam<Curve> {};

TEST_P(EveryCurve, MeetsItsClosedFormInEveryFormAndBothKernels) {
  const Curve& curve = GetParam();
  const Samples x = inputs();
  std::vector<Values> settings = combinations(curve);
  for (const std::string form : {"symmetric", "positive", "negative", "asymmetric"}) {
    Processor processor = compile(one_node(curve.fields + ", form: " + form));
    for (size_t index = 0; index < settings.size(); ++index) {
      Values& upper = settings[index];
      Values& lower = form == "asymmetric" ? settings[settings.size() - 1 - index] : upper;
      for (const auto& [name, value] : upper) ASSERT_TRUE(processor.set("n." + name, value));
      for (const auto& [name, value] : lower)
        ASSERT_EQ(processor.set("n." + name + "_neg", value), form == "asymmetric");
      processor.reset();
      const Audio results{stream(processor, {x}, 512)[0], stream(processor, {x}, 3)[0]};
      for (size_t i = 0; i < x.size(); ++i) {
        const Real size = std::abs(x[i]);
        const bool straight = form == (x[i] < 0 ? "positive" : "negative");
        const Real exact = straight ? x[i] : x[i] < 0 ? -curve.exact(size, lower) : curve.exact(size, upper);
        Real allowed =
            size > 100 ? 0.1 * std::max<Real>(1, std::abs(exact)) : 5e-6 * std::max<Real>(1, std::abs(exact));
        if (size <= 0.01) allowed = std::min(allowed, 1e-5 * std::abs(exact));
        for (const Samples& y : results) {
          ASSERT_LE(std::abs(y[i] - exact), allowed)
              << form << " at " << x[i] << " gives " << y[i] << " with " << testing::PrintToString(upper);
        }
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Clippers, EveryCurve, testing::ValuesIn(curves()),
                         [](const auto& info) { return info.param.name; });

TEST(Clippers, EachHasAClosedFormHere) {
  for (const NodeType* type : node_types().types()) {
    const auto covers = [type](const Curve& curve) { return curve.fields.starts_with("type: " + type->name); };
    EXPECT_TRUE(type->category != Category::clipper || std::ranges::any_of(curves(), covers)) << type->name;
  }
}

TEST(Clippers, ANegativeKnobStartsAtItsTwin) {
  EXPECT_EQ(run(one_node("type: hard_clip, sat: 0.25, form: asymmetric"), {1, -1}), (Samples{0.25, -0.25}));
  EXPECT_EQ(run(one_node("type: hard_clip, sat: 0.25, sat_neg: 0.5, form: asymmetric"), {1, -1}),
            (Samples{0.25, -0.5}));
}

TEST(Clippers, TanhNeverPassesOne) { EXPECT_LE(peak(run(one_node("type: tanh_clip"), noise(1000000, 9))), 1); }

TEST(Clippers, HarmonicsOfAClippedSineFollowTheFormula) {
  const Samples y = run(one_node("type: hard_clip, sat: 0.5"), sine(48000, 53, 2));
  const double angle = std::asin(0.25);
  for (int n = 3; n <= 11; n += 2) {
    const double expected = 4 / (pi * n) * (std::sin((n - 1) * angle) / (n - 1) + std::sin((n + 1) * angle) / (n + 1));
    EXPECT_NEAR(amplitude_at(y, 53 * n), std::abs(expected), 1e-6);
    EXPECT_LT(amplitude_at(y, 53 * (n - 1)), 1e-7);
  }
}

TEST(Clippers, HarmonicsOfASineFoldAreBesselFunctions) {
  const Samples y = run(one_node("type: sine_fold"), sine(48000, 101, 6));
  for (int n = 1; n <= 13; n += 2) EXPECT_NEAR(amplitude_at(y, 101 * n), 2 * std::abs(std::cyl_bessel_j(n, 6.0)), 1e-6);
}

TEST(Shapers, RectifyAndCrush) {
  EXPECT_EQ(run(one_node("type: rectifier"), {0.5, -0.25}), (Samples{0.5, 0.25}));
  EXPECT_EQ(run(one_node("type: rectifier, mode: half"), {0.5, -0.25}), (Samples{0.5, 0}));
  EXPECT_EQ(run(one_node("type: bitcrush, bits: 3"), {0.1, 0.125, -0.125, -0.13, 0.9}),
            (Samples{0, 0.25, 0, -0.25, 1}));
}

TEST(Shapers, BitcrushFollowsAWire) {
  const Patch patch = patch_of("n: {type: bitcrush, bits: 4}, m: {type: lfo, wave: square, rate: 240, depth: 2}",
                               "in -> n -> out, m -> n.bits");
  const Samples x = noise(1000);
  const Samples y = run(patch, x);
  for (size_t i = 0; i < x.size(); ++i) {
    const double step = i % 200 < 100 ? 1.0 / 32 : 0.5;
    ASSERT_EQ(y[i], step * std::floor(x[i] / step + 0.5)) << i;
  }
}

}  // namespace
}  // namespace patchfuse::test
