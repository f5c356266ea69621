#pragma once

#include "engine/simd/moves.hpp"
#include "jit/cpp/support/frames.hpp"

namespace patchfuse::runtime {

template <bool Dealing, std::size_t N = 0>
inline void reorder(Frames<4>& x) noexcept {
  if constexpr (N < exchange_count(lanes)) {
    constexpr Exchange exchange = nth_exchange(lanes, Dealing, N);
    Lane::shuffle<Moving<exchange.move, lanes>>(x.part[exchange.first], x.part[exchange.second]);
    reorder<Dealing, N + 1>(x);
  }
}
inline Frames<4> to_dealt(Frames<4> x) noexcept {
  reorder<true>(x);
  return x;
}
inline Frames<4> to_time(Frames<4> x) noexcept {
  reorder<false>(x);
  return x;
}

inline Frames<1> part_of(const Frames<4>& x, std::size_t p) noexcept {
  return Frames<1>::build([&](std::size_t) { return x.part[p]; });
}
inline Frames<4> joined(const Frames<1>& a, const Frames<1>& b, const Frames<1>& c, const Frames<1>& d) noexcept {
  Frames<4> x;
  x.part[0] = a.part[0];
  x.part[1] = b.part[0];
  x.part[2] = c.part[0];
  x.part[3] = d.part[0];
  return x;
}

/// Moves each lane up, and fills with 0.
template <std::size_t By>
inline Frames<1> later(const Frames<1>& x) noexcept {
  return Frames<1>::build([&](std::size_t) { return Lane::later<minimum(By, lanes)>(x.part[0]); });
}
inline float lane_of(const Frames<1>& x, std::size_t lane) noexcept { return Lane::at(x.part[0], lane); }

}  // namespace patchfuse::runtime
