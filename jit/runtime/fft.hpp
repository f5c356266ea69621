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
    for (std::size_t nodes = 2; nodes <= Lanes; nodes *= 2) {
      for (std::size_t k = vectors_ / 2; k < vectors_; ++k) {
        Bins& roots = lane_roots_.emplace_back();
        for (std::size_t lane = 0; lane < Lanes; ++lane) {
          roots.re[lane] = static_cast<float>(std::cos(angle[k * nodes + lane % nodes]));
          roots.im[lane] = static_cast<float>(std::sin(angle[k * nodes + lane % nodes]));
        }
      }
    }
  }

  [[gnu::always_inline]] void forward(Bins* data) const noexcept {
    for (std::size_t nodes = 1; nodes < vectors_; nodes *= 2) across_vectors<true>(data, nodes);
    for (std::size_t first = 0; first < lane_roots_.size(); first += vectors_ / 2)
      within_vectors<true>(data, &lane_roots_[first]);
  }

  /// Gives `points` times the signal.
  [[gnu::always_inline]] void inverse(Bins* data) const noexcept {
    for (std::size_t end = lane_roots_.size(); end > 0; end -= vectors_ / 2)
      within_vectors<false>(data, &lane_roots_[end - vectors_ / 2]);
    for (std::size_t nodes = vectors_ / 2; nodes > 0; nodes /= 2) across_vectors<false>(data, nodes);
  }

 private:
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
  [[gnu::always_inline]] void across_vectors(Bins* data, std::size_t nodes) const noexcept {
    const std::size_t half = vectors_ / nodes / 2;
    for (std::size_t k = nodes; k < 2 * nodes; ++k, data += 2 * half) {
      const Complex root{Lane::splat(roots_[k][0]), Lane::splat(roots_[k][1])};
      for (std::size_t i = 0; i < half; ++i) {
        Complex a = load(data[i]);
        Complex b = load(data[i + half]);
        butterfly<Forward>(a, b, root);
        store(data[i], a);
        store(data[i + half], b);
      }
    }
  }

  /// Zipping two vectors brings the lanes that belong together into the same place in each.
  template <bool Forward>
  [[gnu::always_inline]] void within_vectors(Bins* data, const Bins* roots) const noexcept {
    for (const Bins* const end = data + vectors_; data < end; data += 2, ++roots) {
      Complex a = load(data[0]);
      Complex b = load(data[1]);
      if constexpr (Forward) {
        Lane::template shuffle<Moving<Move::zip, Lanes>>(a.re, b.re);
        Lane::template shuffle<Moving<Move::zip, Lanes>>(a.im, b.im);
      }
      butterfly<Forward>(a, b, load(*roots));
      if constexpr (!Forward) {
        Lane::template shuffle<Moving<Move::unzip, Lanes>>(a.re, b.re);
        Lane::template shuffle<Moving<Move::unzip, Lanes>>(a.im, b.im);
      }
      store(data[0], a);
      store(data[1], b);
    }
  }

  std::size_t vectors_ = 0;
  std::vector<std::array<float, 2>> roots_;
  std::vector<Bins> lane_roots_;
};

}  // namespace patchfuse::runtime
