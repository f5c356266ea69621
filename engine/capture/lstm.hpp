#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/capture/activations.hpp"
#include "engine/simd/aligned_floats.hpp"

namespace patchfuse::runtime {

/// Stacked layers of long short-term memory. Each frame needs the last, so a layer's units are in the lanes. With
/// s(z) = (1 + tanh z)/2, and four gates that are each affine in the layer's input and its last output,
///
///   cell = s(keep)·cell + s(admit)·tanh(news),   output = s(show)·tanh(cell)
///
/// A layer's numbers are rows, each padded to `row_length`: four for the gates' bias, four for each input and each of
/// its own outputs, and then the outputs and the cells that silence leaves. After the layers, a row and a bias give
/// the sound.
template <class Target>
class Lstm {
 public:
  static constexpr std::size_t gates = 4;
  static constexpr std::size_t row_length(std::size_t units) noexcept { return (units + 15) / 16 * 16; }

  /// `shape` counts the layers and their units.
  void prepare(const int* shape, const float* weights) {
    layers_ = static_cast<std::size_t>(shape[0]);
    units_ = static_cast<std::size_t>(shape[1]);
    row_ = row_length(units_);
    const std::size_t count = place_of_states(layers_ - 1) + 3 * row_ + 1;
    weights_ = AlignedFloats(count);
    std::copy_n(weights, count, weights_.data());
    states_.assign(2 * layers_ * row_, 0);
    before_ = states_;
    outputs_.assign(row_, 0);
  }

  void process(float* frames, std::size_t count) noexcept {
    Target::run([&] {
      for (std::size_t i = 0; i < count; ++i) frames[i] = step(frames[i]);
    });
  }

  /// As after an endless constant input, as far as a bounded wait from silence can tell. It gives the output.
  float rest_at(float input) noexcept {
    for (std::size_t layer = 0; layer < layers_; ++layer)
      std::copy_n(weights_.data() + place_of_states(layer), 2 * row_, &states_[2 * layer * row_]);
    return wait(input, std::abs(input) > 1e-9F ? 2048 : 1);
  }

  /// Plays a constant until nothing changes, or for `most` frames. It gives the last output.
  float wait(float input, std::size_t most) noexcept {
    float frame = 0;
    for (std::size_t waited = 0; waited < most; ++waited) {
      std::copy(states_.begin(), states_.end(), before_.begin());
      frame = input;
      process(&frame, 1);
      if (states_ == before_) break;
    }
    return frame;
  }

  /// Writes the present states into its numbers, as those that silence leaves.
  void save_states(float* weights) const noexcept {
    for (std::size_t layer = 0; layer < layers_; ++layer)
      std::copy_n(&states_[2 * layer * row_], 2 * row_, weights + place_of_states(layer));
  }

  void take_over(const Lstm& old) noexcept { states_ = old.states_; }

 private:
  static constexpr std::size_t width = Target::lanes;
  using Lane = Simd<width>;
  using Vector = typename Lane::Vector;

  struct Gates {
    Vector admit, keep, news, show;
  };

  [[nodiscard]] std::size_t place_of_states(std::size_t layer) const noexcept {
    return row_ * (gates * (2 + units_) + layer * (2 + gates * (1 + 2 * units_)));
  }

  /// Adds the terms of some values, and gives the rows that follow theirs.
  const float* add_terms(Gates& sums, const float* rows, const float* values, std::size_t count) const noexcept {
    for (std::size_t i = 0; i < count; ++i, rows += gates * row_) {
      sums.admit += values[i] * Lane::load(rows);
      sums.keep += values[i] * Lane::load(rows + row_);
      sums.news += values[i] * Lane::load(rows + 2 * row_);
      sums.show += values[i] * Lane::load(rows + 3 * row_);
    }
    return rows;
  }

  float step(float sample) noexcept {
    using Curves = Activations<width>;
    const float one = 1;
    const float* weights = weights_.data();
    const float* inputs = &sample;
    std::size_t input_count = 1;
    for (std::size_t layer = 0; layer < layers_; ++layer) {
      float* outputs = &states_[2 * layer * row_];
      float* cells = outputs + row_;
      for (std::size_t unit = 0; unit < units_; unit += width) {
        Gates sums{};
        const float* rows = add_terms(sums, weights + unit, &one, 1);
        add_terms(sums, add_terms(sums, rows, inputs, input_count), outputs, units_);
        const Vector cell =
            (0.5F + 0.5F * Curves::hyperbolic_tangent(sums.keep)) * Lane::load(cells + unit) +
            (0.5F + 0.5F * Curves::hyperbolic_tangent(sums.admit)) * Curves::hyperbolic_tangent(sums.news);
        Lane::store(cells + unit, cell);
        Lane::store(&outputs_[unit],
                    (0.5F + 0.5F * Curves::hyperbolic_tangent(sums.show)) * Curves::hyperbolic_tangent(cell));
      }
      for (std::size_t unit = 0; unit < units_; unit += width) Lane::store(outputs + unit, Lane::load(&outputs_[unit]));
      weights += (gates * (1 + input_count + units_) + 2) * row_;
      inputs = outputs;
      input_count = units_;
    }
    float sound = weights[row_];
    for (std::size_t unit = 0; unit < units_; ++unit) sound += weights[unit] * inputs[unit];
    return sound;
  }

  std::size_t layers_ = 0;
  std::size_t units_ = 0;
  std::size_t row_ = 0;
  AlignedFloats weights_;      ///< A copy, because loading the rows is most of the work.
  std::vector<float> states_;  ///< For each layer, a row of outputs and a row of cells.
  std::vector<float> before_;
  std::vector<float> outputs_;  ///< Of the layer at work, which still needs its last ones.
};

}  // namespace patchfuse::runtime
