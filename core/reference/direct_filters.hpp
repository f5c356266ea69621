#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/inserts/inserts.hpp"

namespace patchfuse {

/// A signal's last values, newest first. They are stored twice over, so that they can be read in one run.
class Past {
 public:
  Past() : Past(1) {}
  explicit Past(std::size_t length) : length_(length), samples_(2 * length) {}

  void next_frame() { newest_ = (newest_ + length_ - 1) % length_; }
  void write(double value) { samples_[newest_] = samples_[newest_ + length_] = value; }
  [[nodiscard]] const double* from(double frames_ago) const {
    return &samples_[newest_ + static_cast<std::size_t>(frames_ago)];
  }
  void fill(double value) { std::ranges::fill(samples_, value); }

 private:
  std::size_t length_;
  std::size_t newest_ = 0;
  std::vector<double> samples_;
};

/// What `runtime::LongFilters` should give for one voice, by the sum that defines a convolution.
class DirectFilters final : public RunningInsert {
 public:
  DirectFilters(const Insert& insert, std::span<const double> controls)
      : hop_(static_cast<std::size_t>(controls[0])),
        input_(static_cast<std::size_t>(controls[0] + controls[1])),
        wanted_(controls.begin() + 2, controls.end()) {
    const std::vector<float> taps(static_cast<std::size_t>(controls[1]));
    const double* wanted = wanted_.data();
    for (const Insert::Filter& filter : insert.filters) {
      design(filters_.emplace_back(Filter{&filter, wanted, std::vector<double>(filter.arguments), taps, taps}));
      wanted += filter.arguments;
    }
  }

  void tune(const double* controls) noexcept override { std::copy_n(controls + 2, wanted_.size(), wanted_.begin()); }

  void process(std::span<float* const> voices, std::size_t count, std::size_t stride) noexcept override {
    for (float& frame : std::span(voices.front(), count)) {
      input_.next_frame();
      input_.write(frame);
      for (std::size_t i = 0; i < filters_.size(); ++i)
        (&frame)[i * stride] = static_cast<float>(output_of(filters_[i]));
      if (++frames_ % hop_ == 0) follow_the_controls();
    }
  }

  void reset() noexcept override {
    input_.fill(0);
    frames_ = 0;
    for (Filter& filter : filters_) filter.fading = false;
  }

  double rest_at(double input, std::size_t output) noexcept override {
    input_.fill(input);
    Filter& filter = filters_[output];
    if (filter.has_moved()) design(filter);
    return input * std::accumulate(filter.taps.begin(), filter.taps.end(), 0.0);
  }

 private:
  struct Filter {
    const Insert::Filter* described;
    const double* wanted;
    std::vector<double> arguments;
    std::vector<float> taps;
    std::vector<float> old_taps;
    bool fading = false;

    [[nodiscard]] bool has_moved() const { return !std::equal(arguments.begin(), arguments.end(), wanted); }
  };

  static void design(Filter& filter) {
    filter.old_taps.swap(filter.taps);
    std::copy_n(filter.wanted, filter.arguments.size(), filter.arguments.begin());
    const std::span<const float> data = filter.described->data ? *filter.described->data : std::span<const float>();
    filter.described->design(filter.arguments.data(), data.data(), static_cast<int>(data.size()), filter.taps.data(),
                             static_cast<int>(filter.taps.size()));
  }

  /// Once a hop, the filter whose turn it is follows its controls, and crossfades over the next.
  void follow_the_controls() {
    const std::size_t hops = frames_ / hop_ - 1;
    for (Filter& filter : filters_) {
      const bool moves = (hops == 0 || &filter == &filters_[hops % filters_.size()]) && filter.has_moved();
      if (moves) design(filter);
      filter.fading = moves && hops > 0;
    }
  }

  [[nodiscard]] double output_of(const Filter& filter) const {
    const auto through = [samples = input_.from(static_cast<double>(hop_))](const std::vector<float>& taps) {
      return std::transform_reduce(taps.begin(), taps.end(), samples, 0.0);
    };
    const double share = static_cast<double>(frames_ % hop_ + 1) / static_cast<double>(hop_);
    return filter.fading ? std::lerp(through(filter.old_taps), through(filter.taps), share) : through(filter.taps);
  }

  std::size_t hop_;
  Past input_;
  std::vector<double> wanted_;
  std::vector<Filter> filters_;
  std::size_t frames_ = 0;
};

}  // namespace patchfuse
