#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace patchfuse::runtime {

/// Floats that start on a cache line. A copy of the same size allocates nothing.
class AlignedFloats {
 public:
  AlignedFloats() = default;
  explicit AlignedFloats(std::size_t count) : storage_(count + margin) { align(); }
  AlignedFloats(const AlignedFloats& other) { *this = other; }
  AlignedFloats(AlignedFloats&&) noexcept = default;
  AlignedFloats& operator=(AlignedFloats&&) noexcept = default;
  AlignedFloats& operator=(const AlignedFloats& other) {
    if (this == &other) return *this;
    storage_.resize(other.storage_.size());
    align();
    if (!storage_.empty()) std::copy_n(other.data(), storage_.size() - margin, data());
    return *this;
  }

  float* data() noexcept { return storage_.data() + start_; }
  [[nodiscard]] const float* data() const noexcept { return storage_.data() + start_; }
  float& operator[](std::size_t index) noexcept { return data()[index]; }
  void clear() noexcept { std::fill(storage_.begin(), storage_.end(), 0.0F); }

 private:
  static constexpr std::size_t cache_line = 64;
  static constexpr std::size_t margin = cache_line / sizeof(float);

  void align() noexcept {
    start_ = (0 - reinterpret_cast<std::uintptr_t>(storage_.data())) % cache_line / sizeof(float);
  }

  std::vector<float> storage_;
  std::size_t start_ = 0;
};

}  // namespace patchfuse::runtime
