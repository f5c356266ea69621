#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "engine/convolution/spread_convolver.hpp"

namespace patchfuse::runtime {

using Design = void (*)(const double* arguments, const float* data, int data_size, float* taps, int tap_count);

/// Long FIR filters on one input, by partitioned overlap-save. Once a hop: `tune` each filter, `take` and `give` for
/// each channel, then `next_hop`. Only `prepare` and the first `tune` of a filter allocate.
template <std::size_t Lanes>
class Convolver {
 public:
  /// `fixed` promises that no design's arguments will change. A lone fixed filter keeps only its start at this hop,
  /// and hands the rest to ever longer ones, which cost less.
  void prepare(std::size_t hop, std::size_t taps, std::size_t filters, std::size_t channels, bool fixed) {
    // A part hands over at the end of the partition that reaches `handover`, unless too little would be left.
    const auto partitions_for = [&](std::size_t first_tap, std::size_t part_hop, std::size_t handover) {
      const std::size_t end = fixed && filters == 1 && taps > 2 * handover ? handover : taps;
      return (end - first_tap + part_hop - 1) / part_hop;
    };
    // The second part is small, so two of our hops are time enough for it. Later ones get half of their own.
    partitions_ = partitions_for(0, hop, (first_growth + 1) * hop);
    std::size_t end = partitions_ * hop;
    later_parts_.clear();
    for (std::size_t part_hop = first_growth * hop; end < taps; part_hop *= growth) {
      const std::size_t longer = growth * part_hop;
      const std::size_t partitions = partitions_for(end, part_hop, longer + longer / 2);
      later_parts_.emplace_back(part_hop, hop, end, partitions, channels);
      end += partitions * part_hop;
    }
    fft_.prepare(hop);
    vectors_ = hop / Lanes;
    tap_count_ = static_cast<int>(taps);
    taps_.assign(end, 0);
    work_.resize(vectors_);
    const PartitionedSpectra<Lanes> spectra(vectors_, partitions_);
    filters_.assign(filters, {spectra, spectra, {}, false, 0, 0});
    channels_.assign(channels, {spectra, std::vector<float>(hop)});
    reset();
  }

  void reset() noexcept {
    for (Channel& channel : channels_) {
      channel.spectra.clear();
      std::fill(channel.last_hop.begin(), channel.last_hop.end(), 0.0F);
    }
    for (SpreadConvolver<Lanes>& part : later_parts_) part.reset();
    newest_ = 0;
    turn_ = 0;
    started_ = false;
    resting_input_ = 0;
  }

  /// After `reset`, makes it as if the input had always been this. Only what differs from it is then convolved.
  void rest_at(double input) noexcept { resting_input_ = static_cast<float>(input); }
  /// The sum of a tuned filter's taps.
  [[nodiscard]] double gain_of(std::size_t filter) const noexcept { return filters_[filter].gain; }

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
    std::swap(filter.spectra, filter.old_spectra);
    filter.old_gain = std::exchange(filter.gain, std::accumulate(taps_.begin(), taps_.end(), 0.0));
    filter.fading = started_;
    filter.spectra.set_taps(taps_.data(), fft_, work_.data());
    for (SpreadConvolver<Lanes>& part : later_parts_) part.set_taps(taps_.data());
  }

  [[gnu::always_inline]] void take(std::size_t index, const float* input) noexcept {
    Channel& channel = channels_[index];
    for (std::size_t i = 0; i < vectors_; ++i) {
      const typename Lane::Vector newest = Lane::load(input + i * Lanes) - Lane::splat(resting_input_);
      Transform::store(work_[i], {Lane::load(&channel.last_hop[i * Lanes]), newest});
      Lane::store(&channel.last_hop[i * Lanes], newest);
    }
    fft_.forward(work_.data());
    for (std::size_t i = 0; i < vectors_; ++i) channel.spectra.put(newest_, i, work_[i]);
  }

  [[gnu::always_inline]] void give(std::size_t channel, std::size_t index, float* output) noexcept {
    const Filter& filter = filters_[index];
    convolve(channels_[channel].spectra, filter.spectra);
    const typename Lane::Vector resting = Lane::splat(static_cast<float>(filter.gain * resting_input_));
    for (std::size_t i = 0; i < vectors_; ++i)
      Lane::store(output + i * Lanes, Lane::load(work_[i].im.data()) + resting);
    for (SpreadConvolver<Lanes>& part : later_parts_) part.add(channel, channels_[channel].last_hop.data(), output);
    if (!filter.fading) return;
    convolve(channels_[channel].spectra, filter.old_spectra);
    const std::size_t hop = vectors_ * Lanes;
    const float step = 1.0F / static_cast<float>(hop);
    const float old_resting = static_cast<float>(filter.old_gain * resting_input_);
    for (std::size_t i = 0; i < hop; ++i) {
      output[i] +=
          (work_[i / Lanes].im[i % Lanes] + old_resting - output[i]) * (step * static_cast<float>(hop - 1 - i));
    }
  }

  void next_hop() noexcept {
    newest_ = (newest_ == 0 ? partitions_ : newest_) - 1;
    turn_ = (turn_ + 1) % filters_.size();
    started_ = true;
    for (Filter& filter : filters_) filter.fading = false;
    for (SpreadConvolver<Lanes>& part : later_parts_) part.next_tick();
  }

  /// Goes on from where a channel of another convolver of the same shape has got to.
  void take_over(std::size_t channel, const Convolver& old, std::size_t old_channel) noexcept {
    channels_[channel] = old.channels_[old_channel];
    for (std::size_t part = 0; part < later_parts_.size(); ++part)
      later_parts_[part].take_over(channel, old.later_parts_[part], old_channel);
    newest_ = old.newest_;
    started_ = old.started_;
    resting_input_ = old.resting_input_;
  }

 private:
  using Transform = Fft<Lanes>;
  using Lane = typename Transform::Lane;
  using Bins = typename Transform::Bins;

  // Each part's hop over that of the part before.
  static constexpr std::size_t first_growth = 16;
  static constexpr std::size_t growth = 8;

  struct Filter {
    PartitionedSpectra<Lanes> spectra;
    PartitionedSpectra<Lanes> old_spectra;
    std::vector<double> arguments;
    bool fading;
    double gain;
    double old_gain;
  };
  struct Channel {
    PartitionedSpectra<Lanes> spectra;
    std::vector<float> last_hop;
  };

  [[gnu::always_inline]] void convolve(const PartitionedSpectra<Lanes>& signal,
                                       const PartitionedSpectra<Lanes>& filter) noexcept {
    for (std::size_t i = 0; i < vectors_; ++i) Transform::store(work_[i], signal.filtered(filter, newest_, i));
    fft_.inverse(work_.data());
  }

  Transform fft_;
  std::size_t vectors_ = 0;
  std::size_t partitions_ = 0;
  std::size_t newest_ = 0;
  std::size_t turn_ = 0;
  int tap_count_ = 0;
  bool started_ = false;
  float resting_input_ = 0;
  std::vector<float> taps_;
  std::vector<Bins> work_;
  std::vector<Filter> filters_;
  std::vector<Channel> channels_;
  std::vector<SpreadConvolver<Lanes>> later_parts_;
};

}  // namespace patchfuse::runtime
