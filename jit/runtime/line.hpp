#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "jit/runtime/block.hpp"
#include "jit/runtime/line_shape.hpp"

namespace patchfuse::runtime {

/// A signal's recent past. `now` is a block's first frame, counted from the last reset.
class Line {
 public:
  void prepare(LineShape shape) {
    shape_ = shape;
    storage_.resize(shape.floats() / 16 + 1);
  }
  void reset() noexcept { std::fill(storage_.begin(), storage_.end(), CacheLine{}); }
  float* data() noexcept { return storage_.front().floats.data(); }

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

  template <class Block, std::size_t Count>
  Block filter(std::size_t now, std::size_t delay, const std::array<float, Count>& taps) noexcept {
    const float* newest = at(now, delay);
    Block sum = taps[0] * Block::load(newest);
    for (std::size_t k = 1; k < Count; ++k) sum = sum + taps[k] * Block::load(newest - k);
    return sum;
  }

 private:
  struct alignas(64) CacheLine {
    std::array<float, 16> floats;
  };

  float* at(std::size_t now, std::size_t delay) noexcept {
    return data() + (now & (shape_.period - 1)) + (shape_.mirror - delay);
  }

  LineShape shape_;
  std::vector<CacheLine> storage_;
};

}  // namespace patchfuse::runtime
