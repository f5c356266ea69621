#pragma once

#include <array>

#include "jit/runtime/block.hpp"
#include "jit/runtime/scan_table.hpp"

namespace patchfuse::runtime {

/// Deals the frames out, so that vector p holds frames p, p + 4, p + 8 and so on. One scan then serves all four.
inline Frames<4> to_phases(Frames<4> x) noexcept {
  Lane::unzip(x.part[0], x.part[1]);
  Lane::unzip(x.part[2], x.part[3]);
  Lane::unzip(x.part[0], x.part[2]);
  Lane::unzip(x.part[1], x.part[3]);
  return x;
}

inline Frames<4> to_time(Frames<4> x) noexcept {
  Lane::zip(x.part[1], x.part[3]);
  Lane::zip(x.part[0], x.part[2]);
  Lane::zip(x.part[2], x.part[3]);
  Lane::zip(x.part[0], x.part[1]);
  return x;
}

/// The two states of a recursion, in each lane.
struct Column {
  Vector first;
  Vector second;
};

/// sum + M x. A first-order recursion has only the first row and column.
template <bool Second, class Entry>
inline Column multiply_add(const std::array<Entry, 4>& m, const Column& x, const Column& sum) noexcept {
  if constexpr (!Second) return {sum.first + m[0] * x.first, sum.second};
  return {sum.first + m[0] * x.first + m[1] * x.second, sum.second + m[2] * x.first + m[3] * x.second};
}

/// Adds to each lane what the lanes before it leave behind, in log2(lanes) rounds.
template <bool Second, std::size_t Round = 0>
inline Column prefix_sum(const ScanTable& table, const Column& x) noexcept {
  constexpr std::size_t by = std::size_t{1} << Round;
  if constexpr (by < lanes) {
    const Column earlier{Lane::later<by>(x.first), Lane::later<by>(x.second)};
    return prefix_sum<Second, Round + 1>(table, multiply_add<Second>(table.stride[Round], earlier, x));
  }
  return x;
}

/// Runs s' = A s + input for a whole block at once. It gives each frame's state, and moves the stored state on past
/// `last_lane`. The stored state is a double, so that rounding does not build up in a slow filter.
template <bool Second = true, std::size_t Parts>
inline std::array<Frames<Parts>, 2> scan(const ScanTable& table, std::size_t last_lane, double& first_state,
                                         const Frames<Parts>& first_input, double& second_state,
                                         const Frames<Parts>& second_input) noexcept {
  std::array<Column, Parts> own;  // What each lane's own inputs add up to, after each of its frames.
  own[0] = {first_input.part[0], second_input.part[0]};
  if constexpr (Parts == 4) {
    own[1] = multiply_add<Second>(table.step[1], own[0], {first_input.part[1], second_input.part[1]});
    own[2] = multiply_add<Second>(table.step[1], own[1], {first_input.part[2], second_input.part[2]});
    own[3] = multiply_add<Second>(table.step[1], own[2], {first_input.part[3], second_input.part[3]});
  }
  const Column stored{Lane::splat(static_cast<float>(first_state)), Lane::splat(static_cast<float>(second_state))};
  const std::array<Vector, 4> drift{Lane::load(table.drift[0].data()), Lane::load(table.drift[1].data()),
                                    Lane::load(table.drift[2].data()), Lane::load(table.drift[3].data())};
  const Column change = multiply_add<Second>(drift, stored, prefix_sum<Second>(table, own.back()));
  first_state += static_cast<double>(Lane::at(change.first, last_lane));
  second_state += static_cast<double>(Lane::at(change.second, last_lane));
  const Column start{stored.first + Lane::later<1>(change.first), stored.second + Lane::later<1>(change.second)};
  const auto state = [&](std::size_t p) {
    return p == 0 ? start : multiply_add<Second>(table.step[p], start, own[p - 1]);
  };
  return {Frames<Parts>::build([&](std::size_t p) { return state(p).first; }),
          Frames<Parts>::build([&](std::size_t p) { return state(p).second; })};
}

template <std::size_t Parts>
inline Frames<Parts> scan(const ScanTable& table, std::size_t last_lane, double& state,
                          const Frames<Parts>& input) noexcept {
  double unused = 0;
  return scan<false>(table, last_lane, state, input, unused, input)[0];
}

}  // namespace patchfuse::runtime
