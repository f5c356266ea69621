#pragma once

#include <array>

#include "jit/runtime/block.hpp"

namespace patchfuse::runtime {

/// One of the two ways in which a follower's level may move: to keep level + take input.
struct Motion {
  float keep;
  float take;
};

/// Runs a follower. With the right sign, its next level is the larger of its two motions, so its level after all of a
/// lane's frames is the largest of a few straight lines: one for each count of rises. Only that runs lane by lane.
template <std::size_t Parts>
inline Frames<Parts> follow_level(double& state, std::size_t lane_count, const Frames<Parts>& x, double sign,
                                  Motion rise, Motion fall, const std::array<double, Parts + 1>& slopes) noexcept {
  const auto larger = [](Vector a, Vector b) { return a > b ? a : b; };
  const auto moved = [&x](Motion way, Vector from, std::size_t p) { return way.keep * from + way.take * x.part[p]; };
  std::array<Vector, Parts + 1> heights{fall.take * x.part[0], rise.take * x.part[0]};
  const auto extend = [&](std::size_t p) {
    heights[p + 1] = moved(rise, heights[p], p);
    for (std::size_t rises = p; rises > 0; --rises)
      heights[rises] = larger(moved(rise, heights[rises - 1], p), moved(fall, heights[rises], p));
    heights[0] = moved(fall, heights[0], p);
  };
  if constexpr (Parts == 4) extend(1), extend(2), extend(3);

  std::array<float, lanes> starts{};
  double level = sign * state;
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    starts[lane] = static_cast<float>(level);
    const auto line = [&](std::size_t rises) { return slopes[rises] * level + double{Lane::at(heights[rises], lane)}; };
    const double first = maximum(line(0), line(1));
    if constexpr (Parts == 1) level = first;
    if constexpr (Parts == 4) level = maximum(maximum(line(2), line(3)), maximum(line(4), first));
  }
  state = sign * level;

  Vector levels = Lane::load(starts.data());
  return Frames<Parts>::build([&](std::size_t p) {
    levels = larger(moved(rise, levels, p), moved(fall, levels, p));
    return static_cast<float>(sign) * levels;
  });
}

}  // namespace patchfuse::runtime
