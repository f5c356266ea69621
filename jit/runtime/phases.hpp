#pragma once

#include "jit/runtime/block.hpp"
#include "jit/runtime/moves.hpp"

namespace patchfuse::runtime {

template <bool ToPhases, std::size_t N = 0>
inline void reorder(Frames<4>& x) noexcept {
  if constexpr (N < exchange_count(lanes)) {
    constexpr Exchange exchange = nth_exchange(lanes, ToPhases, N);
    Lane::shuffle<Moving<exchange.move, lanes>>(x.part[exchange.first], x.part[exchange.second]);
    reorder<ToPhases, N + 1>(x);
  }
}
inline Frames<4> to_phases(Frames<4> x) noexcept { return reorder<true>(x), x; }
inline Frames<4> to_time(Frames<4> x) noexcept { return reorder<false>(x), x; }

}  // namespace patchfuse::runtime
