#pragma once

#include <algorithm>
#include <array>

#include "jit/runtime/aligned_floats.hpp"
#include "jit/runtime/block.hpp"
#include "jit/runtime/line_shape.hpp"

namespace patchfuse::runtime {

/// A signal's recent past. `now` is a block's first frame, counted from the last reset.
class Line {
 public:
  void prepare(LineShape shape) {
    shape_ = shape;
    storage_ = AlignedFloats(shape.floats());
  }
  void reset() noexcept { storage_.clear(); }
  float* data() noexcept { return storage_.data(); }

  template <std::size_t Parts>
  void write(std::size_t now, const Frames<Parts>& x) noexcept {
    x.store(at(now, 0));
    x.store(at(now, shape_.mirror));
  }
  void write(std::size_t now, std::size_t frame, double x) noexcept {
    at(now, 0)[frame] = at(now, shape_.mirror)[frame] = static_cast<float>(x);
  }

  template <class Block>
  Block read(std::size_t now, std::size_t delay) noexcept {
    return Block::load(at(now, delay));
  }
  double read(std::size_t now, std::size_t frame, std::size_t delay) noexcept { return double{at(now, delay)[frame]}; }

  /// Each turn takes taps that are a vector apart, so they share their loads. Two sums keep the multipliers busy.
  template <class Block, std::size_t Count>
  Block filter(std::size_t now, std::size_t delay, const std::array<float, Count>& taps) noexcept {
    constexpr std::size_t stride = lanes == 1 ? Count : std::min(lanes, (Count + 1) / 2);
    const float* newest = at(now, delay);
    Block even = 0.0F;
    Block odd = 0.0F;
    for (std::size_t first = stride; first-- > 0;) add_taps<0, stride>(even, odd, newest, taps, first);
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

  float* at(std::size_t now, std::size_t delay) noexcept {
    return data() + (now & (shape_.period - 1)) + (shape_.mirror - delay);
  }

  LineShape shape_;
  AlignedFloats storage_;
};

}  // namespace patchfuse::runtime
