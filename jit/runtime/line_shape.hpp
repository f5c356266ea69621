#pragma once

#include <cstddef>
#include <cstdint>

namespace patchfuse::runtime {

/// Where a line keeps its frames. A ring is stored twice over, with a block to spare, so that no read or write wraps.
/// A convolution's window is one hop, with no mirror.
struct LineShape {
  static constexpr std::size_t spare = 64;

  std::size_t period = 1;
  std::size_t mirror = 0;

  static LineShape ring(double reach) noexcept {
    std::size_t period = spare;
    while (period < static_cast<std::size_t>(reach) + spare) period *= 2;
    return {period, period};
  }
  static LineShape window(double hop) noexcept { return {static_cast<std::size_t>(hop), 0}; }

  [[nodiscard]] std::size_t floats() const noexcept { return period + mirror + spare; }
  [[nodiscard]] std::size_t position(std::uint32_t frame) const noexcept { return frame & (period - 1); }
};

}  // namespace patchfuse::runtime
