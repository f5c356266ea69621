#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstddef>

#include "engine/run/balance.hpp"

namespace patchfuse::runtime {

template <std::size_t Count, class Frame>
std::array<double, Count> settle(Frame frame, const std::array<double, Count>& delays) noexcept {
  const auto run_frame = [&frame](const double* held, double* next) { std::copy_n(frame(held).begin(), Count, next); };
  std::array<double, Count> held{};
  std::array<double, room_to_balance(Count)> room{};
  std::array<std::complex<double>, Count * Count> response{};
  Balance(run_frame, Count, held.data(), delays.data(), room.data(), response.data()).solve();
  return held;
}

}  // namespace patchfuse::runtime
