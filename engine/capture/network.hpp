#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "engine/capture/activations.hpp"
#include "engine/simd/aligned_floats.hpp"

// The sums stay in registers only if the loops over them are unrolled.
#if defined(__clang__)
#define PATCHFUSE_UNROLLED _Pragma("clang loop unroll(full)")
#elif defined(__GNUC__)
#define PATCHFUSE_UNROLLED _Pragma("GCC unroll 24")
#else
#define PATCHFUSE_UNROLLED
#endif

namespace patchfuse::runtime {

/// Signals that a network's stages pass on, one to a row. The first bundle is the input, and the last the output.
struct NetworkBundle {
  int rows;
  int reach;  ///< How many past frames are read.
};

/// A few rows of one convolution. For each row r of the target,
///
///   target[r] = activation(bias[r] + residual[r] + mix[r]·input + Σ weight[tap][c][r]·source[c], some frames ago)
///
/// Its numbers are the activation's slope, and then `rows` each for the bias, the mix, and every term of the sum.
struct NetworkStage {
  enum Activation { linear, tanh, leaky, hard_tanh };
  static constexpr int absent = -1;
  static constexpr int most_rows = 6;

  int source = 0;
  int taps = 1;  ///< The oldest comes first.
  int dilation = 1;
  int target = 0;
  int first_row = 0;
  int rows = 0;
  int activation = linear;
  int mixes_input = 0;
  int residual = absent;
  int total = absent;  ///< A bundle that the result is added to as well.
};

/// A WaveNet or a linear filter. Time is in the lanes, so a term is one weight against a plain load of a row's past,
/// and no width wastes a lane.
template <class Target>
class Network {
 public:
  /// `shape` counts the bundles and the stages, and then has each. `weights` must outlive it.
  void prepare(const int* shape, const float* weights) {
    std::vector<NetworkBundle> bundles(static_cast<std::size_t>(shape[0]));
    stages_.resize(static_cast<std::size_t>(shape[1]));
    std::memcpy(bundles.data(), shape + 2, bundles.size() * sizeof(NetworkBundle));
    std::memcpy(static_cast<void*>(stages_.data()), shape + 2 + 2 * bundles.size(),
                stages_.size() * sizeof(NetworkStage));
    weights_ = weights;
    places_.clear();
    std::size_t floats = 0;
    for (const NetworkBundle& bundle : bundles) {
      places_.emplace_back(bundle, floats);
      floats += places_.back().rows * places_.back().stride;
    }
    memory_ = AlignedFloats(floats);
  }

  void process(float* frames, std::size_t count) noexcept {
    for (std::size_t done = 0; done < count; done += longest_pass)
      run_pass(frames + done, std::min(count - done, longest_pass), Past::kept);
  }

  /// As after an endless constant input. It gives the output.
  float rest_at(float input) noexcept {
    run_pass(&input, 1, Past::like_the_present);
    for (BundleLayout& place : places_) place.now = place.start + place.reach;
    return input;
  }

  void take_over(const Network& old) noexcept {
    places_ = old.places_;
    memory_ = old.memory_;
  }

 private:
  enum class Past { kept, like_the_present };

  static constexpr std::size_t width = Target::lanes;
  using Lane = Simd<width>;
  using Vector = typename Lane::Vector;
  using Curves = Activations<width>;

  static constexpr std::size_t cache_line = 16;
  static constexpr std::size_t longest_pass = 144;
  /// In vectors. With `most_rows` sums for each, they fill 32 registers or 16.
#ifdef __aarch64__
  static constexpr std::size_t longest_tile = 4;
#else
  static constexpr std::size_t longest_tile = width == 16 ? 4 : 2;
#endif

  /// Where a bundle lies. A row is written from left to right, and when it is full its past moves back to its start.
  struct BundleLayout {
    BundleLayout(const NetworkBundle& bundle, std::size_t offset)
        : rows(static_cast<std::size_t>(bundle.rows)),
          reach((static_cast<std::size_t>(bundle.reach) + cache_line - 1) / cache_line * cache_line),
          // An odd number of lines, so that the rows fall in different sets of the cache.
          stride((2 * reach + longest_pass) | cache_line),
          start(offset),
          now(offset + reach) {}

    std::size_t rows, reach, stride, start;
    std::size_t now;  ///< The present frame of the first row.
  };

  [[nodiscard]] const BundleLayout& place_of(int bundle) const noexcept {
    return places_[static_cast<std::size_t>(bundle)];
  }
  float* present(int bundle, int row = 0) noexcept {
    return memory_.data() + place_of(bundle).now + static_cast<std::size_t>(row) * place_of(bundle).stride;
  }

  /// When it tunes for AMD's cores, GCC would load it again for each row.
  static Vector load_once(const float* from) noexcept {
    Vector x = Lane::load(from);
#if defined(PATCHFUSE_VECTORS) && defined(__AVX512F__) && !defined(__clang__)
    __asm__("" : "+v"(x));
#endif
    return x;
  }

  void run_pass(float* frames, std::size_t count, Past past) noexcept {
    Target::run([&] {
      for (BundleLayout& place : places_) make_room(place, count);
      std::copy_n(frames, count, present(0));
      const float* weights = weights_;
      for (const NetworkStage& stage : stages_) {
        if (past == Past::like_the_present) fill_past(stage.source);
        weights = run_stage<NetworkStage::most_rows>(stage, weights, count);
      }
      std::copy_n(present(static_cast<int>(places_.size()) - 1), count, frames);
      for (BundleLayout& place : places_) place.now += place.reach > 0 ? count : 0;
    });
  }

  void make_room(BundleLayout& place, std::size_t count) noexcept {
    if (place.now + (count + width - 1) / width * width <= place.start + place.stride) return;
    for (std::size_t row = 0; row < place.rows; ++row) {
      float* floats = memory_.data() + row * place.stride;
      for (std::size_t i = 0; i < place.reach; i += width)
        Lane::store(floats + place.start + i, Lane::load(floats + place.now - place.reach + i));
    }
    place.now = place.start + place.reach;
  }

  void fill_past(int bundle) noexcept {
    const BundleLayout& place = place_of(bundle);
    for (std::size_t row = 0; row < place.rows; ++row) {
      float* floats = memory_.data() + row * place.stride;
      std::fill(floats + place.start, floats + place.now, floats[place.now]);
    }
  }

  /// Gives the next stage's weights.
  template <std::size_t Rows>
  const float* run_stage(const NetworkStage& stage, const float* weights, std::size_t count) noexcept {
    if constexpr (Rows > 1) {
      if (static_cast<std::size_t>(stage.rows) < Rows) return run_stage<Rows - 1>(stage, weights, count);
    }
    run_tiles<Rows, longest_tile>(stage, weights, 0, count);
    const std::size_t terms = static_cast<std::size_t>(stage.taps) * place_of(stage.source).rows;
    return weights + 1 + Rows * (1 + static_cast<std::size_t>(stage.mixes_input) + terms);
  }

  /// The last vector may overhang the frames. The next pass writes over what it leaves.
  template <std::size_t Rows, std::size_t Tile>
  void run_tiles(const NetworkStage& stage, const float* weights, std::size_t frame, std::size_t end) noexcept {
    for (; frame + (Tile - 1) * width < end; frame += Tile * width) run_tile<Rows, Tile>(stage, weights, frame);
    if constexpr (Tile > 1) run_tiles<Rows, Tile / 2>(stage, weights, frame, end);
  }

  /// The sums of a stage's rows, for a few vectors of frames. It lives in registers.
  template <std::size_t Rows, std::size_t Tile>
  struct Sums {
    [[gnu::always_inline]] explicit Sums(const float* biases) noexcept {
      PATCHFUSE_UNROLLED for (std::size_t i = 0; i < Rows * Tile; ++i) all[i] = Lane::splat(biases[i / Tile]);
    }
    [[gnu::always_inline]] void add_term(const float* weights, const float* frames) noexcept {
      Vector x[Tile];
      PATCHFUSE_UNROLLED for (std::size_t i = 0; i < Tile; ++i) x[i] = load_once(frames + i * width);
      PATCHFUSE_UNROLLED for (std::size_t i = 0; i < Rows * Tile; ++i) all[i] += weights[i / Tile] * x[i % Tile];
    }
    [[gnu::always_inline]] void add_rows(const float* first, std::size_t stride) noexcept {
      PATCHFUSE_UNROLLED for (std::size_t i = 0; i < Rows * Tile; ++i) all[i] +=
          Lane::load(first + i / Tile * stride + i % Tile * width);
    }
    [[gnu::always_inline]] void store(float* first, std::size_t stride) const noexcept {
      PATCHFUSE_UNROLLED for (std::size_t i = 0; i < Rows * Tile; ++i)
          Lane::store(first + i / Tile * stride + i % Tile * width, all[i]);
    }
    [[gnu::always_inline]] void activate(int activation, float slope) noexcept {
      if (activation == NetworkStage::tanh) {
        PATCHFUSE_UNROLLED for (Vector& sum : all) sum = Curves::hyperbolic_tangent(sum);
      } else if (activation == NetworkStage::leaky) {
        PATCHFUSE_UNROLLED for (Vector& sum : all) sum = Curves::leaky(slope, sum);
      } else if (activation == NetworkStage::hard_tanh) {
        PATCHFUSE_UNROLLED for (Vector& sum : all) sum = Curves::within(1, sum);
      }
    }

    Vector all[Rows * Tile];
  };

  template <std::size_t Rows, std::size_t Tile>
  void run_tile(const NetworkStage& stage, const float* weights, std::size_t frame) noexcept {
    const auto rows_in = [&](int bundle) { return present(bundle, stage.first_row) + frame; };
    const float slope = *weights++;
    Sums<Rows, Tile> sums(weights);
    if (stage.mixes_input != 0) sums.add_term(weights += Rows, present(0) + frame);
    const BundleLayout& source = place_of(stage.source);
    for (int age = stage.taps - 1; age >= 0; --age) {
      const float* past = present(stage.source) + frame - static_cast<std::ptrdiff_t>(age) * stage.dilation;
      for (std::size_t row = 0; row < source.rows; ++row) sums.add_term(weights += Rows, past + row * source.stride);
    }
    if (stage.residual != NetworkStage::absent) sums.add_rows(rows_in(stage.residual), place_of(stage.residual).stride);
    sums.activate(stage.activation, slope);
    sums.store(rows_in(stage.target), place_of(stage.target).stride);
    if (stage.total == NetworkStage::absent) return;
    sums.add_rows(rows_in(stage.total), place_of(stage.total).stride);
    sums.store(rows_in(stage.total), place_of(stage.total).stride);
  }

  std::vector<BundleLayout> places_;
  std::vector<NetworkStage> stages_;
  const float* weights_ = nullptr;
  AlignedFloats memory_;
};

}  // namespace patchfuse::runtime
