// Starting from the two ends, a point is added where the curve is furthest off, until it is close everywhere.
#include "nodes/curve_fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/ir/program.hpp"
#include "core/text/leading_number.hpp"
#include "core/types/points.hpp"
#include "nodes/spline.hpp"

namespace patchfuse::nodes {
namespace {

using Samples = std::vector<CurvePoint>;

constexpr double fit_tolerance = 0.004;
constexpr double widest_reach = 1000;
/// For a curve that never stops turning, such as a sine.
constexpr double narrow_reach = 12;

/// Round numbers, since a person will read them, and since corners tend to lie on those.
std::vector<float> trial_inputs() {
  std::vector<float> inputs{0};
  for (const double decade : {0.001, 0.01, 0.1, 1.0, 10.0, 100.0}) {
    const int step = decade == 0.1 || decade == 1 ? 1 : 10;
    for (int hundredths = 100 + step; hundredths <= 1000; hundredths += hundredths < 200 ? step : std::max(step, 2)) {
      inputs.push_back(static_cast<float>(decade * hundredths / 100));
      inputs.push_back(-inputs.back());
    }
  }
  std::ranges::sort(inputs);
  return inputs;
}

double in_short(double number) { return leading_number<double>(format_significant(number, 4)); }

bool is_odd(const Samples& samples) {
  return std::ranges::equal(samples.begin(), samples.end(), samples.rbegin(), samples.rend(),
                            [](CurvePoint a, CurvePoint b) { return a.y == -b.y; });
}

/// Near 0, errors count against a twentieth of the usual output, and not against the output itself.
double least_scale(const Samples& samples) {
  double peak = 1e-9;
  for (const CurvePoint sample : samples) peak = std::abs(sample.x) <= 2 ? std::max(peak, std::abs(sample.y)) : peak;
  return peak / 20;
}

/// A curve is flat beyond its ends anyway.
Samples without_flat_ends(Samples samples, double reach) {
  std::erase_if(samples, [reach](CurvePoint sample) { return std::abs(sample.x) > reach; });
  for (int side = 0; side < 2; ++side) {
    const double end = samples.back().y;
    const auto is_flat = [end](CurvePoint sample) {
      return std::abs(sample.y - end) <= fit_tolerance / 4 * std::abs(end);
    };
    // A list that began at 0 would be mirrored, so each side keeps a point.
    while (samples.size() > 2 && samples.end()[-2].x * samples.back().x > 0 && is_flat(samples.end()[-2]))
      samples.pop_back();
    std::ranges::reverse(samples);
  }
  return samples;
}

struct Trial {
  Samples points;
  double error;

  [[nodiscard]] std::pair<double, std::size_t> rank() const { return {std::max(error, fit_tolerance), points.size()}; }
};

Trial trial_of(const Samples& samples, Joins joins) {
  const double scale = least_scale(samples);
  Samples points{samples.front(), samples.back()};
  while (true) {
    const Spline spline(points, joins);
    const auto error_at = [&](CurvePoint sample) {
      return std::abs(Program::constant_of(spline.at(sample.x)).value() - sample.y) /
             std::max(std::abs(sample.y), scale);
    };
    const CurvePoint worst = std::ranges::max(samples, {}, error_at);
    const auto place = std::ranges::lower_bound(points, worst.x, {}, &CurvePoint::x);
    if (error_at(worst) <= fit_tolerance || points.size() == most_points || place->x == worst.x)
      return {points, error_at(worst)};
    points.insert(place, worst);
  }
}

CurveFit fit_within(const Samples& all, double reach) {
  Samples samples = without_flat_ends(all, reach);
  if (is_odd(all)) std::erase_if(samples, [](CurvePoint sample) { return sample.x < 0; });
  const Trial smooth = trial_of(samples, Joins::smooth);
  const Trial straight = trial_of(samples, Joins::straight);
  const bool is_straight = straight.rank() < smooth.rank();
  const Trial& best = is_straight ? straight : smooth;
  return {{{"points", format_points(best.points)}, {"shape", is_straight ? "straight" : "smooth"}}, reach, best.error};
}

}  // namespace

bool CurveFit::is_faithful() const { return reach == widest_reach && error <= fit_tolerance; }

CurveFit fit_curve(const std::function<std::vector<float>(const std::vector<float>&)>& outputs_for) {
  const std::vector<float> inputs = trial_inputs();
  const std::vector<float> outputs = outputs_for(inputs);
  Samples samples(inputs.size());
  for (std::size_t i = 0; i < inputs.size(); ++i) samples[i] = {in_short(inputs[i]), in_short(outputs[i])};
  CurveFit wide = fit_within(samples, widest_reach);
  if (wide.is_faithful()) return wide;
  const CurveFit narrow = fit_within(samples, narrow_reach);
  return narrow.error < wide.error / 2 ? narrow : wide;
}

}  // namespace patchfuse::nodes
