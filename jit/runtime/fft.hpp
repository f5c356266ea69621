#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "jit/runtime/moves.hpp"
#include "jit/runtime/simd.hpp"

namespace patchfuse::runtime {

/// A transform made for convolution. It reduces a polynomial modulo z^n - i, halving at each stage, and never sorts
/// its bins. With one half of a real signal as the real part and the other as the imaginary part, multiplying bins is
/// a convolution whose second half is free of wrap-around.
template <std::size_t Lanes>
class Fft {
 public:
  using Lane = Simd<Lanes>;
  using Vector = typename Lane::Vector;

  struct alignas(Lanes * sizeof(float)) Bins {
    std::array<float, Lanes> re;
    std::array<float, Lanes> im;
  };
  struct Complex {
    Vector re;
    Vector im;
  };

  [[gnu::always_inline]] static Complex load(const Bins& bins) noexcept {
    return {Lane::load(bins.re.data()), Lane::load(bins.im.data())};
  }
  [[gnu::always_inline]] static void store(Bins& bins, const Complex& x) noexcept {
    Lane::store(bins.re.data(), x.re);
    Lane::store(bins.im.data(), x.im);
  }

  /// `points` is a power of two, and at least two vectors.
  void prepare(std::size_t points) {
    // The factors form a binary tree: node k stands for z^m - exp(2i angle[k]), and has children 2k and 2k + 1.
    const double quarter_turn = 1.57079632679489661923;
    std::vector<double> angle(points, quarter_turn / 2);
    for (std::size_t k = 2; k < points; ++k) angle[k] = angle[k / 2] / 2 + (k % 2 == 1 ? quarter_turn : 0);
    vectors_ = points / Lanes;
    roots_.resize(vectors_);
    for (std::size_t k = 1; k < vectors_; ++k)
      roots_[k] = {static_cast<float>(std::cos(angle[k])), static_cast<float>(std::sin(angle[k]))};
    lane_roots_.clear();
    for (std::size_t pair = vectors_ / 2; pair < vectors_; ++pair) {
      for (std::size_t nodes = 2; nodes <= Lanes; nodes *= 2) {
        Bins& roots = lane_roots_.emplace_back();
        for (std::size_t lane = 0; lane < Lanes; ++lane) {
          const std::size_t k = pair * nodes + point_in(lane, nodes) * nodes / (2 * Lanes);
          roots.re[lane] = static_cast<float>(std::cos(angle[k]));
          roots.im[lane] = static_cast<float>(std::sin(angle[k]));
        }
      }
    }
  }

  [[gnu::always_inline]] void forward(Bins* data) const noexcept {
    if (first_double_stage() == 2) one_stage<true>(data);
    for (std::size_t nodes = first_double_stage(); nodes < vectors_; nodes *= 4) two_stages<true>(data, nodes);
    within_vectors<true>(data);
  }

  /// Gives `points` times the signal.
  [[gnu::always_inline]] void inverse(Bins* data) const noexcept {
    within_vectors<false>(data);
    for (std::size_t nodes = vectors_ / 4; nodes > 0; nodes /= 4) two_stages<false>(data, nodes);
    if (first_double_stage() == 2) one_stage<false>(data);
  }

 private:
  /// What brings the lanes that belong together into the same place in two vectors, to split them into `nodes`.
  static constexpr Move move_for(std::size_t nodes, bool is_forward) noexcept {
    if (Lanes != 8) return is_forward ? Move::zip : Move::unzip;
    return nodes == 2 ? Move::swap_halves : is_forward ? Move::zip_halves : Move::unzip_halves;
  }
  static std::size_t point_in(std::size_t lane, std::size_t nodes) noexcept {
    for (; nodes > 1; nodes /= 2) lane = source_lane(move_for(nodes, true), Lanes, lane);
    return lane;
  }

  /// Stages go two at a time, which halves the loads and stores. An odd one out goes first.
  [[nodiscard]] std::size_t first_double_stage() const noexcept { return (vectors_ & 0x55555555U) != 0 ? 1 : 2; }
  [[nodiscard, gnu::always_inline]] Complex root_of(std::size_t k) const noexcept {
    return {Lane::splat(roots_[k][0]), Lane::splat(roots_[k][1])};
  }

  template <bool Forward>
  [[gnu::always_inline]] static void butterfly(Complex& a, Complex& b, const Complex& root) noexcept {
    if constexpr (Forward) {
      const Complex turned{b.re * root.re - b.im * root.im, b.re * root.im + b.im * root.re};
      b = {a.re - turned.re, a.im - turned.im};
      a = {a.re + turned.re, a.im + turned.im};
    } else {
      const Complex turned{a.re - b.re, a.im - b.im};
      a = {a.re + b.re, a.im + b.im};
      b = {turned.re * root.re + turned.im * root.im, turned.im * root.re - turned.re * root.im};
    }
  }

  template <bool Forward>
  [[gnu::always_inline]] void one_stage(Bins* data) const noexcept {
    const Complex root = root_of(1);
    for (std::size_t i = 0, half = vectors_ / 2; i < half; ++i) {
      Complex a = load(data[i]);
      Complex b = load(data[i + half]);
      butterfly<Forward>(a, b, root);
      store(data[i], a);
      store(data[i + half], b);
    }
  }

  template <bool Forward>
  [[gnu::always_inline]] void two_stages(Bins* data, std::size_t nodes) const noexcept {
    const std::size_t quarter = vectors_ / nodes / 4;
    for (std::size_t k = nodes; k < 2 * nodes; ++k, data += 3 * quarter) {
      const Complex parent = root_of(k);
      const Complex left = root_of(2 * k);
      const Complex right{-left.im, left.re};
      for (const Bins* const end = data + quarter; data < end; ++data) {
        Complex a = load(data[0]);
        Complex b = load(data[quarter]);
        Complex c = load(data[2 * quarter]);
        Complex d = load(data[3 * quarter]);
        if constexpr (Forward) butterfly<true>(a, c, parent), butterfly<true>(b, d, parent);
        butterfly<Forward>(a, b, left);
        butterfly<Forward>(c, d, right);
        if constexpr (!Forward) butterfly<false>(a, c, parent), butterfly<false>(b, d, parent);
        store(data[0], a);
        store(data[quarter], b);
        store(data[2 * quarter], c);
        store(data[3 * quarter], d);
      }
    }
  }

  template <bool Forward, std::size_t Nodes = 2>
  [[gnu::always_inline]] static void within_pair(Complex& a, Complex& b, const Bins* roots) noexcept {
    if constexpr (Nodes <= Lanes) {
      using Source = Moving<move_for(Nodes, Forward), Lanes>;
      if constexpr (!Forward) within_pair<false, 2 * Nodes>(a, b, roots + 1), butterfly<false>(a, b, load(*roots));
      Lane::template shuffle<Source>(a.re, b.re);
      Lane::template shuffle<Source>(a.im, b.im);
      if constexpr (Forward) butterfly<true>(a, b, load(*roots)), within_pair<true, 2 * Nodes>(a, b, roots + 1);
    }
  }

  template <bool Forward>
  [[gnu::always_inline]] void within_vectors(Bins* data) const noexcept {
    const std::size_t stages = lane_roots_.size() / (vectors_ / 2);
    const Bins* roots = lane_roots_.data();
    for (const Bins* const end = data + vectors_; data < end; data += 2, roots += stages) {
      Complex a = load(data[0]);
      Complex b = load(data[1]);
      within_pair<Forward>(a, b, roots);
      store(data[0], a);
      store(data[1], b);
    }
  }

  std::size_t vectors_ = 0;
  std::vector<std::array<float, 2>> roots_;
  std::vector<Bins> lane_roots_;
};

}  // namespace patchfuse::runtime
