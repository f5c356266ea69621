#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/convolution/fft.hpp"

namespace patchfuse::runtime {

/// A spectrum for each hop of a filter's taps, or of a signal's past. They lie bin by bin, with the partitions of each
/// bin side by side, so that `filtered` reads straight through.
template <std::size_t Lanes>
class PartitionedSpectra {
 public:
  using Transform = Fft<Lanes>;
  using Lane = typename Transform::Lane;
  using Bins = typename Transform::Bins;
  using Complex = typename Transform::Complex;

  PartitionedSpectra(std::size_t vectors, std::size_t partitions)
      : vectors_(vectors), partitions_(partitions), bins_(vectors * partitions) {}

  void clear() noexcept { std::fill(bins_.begin(), bins_.end(), Bins{}); }

  [[gnu::always_inline]] void put(std::size_t partition, std::size_t vector, const Bins& bins) noexcept {
    Transform::store(bins_[vector * partitions_ + partition], Transform::load(bins));
  }

  /// Becomes a filter's spectra, scaled to undo the inverse transform's gain. `work` has room for one.
  [[gnu::always_inline]] void set_taps(const float* taps, const Transform& fft, Bins* work) noexcept {
    const typename Lane::Vector scale = Lane::splat(1.0F / static_cast<float>(vectors_ * Lanes));
    for (std::size_t partition = 0; partition < partitions_; ++partition) {
      for (std::size_t i = 0; i < vectors_; ++i)
        Transform::store(work[i], {Lane::load(taps + (partition * vectors_ + i) * Lanes) * scale, Lane::splat(0)});
      fft.forward(work);
      for (std::size_t i = 0; i < vectors_; ++i) put(partition, i, work[i]);
    }
  }

  /// One vector of this signal through a filter: the sum over age of signal[newest + age] * filter[age], where the
  /// signal's partitions are a ring.
  [[nodiscard, gnu::always_inline]] Complex filtered(const PartitionedSpectra& filter, std::size_t newest,
                                                     std::size_t vector) const noexcept {
    const Bins* past = &bins_[vector * partitions_];
    const Bins* response = &filter.bins_[vector * partitions_];
    Complex straight{};  // Four sums, so that no multiply-add waits for another.
    Complex crossed{};
    std::size_t slot = newest;
    for (std::size_t age = 0; age < partitions_; ++age) {
      const Complex x = Transform::load(past[slot]);
      const Complex h = Transform::load(response[age]);
      straight = {straight.re + x.re * h.re, straight.im + x.im * h.re};
      crossed = {crossed.re + x.im * h.im, crossed.im + x.re * h.im};
      slot = slot + 1 == partitions_ ? 0 : slot + 1;
    }
    return {straight.re - crossed.re, straight.im + crossed.im};
  }

 private:
  std::size_t vectors_;
  std::size_t partitions_;
  std::vector<Bins> bins_;
};

}  // namespace patchfuse::runtime
