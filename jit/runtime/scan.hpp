#pragma once

#include <array>

#include "jit/runtime/block.hpp"
#include "jit/runtime/scan_table.hpp"

namespace patchfuse::runtime {

/// The states of a recursion, in each lane. One of the first order has only the first.
template <std::size_t Order>
struct Column {
  Vector first;
  Vector second;

  /// This, plus M x.
  template <class Entry>
  [[nodiscard]] Column plus(const std::array<Entry, 4>& m, const Column& x) const noexcept {
    if constexpr (Order == 1) return {first + m[0] * x.first, second};
    return {first + m[0] * x.first + m[1] * x.second, second + m[2] * x.first + m[3] * x.second};
  }
  [[nodiscard]] Column plus(const Column& x) const noexcept { return {first + x.first, second + x.second}; }
  template <std::size_t By>
  [[nodiscard]] Column later() const noexcept {
    return {Lane::later<By>(first), Lane::later<By>(second)};
  }
};

/// Sums what the lanes before each one leave behind, in log2(lanes) rounds. The stored state joins in the last.
template <std::size_t Round, std::size_t Order>
inline Column<Order> prefix_sum(const ScanTable& table, const Column<Order>& stored, const Column<Order>& earlier,
                                const Column<Order>& sum) noexcept {
  constexpr std::size_t next = std::size_t{2} << Round;
  if constexpr (next < lanes) {
    const Column<Order> longer = sum.plus(table.stride[Round], earlier);
    return prefix_sum<Round + 1>(table, stored, longer.template later<next>(), longer);
  }
  const std::array<Vector, 4> drift{Lane::load(table.drift[0].data()), Lane::load(table.drift[1].data()),
                                    Lane::load(table.drift[2].data()), Lane::load(table.drift[3].data())};
  return sum.plus(Column<Order>{}.plus(drift, stored)).plus(table.stride[Round], earlier);
}

/// From what each lane's own inputs leave behind, gives each lane's first state, and moves the stored states on past
/// `last_lane`. They are doubles, so that rounding does not build up in a slow filter.
template <std::size_t Order>
inline Column<Order> carry(const ScanTable& table, std::size_t last_lane, const std::array<double*, Order>& states,
                           const Column<Order>& own) noexcept {
  const Column<Order> stored{Lane::splat(static_cast<float>(*states.front())),
                             Lane::splat(static_cast<float>(*states.back()))};
  const Column<Order> change = prefix_sum<0>(table, stored, own.template later<2>(), own.template later<1>());
  const Column<Order> start = stored.plus(change);
  const Column<Order> whole_change = change.plus(own).plus(table.lane_drift, start);
  *states.front() += static_cast<double>(Lane::at(whole_change.first, last_lane));
  if constexpr (Order == 2) *states.back() += static_cast<double>(Lane::at(whole_change.second, last_lane));
  return start;
}

/// Runs s' = A s + inputs for a whole block at once, and gives each frame's states.
template <std::size_t Order, std::size_t Parts>
inline std::array<Frames<Parts>, Order> scan(const ScanTable& table, std::size_t last_lane,
                                             const std::array<double*, Order>& states,
                                             const std::array<Frames<Parts>, Order>& inputs) noexcept {
  const auto input = [&](std::size_t p) { return Column<Order>{inputs.front().part[p], inputs.back().part[p]}; };
  std::array<Column<Order>, Parts> own;  // What each lane's own inputs add up to, after each of its frames.
  own[0] = input(0);
  if constexpr (Parts == 4) {
    own[1] = input(1).plus(table.step[1], own[0]);
    own[2] = input(2).plus(table.step[1], own[1]);
    own[3] = input(3).plus(table.step[1], own[2]);
  }
  const Column<Order> start = carry(table, last_lane, states, own.back());
  const auto state = [&](std::size_t p) { return p == 0 ? start : own[p - 1].plus(table.step[p], start); };
  std::array<Frames<Parts>, Order> result;
  result.back() = Frames<Parts>::build([&](std::size_t p) { return state(p).second; });
  result.front() = Frames<Parts>::build([&](std::size_t p) { return state(p).first; });
  return result;
}

/// Runs s' = A s + B input for a whole block at once. `read` then gives any sum of the states and the input.
template <std::size_t Order>
class Filtered {
 public:
  Filtered(const ScanTable& table, const std::array<double*, Order>& states, const Frames<4>& input) noexcept
      : x_(input) {
    const auto own = [&](std::size_t row) {
      return (table.intake[3][row] * x_.part[0] + table.intake[2][row] * x_.part[1]) +
             (table.intake[1][row] * x_.part[2] + table.intake[0][row] * x_.part[3]);
    };
    start_ = carry<Order>(table, lanes - 1, states, {own(0), own(1)});
  }

  [[nodiscard]] Frames<4> read(const Readout& readout) const noexcept {
    return Frames<4>::build([&](std::size_t p) {
      Vector sum = readout.response[0] * x_.part[p];
      if (p > 0) sum = sum + readout.response[1] * x_.part[p - 1];
      if (p > 1) sum = sum + readout.response[2] * x_.part[p - 2];
      if (p > 2) sum = sum + readout.response[3] * x_.part[p - 3];
      sum = sum + readout.from_state[p][0] * start_.first;
      return Order == 1 ? sum : sum + readout.from_state[p][1] * start_.second;
    });
  }

 private:
  Frames<4> x_;
  Column<Order> start_;
};

}  // namespace patchfuse::runtime
