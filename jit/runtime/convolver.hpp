#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "jit/runtime/fft.hpp"

namespace patchfuse::runtime {

using Design = void (*)(const double* arguments, const float* data, int data_size, float* taps, int tap_count);

/// Long FIR filters on one input, by uniformly partitioned overlap-save. Once a hop: `tune` each filter, `take` and
/// `give` for each channel, then `next_hop`. Only `prepare` and the first `tune` of a filter allocate.
template <std::size_t Lanes>
class Convolver {
 public:
  void prepare(std::size_t hop, std::size_t taps, std::size_t filters, std::size_t channels) {
    fft_.prepare(hop);
    vectors_ = hop / Lanes;
    partitions_ = (taps + hop - 1) / hop;
    tap_count_ = static_cast<int>(taps);
    taps_.assign(partitions_ * hop, 0);
    work_.resize(vectors_);
    const std::vector<Bins> spectra(vectors_ * partitions_);
    filters_.assign(filters, {spectra, spectra, {}, false});
    channels_.assign(channels, {spectra, std::vector<float>(hop)});
    reset();
  }

  void reset() noexcept {
    for (Channel& channel : channels_) {
      std::fill(channel.spectra.begin(), channel.spectra.end(), Bins{});
      std::fill(channel.last_hop.begin(), channel.last_hop.end(), 0.0F);
    }
    newest_ = 0;
    turn_ = 0;
    started_ = false;
  }

  /// Designs the filter afresh if its arguments have changed. The next hop fades over to it. That is slow, so the
  /// filters take turns.
  [[gnu::always_inline]] void tune(std::size_t index, Design design, const double* arguments, std::size_t count,
                                   const float* data, int data_size) {
    if (started_ && index != turn_) return;
    Filter& filter = filters_[index];
    if (filter.arguments.size() == count + 1 && std::equal(arguments, arguments + count, filter.arguments.begin()))
      return;
    filter.arguments.resize(count + 1);  // One more, so that a design with no arguments also runs once.
    std::copy_n(arguments, count, filter.arguments.begin());
    design(arguments, data, data_size, taps_.data(), tap_count_);
    filter.spectra.swap(filter.old_spectra);
    filter.fading = started_;
    const Vector scale = Lane::splat(1.0F / static_cast<float>(vectors_ * Lanes));
    for (std::size_t partition = 0; partition < partitions_; ++partition) {
      const float* taps = &taps_[partition * vectors_ * Lanes];
      for (std::size_t i = 0; i < vectors_; ++i)
        Transform::store(work_[i], {Lane::load(taps + i * Lanes) * scale, Vector{}});
      transform_into(filter.spectra, partition);
    }
  }

  [[gnu::always_inline]] void take(std::size_t index, const float* input) noexcept {
    Channel& channel = channels_[index];
    for (std::size_t i = 0; i < vectors_; ++i) {
      Transform::store(work_[i], {Lane::load(&channel.last_hop[i * Lanes]), Lane::load(input + i * Lanes)});
    }
    std::copy_n(input, channel.last_hop.size(), channel.last_hop.begin());
    transform_into(channel.spectra, newest_);
  }

  [[gnu::always_inline]] void give(std::size_t channel, std::size_t index, float* output) noexcept {
    const Filter& filter = filters_[index];
    convolve(channels_[channel].spectra, filter.spectra);
    for (std::size_t i = 0; i < vectors_; ++i) Lane::store(output + i * Lanes, Lane::load(work_[i].im.data()));
    if (!filter.fading) return;
    convolve(channels_[channel].spectra, filter.old_spectra);
    const std::size_t hop = vectors_ * Lanes;
    const float step = 1.0F / static_cast<float>(hop);
    for (std::size_t i = 0; i < hop; ++i) {
      output[i] += (work_[i / Lanes].im[i % Lanes] - output[i]) * (step * static_cast<float>(hop - 1 - i));
    }
  }

  void next_hop() noexcept {
    newest_ = (newest_ == 0 ? partitions_ : newest_) - 1;
    turn_ = (turn_ + 1) % filters_.size();
    started_ = true;
    for (Filter& filter : filters_) filter.fading = false;
  }

 private:
  using Transform = Fft<Lanes>;
  using Lane = typename Transform::Lane;
  using Vector = typename Transform::Vector;
  using Bins = typename Transform::Bins;
  using Complex = typename Transform::Complex;

  // Spectra lie bin by bin, with the partitions of each side by side, so that `convolve` reads straight through.
  struct Filter {
    std::vector<Bins> spectra;
    std::vector<Bins> old_spectra;
    std::vector<double> arguments;
    bool fading;
  };
  struct Channel {
    std::vector<Bins> spectra;
    std::vector<float> last_hop;
  };

  [[gnu::always_inline]] void transform_into(std::vector<Bins>& spectra, std::size_t partition) noexcept {
    fft_.forward(work_.data());
    for (std::size_t i = 0; i < vectors_; ++i)
      Transform::store(spectra[i * partitions_ + partition], Transform::load(work_[i]));
  }

  [[gnu::always_inline]] void convolve(const std::vector<Bins>& signal, const std::vector<Bins>& filter) noexcept {
    const Bins* response = filter.data();
    for (std::size_t i = 0; i < vectors_; ++i) {
      const Bins* past = &signal[i * partitions_];
      Complex straight{};  // Four sums, so that no multiply-add waits for another.
      Complex crossed{};
      for (std::size_t age = 0, slot = newest_; age < partitions_;
           ++age, slot = slot + 1 == partitions_ ? 0 : slot + 1) {
        const Complex x = Transform::load(past[slot]);
        const Complex h = Transform::load(*response++);
        straight = {straight.re + x.re * h.re, straight.im + x.im * h.re};
        crossed = {crossed.re + x.im * h.im, crossed.im + x.re * h.im};
      }
      Transform::store(work_[i], {straight.re - crossed.re, straight.im + crossed.im});
    }
    fft_.inverse(work_.data());
  }

  Transform fft_;
  std::size_t vectors_ = 0;
  std::size_t partitions_ = 0;
  std::size_t newest_ = 0;
  std::size_t turn_ = 0;
  int tap_count_ = 0;
  bool started_ = false;
  std::vector<float> taps_;
  std::vector<Bins> work_;
  std::vector<Filter> filters_;
  std::vector<Channel> channels_;
};

}  // namespace patchfuse::runtime
