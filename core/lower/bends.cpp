// The bending between a and b is ∫ √|f″(x)| dx, which is how many straight pieces the curve needs there. The cuts are
// at fixed shares of it, so they suit a bend of any width, place and spelling.
#include "core/lower/bends.hpp"

#include <algorithm>
#include <cmath>

namespace patchfuse {

std::vector<double> cuts_around_bend(const std::function<double(double)>& curve) {
  // The inputs are even in decibels, out to +44 dBFS.
  constexpr int steps = 80;
  std::vector<double> x;
  std::vector<double> y;
  for (int step = -steps; step <= steps; ++step) {
    x.push_back(0.002 * std::sinh(0.15 * step));
    y.push_back(curve(x.back()));
  }
  const auto slope_after = [&](std::size_t i) { return (y[i + 1] - y[i]) / (x[i + 1] - x[i]); };
  std::vector<double> places{(x[0] + x[1]) / 2};
  std::vector<double> bending{0};
  for (std::size_t i = 1; i + 1 < x.size(); ++i) {
    places.push_back((x[i] + x[i + 1]) / 2);
    const double turn = std::abs(slope_after(i) - slope_after(i - 1));
    bending.push_back(bending.back() + std::sqrt(turn * (places[i] - places[i - 1])));
  }
  if (!std::isfinite(bending.back()) || bending.back() < 1e-4) return {};
  std::vector<double> cuts;
  for (const double share : {0.02, 0.13, 0.34, 0.66, 0.87, 0.98}) {
    const double wanted = share * bending.back();
    const std::size_t after = static_cast<std::size_t>(std::ranges::lower_bound(bending, wanted) - bending.begin());
    const double part = (wanted - bending[after - 1]) / (bending[after] - bending[after - 1]);
    cuts.push_back(std::lerp(places[after - 1], places[after], part));
  }
  constexpr double widest_middle = 20;
  return cuts[2] > -widest_middle && cuts[3] < widest_middle ? cuts : std::vector<double>();
}

}  // namespace patchfuse
