#pragma once

#include <array>
#include <cstddef>

namespace patchfuse::runtime {

/// Ways to share out the lanes of two vectors between them.
enum class Move {
  zip,           ///< a0 b0 a1 b1 and so on.
  unzip,         ///< The even lanes of both, then the odd ones.
  zip_halves,    ///< `zip`, on each half by itself.
  unzip_halves,  ///< `unzip`, on each half by itself.
  swap_halves,   ///< The first halves of both, then the second ones.
  swap,          ///< The second vector, then the first.
};

/// Where a lane comes from. Both count on from the first vector into the second.
constexpr std::size_t source_lane(Move move, std::size_t width, std::size_t lane) noexcept {
  if (move == Move::zip) return lane / 2 + lane % 2 * width;
  if (move == Move::unzip) return 2 * (lane % width) + lane / width;
  if (move == Move::swap) return (lane + width) % (2 * width);
  const std::size_t half = width / 2;
  const std::size_t side = lane % width / half;
  if (move == Move::swap_halves) return side * width + lane / width * half + lane % half;
  const std::size_t within =
      source_lane(move == Move::zip_halves ? Move::zip : Move::unzip, half, lane / width * half + lane % half);
  return within / half * width + side * half + within % half;
}

template <Move Kind, std::size_t Width>
struct Moving {
  static constexpr std::size_t of(std::size_t lane) noexcept { return source_lane(Kind, Width, lane); }
};

struct Exchange {
  Move move;
  std::size_t first;
  std::size_t second;
};

// These deal four vectors of frames out, so that vector p holds frames p, p + 4, p + 8 and so on, or gather
// them back. With 8 lanes a move across halves is slow, so only one round crosses them.
constexpr std::size_t exchange_count(std::size_t width) noexcept { return width == 8 ? 7 : 4; }

constexpr Exchange nth_exchange(std::size_t width, bool to_dealt, std::size_t n) noexcept {
  const Move move =
      width == 8 ? (to_dealt ? Move::unzip_halves : Move::zip_halves) : (to_dealt ? Move::unzip : Move::zip);
  const std::array<Exchange, 7> gathering{{{move, 1, 3},
                                           {move, 0, 2},
                                           {move, 2, 3},
                                           {move, 0, 1},
                                           {Move::swap, 1, 2},
                                           {Move::swap_halves, 1, 3},
                                           {Move::swap_halves, 0, 2}}};
  return gathering[to_dealt ? exchange_count(width) - 1 - n : n];
}

}  // namespace patchfuse::runtime
