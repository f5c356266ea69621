#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "engine/convolution/convolver.hpp"

namespace patchfuse::runtime {

struct LongFilter {
  Design design;
  std::size_t arguments;
  const float* data;
  int data_size;
};

/// FIR filters that share an input, as an insert. Each voice fills a window with a hop of its input, while it is given
/// what the hop before came to. So they answer one hop late.
///
/// Its controls are the hop, the number of taps, and then the arguments of each filter's design.
template <class Target>
class LongFilters {
 public:
  /// `fixed` promises that no control will change. Nothing else allocates.
  void prepare(const double* controls, std::vector<LongFilter> filters, bool fixed, std::size_t voices = 1) {
    filters_ = std::move(filters);
    voices_ = voices;
    hop_ = static_cast<std::size_t>(controls[0]);
    arguments_.clear();
    for (const LongFilter& filter : filters_) arguments_.resize(arguments_.size() + filter.arguments);
    windows_.assign(voices * (1 + filters_.size()) * hop_, 0);
    convolver_.prepare(hop_, static_cast<std::size_t>(controls[1]), filters_.size(), voices, fixed);
    position_ = 0;
    tune(controls);
    design_filters();
  }

  /// The filters follow at the end of a hop.
  void tune(const double* controls) noexcept { std::copy_n(controls + 2, arguments_.size(), arguments_.begin()); }

  /// In place, for every voice. A filter's output lies `stride` floats after that of the filter before.
  void process(float* const* voices, std::size_t count, std::size_t stride) noexcept {
    for (std::size_t done = 0; done < count;) {
      const std::size_t frames = std::min(count - done, hop_ - position_);
      for (std::size_t voice = 0; voice < voices_; ++voice) {
        std::copy_n(voices[voice] + done, frames, input(voice) + position_);
        for (std::size_t filter = 0; filter < filters_.size(); ++filter)
          std::copy_n(output(voice, filter) + position_, frames, voices[voice] + filter * stride + done);
      }
      done += frames;
      position_ += frames;
      if (position_ == hop_) next_hop();
    }
  }

  void process(float* frames, std::size_t count, std::size_t stride) noexcept { process(&frames, count, stride); }

  template <std::size_t Filters>
  std::array<double, Filters> process(double sample) noexcept {
    std::array<float, Filters> frame{static_cast<float>(sample)};
    process(frame.data(), 1, 1);
    std::array<double, Filters> outputs{};
    std::copy(frame.begin(), frame.end(), outputs.begin());
    return outputs;
  }

  double process(double sample) noexcept { return process<1>(sample)[0]; }

  void reset() noexcept {
    convolver_.reset();
    std::fill(windows_.begin(), windows_.end(), 0.0F);
    position_ = 0;
  }

  /// After `reset`, makes it as if the input had always been this. It gives one filter's output.
  double rest_at(double level, std::size_t filter) noexcept {
    design_filters();
    convolver_.rest_at(level);
    const double result = convolver_.gain_of(filter) * level;
    for (std::size_t voice = 0; voice < voices_; ++voice)
      std::fill_n(output(voice, filter), hop_, static_cast<float>(result));
    return result;
  }

  /// Goes on from where a voice of another of the same shape has got to.
  void take_over(std::size_t voice, const LongFilters& old, std::size_t old_voice) noexcept {
    const std::size_t floats = (1 + filters_.size()) * hop_;
    std::copy_n(&old.windows_[old_voice * floats], floats, input(voice));
    convolver_.take_over(voice, old.convolver_, old_voice);
    position_ = old.position_;
  }

 private:
  float* input(std::size_t voice) noexcept { return &windows_[voice * (1 + filters_.size()) * hop_]; }
  float* output(std::size_t voice, std::size_t filter) noexcept { return input(voice) + (1 + filter) * hop_; }

  void design_filters() {
    Target::run([&] {
      const double* arguments = arguments_.data();
      for (std::size_t index = 0; index < filters_.size(); ++index) {
        const LongFilter& filter = filters_[index];
        convolver_.tune(index, filter.design, arguments, filter.arguments, filter.data, filter.data_size);
        arguments += filter.arguments;
      }
    });
  }

  void next_hop() noexcept {
    design_filters();
    Target::run([&] {
      for (std::size_t voice = 0; voice < voices_; ++voice) {
        convolver_.take(voice, input(voice));
        for (std::size_t filter = 0; filter < filters_.size(); ++filter)
          convolver_.give(voice, filter, output(voice, filter));
      }
    });
    convolver_.next_hop();
    position_ = 0;
  }

  Convolver<Target::lanes> convolver_;
  std::vector<LongFilter> filters_;
  std::vector<double> arguments_;
  std::vector<float> windows_;  ///< For each voice, a hop of its input and a hop of each output.
  std::size_t voices_ = 0;
  std::size_t hop_ = 0;
  std::size_t position_ = 0;
};

}  // namespace patchfuse::runtime
