#pragma once

#include <algorithm>
#include <array>

#include "jit/runtime/aligned_floats.hpp"
#include "jit/runtime/block.hpp"
#include "jit/runtime/line_shape.hpp"

namespace patchfuse::runtime {

/// A line, seen from a block's first frame. As a local it stays in registers, which the line's own members cannot,
/// because the compiler must assume that any store changes them.
class Cursor {
 public:
  Cursor(float* first_copy, std::size_t mirror) noexcept : now_(first_copy + mirror), mirror_(first_copy) {}

  template <std::size_t Parts>
  void write(const Frames<Parts>& x) const noexcept {
    x.store(now_);
    x.store(mirror_);
  }
  void write(std::size_t frame, double x) const noexcept { now_[frame] = mirror_[frame] = static_cast<float>(x); }

  template <class Block>
  [[nodiscard]] Block read(std::size_t delay) const noexcept {
    return Block::load(now_ - delay);
  }
  [[nodiscard]] double read(std::size_t frame, std::size_t delay) const noexcept {
    return double{(now_ - delay)[frame]};
  }

  /// Each turn takes taps that are a vector apart, so they share their loads. Two sums keep the multipliers busy.
  template <class Block, std::size_t Count>
  [[nodiscard]] Block filter(std::size_t delay, const std::array<float, Count>& taps) const noexcept {
    constexpr std::size_t stride = lanes == 1 ? Count : std::min(lanes, (Count + 1) / 2);
    Block even = 0.0F;
    Block odd = 0.0F;
    for (std::size_t first = stride; first-- > 0;) add_taps<0, stride>(even, odd, now_ - delay, taps, first);
    return even + odd;
  }

 private:
  template <std::size_t Start, std::size_t Stride, class Block, std::size_t Count>
  static void add_taps(Block& sum, Block& other, const float* newest, const std::array<float, Count>& taps,
                       std::size_t first) noexcept {
    const std::size_t k = Start + first;
    if (Start + Stride <= Count || k < Count) sum = sum + taps[k] * Block::load(newest - k);
    if constexpr (Start + Stride < Count) add_taps<Start + Stride, Stride>(other, sum, newest, taps, first);
  }

  float* now_;
  float* mirror_;
};

/// A signal's recent past.
class Line {
 public:
  void prepare(LineShape shape) {
    shape_ = shape;
    storage_ = AlignedFloats(shape.floats());
  }
  void reset() noexcept { storage_.clear(); }
  float* data() noexcept { return storage_.data(); }
  /// `now` counts from the last reset.
  Cursor at(std::size_t now) noexcept { return {data() + (now & (shape_.period - 1)), shape_.mirror}; }

 private:
  LineShape shape_;
  AlignedFloats storage_;
};

}  // namespace patchfuse::runtime
