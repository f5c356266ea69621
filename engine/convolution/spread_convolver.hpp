#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/convolution/partitioned_spectra.hpp"

namespace patchfuse::runtime {

/// Overlap-save with a long hop, whose work is shared out over short ticks. It serves taps that start more than a hop
/// into a filter: a hop goes by while it gathers its input, and the rest of that wait is time to work in. Once a tick:
/// `add` for each channel, then `next_tick`.
template <std::size_t Lanes>
class SpreadConvolver {
 public:
  /// `hop` and `tick` are powers of two, and the hop is 512 frames or more. `first_tap` is a whole number of ticks, at
  /// least one hop and less than two.
  SpreadConvolver(std::size_t hop, std::size_t tick, std::size_t first_tap, std::size_t partitions,
                  std::size_t channels)
      : vectors_(hop / Lanes),
        tick_vectors_(tick / Lanes),
        ticks_(hop / tick),
        first_tap_(first_tap),
        due_tick_((first_tap - hop) / tick),
        partitions_(partitions),
        filter_(vectors_, partitions) {
    const std::vector<Bins> spectrum(vectors_);
    channels_.assign(channels, {filter_, spectrum, spectrum, spectrum, std::vector<float>(hop)});
    fft_.prepare(hop);
    for (std::size_t pass = 0; pass < fft_.passes(); ++pass) plan(SpreadTask::forward, pass, transform_slice);
    plan(SpreadTask::multiply, 0, multiply_slice);
    for (std::size_t pass = fft_.passes(); pass-- > 0;) plan(SpreadTask::inverse, pass, transform_slice);
  }

  /// Reads its own partitions from the taps of the whole filter, and resets.
  [[gnu::always_inline]] void set_taps(const float* taps) noexcept {
    filter_.set_taps(taps + first_tap_, fft_, channels_.front().work.data());
    reset();
  }

  void reset() noexcept {
    for (Channel& channel : channels_) {
      channel.spectra.clear();
      for (std::vector<Bins>* bins : {&channel.window, &channel.work, &channel.result})
        std::fill(bins->begin(), bins->end(), Bins{});
      std::fill(channel.last_hop.begin(), channel.last_hop.end(), 0.0F);
    }
    newest_ = 0;
    tick_ = 0;
  }

  /// Does this tick's share of the work, takes a tick of input, and adds a tick of the result to `output`.
  [[gnu::always_inline]] void add(std::size_t index, const float* input, float* output) noexcept {
    Channel& channel = channels_[index];
    if (tick_ <= due_tick_) {
      const std::size_t share = steps_.size() / (due_tick_ + 1) + 1;
      const std::size_t end = std::min(share * (tick_ + 1), steps_.size());
      for (std::size_t step = share * tick_; step < end; ++step) perform(steps_[step], channel);
    }
    if (tick_ == due_tick_) channel.result.swap(channel.work);
    Bins* window = &channel.window[tick_ * tick_vectors_];
    float* earlier = &channel.last_hop[tick_ * tick_vectors_ * Lanes];
    const Bins* result = &channel.result[((tick_ - due_tick_) & (ticks_ - 1)) * tick_vectors_];
    for (std::size_t i = 0; i < tick_vectors_; ++i) {
      const typename Lane::Vector newest = Lane::load(input + i * Lanes);
      Transform::store(window[i], {Lane::load(earlier + i * Lanes), newest});
      Lane::store(earlier + i * Lanes, newest);
      Lane::store(output + i * Lanes, Lane::load(output + i * Lanes) + Lane::load(result[i].im.data()));
    }
  }

  void next_tick() noexcept {
    if (++tick_ < ticks_) return;
    tick_ = 0;
    newest_ = (newest_ == 0 ? partitions_ : newest_) - 1;
    for (Channel& channel : channels_) channel.window.swap(channel.work);
  }

  void take_over(std::size_t channel, const SpreadConvolver& old, std::size_t old_channel) noexcept {
    channels_[channel] = old.channels_[old_channel];
    newest_ = old.newest_;
    tick_ = old.tick_;
  }

 private:
  using Transform = Fft<Lanes>;
  using Lane = typename Transform::Lane;
  using Bins = typename Transform::Bins;

  // The vectors in one step. A bin meets every partition, so these make the two kinds of step cost much the same.
  static constexpr std::size_t transform_slice = 512 / Lanes;
  static constexpr std::size_t multiply_slice = 64 / Lanes;

  enum class SpreadTask { forward, multiply, inverse };
  struct SpreadStep {
    SpreadTask task;
    std::size_t pass;
    std::size_t first;
  };
  struct Channel {
    PartitionedSpectra<Lanes> spectra;
    std::vector<Bins> window;  ///< Fills with the last hop and this one.
    std::vector<Bins> work;    ///< The window before, on its way to being the result.
    std::vector<Bins> result;
    std::vector<float> last_hop;
  };

  void plan(SpreadTask task, std::size_t pass, std::size_t slice) {
    for (std::size_t first = 0; first < vectors_; first += slice) steps_.push_back({task, pass, first});
  }

  [[gnu::always_inline]] void perform(const SpreadStep& step, Channel& channel) noexcept {
    Bins* work = channel.work.data();
    if (step.task == SpreadTask::forward) {
      fft_.template part_of_pass<true>(work, step.pass, step.first, transform_slice);
    } else if (step.task == SpreadTask::inverse) {
      fft_.template part_of_pass<false>(work, step.pass, step.first, transform_slice);
    } else {
      for (std::size_t i = step.first; i < step.first + multiply_slice; ++i) {
        channel.spectra.put(newest_, i, work[i]);
        Transform::store(work[i], channel.spectra.filtered(filter_, newest_, i));
      }
    }
  }

  Transform fft_;
  std::size_t vectors_;
  std::size_t tick_vectors_;
  std::size_t ticks_;
  std::size_t first_tap_;
  std::size_t due_tick_;  ///< The tick of each hop in which the work ends, and its result starts to be heard.
  std::size_t partitions_;
  std::size_t newest_ = 0;
  std::size_t tick_ = 0;
  PartitionedSpectra<Lanes> filter_;
  std::vector<Channel> channels_;
  std::vector<SpreadStep> steps_;
};

}  // namespace patchfuse::runtime
