#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "engine/simd/moves.hpp"
#include "engine/simd/simd.hpp"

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
    stages_ = log2_of(vectors_);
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
    for (std::size_t pass = 0; pass < passes(); ++pass) part_of_pass<true>(data, pass, 0, vectors_);
  }

  /// Gives `points` times the signal.
  [[gnu::always_inline]] void inverse(Bins* data) const noexcept {
    for (std::size_t pass = passes(); pass-- > 0;) part_of_pass<false>(data, pass, 0, vectors_);
  }

  /// A transform goes over the data this many times. The inverse takes the passes from last to first.
  [[nodiscard]] std::size_t passes() const noexcept { return (stages_ + 1) / 2 + 1; }

  /// Does the share of a pass that is numbered from `first` to `first + count`, of as many as there are vectors.
  /// `count` is all of them, or a power of two from 4 up that divides `first`.
  template <bool Forward>
  [[gnu::always_inline]] void part_of_pass(Bins* data, std::size_t pass, std::size_t first,
                                           std::size_t count) const noexcept {
    // Stages go two to a pass, which halves the loads and stores. An odd one out goes first.
    const std::size_t odd = stages_ % 2;
    if (pass + 1 == passes()) {
      within_vectors<Forward>(data, first / 2, count / 2);
    } else if (pass < odd) {
      first_stage<Forward>(data, first / 2, count / 2);
    } else {
      two_stages<Forward>(data, 2 * pass - odd, first / 4, count / 4);
    }
  }

 private:
  static constexpr std::size_t log2_of(std::size_t power) noexcept { return power < 2 ? 0 : 1 + log2_of(power / 2); }

  /// What brings the lanes that belong together into the same place in two vectors, to split them into `nodes`.
  static constexpr Move move_for(std::size_t nodes, bool is_forward) noexcept {
    if (Lanes != 8) return is_forward ? Move::zip : Move::unzip;
    return nodes == 2 ? Move::swap_halves : is_forward ? Move::zip_halves : Move::unzip_halves;
  }
  static std::size_t point_in(std::size_t lane, std::size_t nodes) noexcept {
    for (; nodes > 1; nodes /= 2) lane = source_lane(move_for(nodes, true), Lanes, lane);
    return lane;
  }

  [[nodiscard, gnu::always_inline]] Complex root_of(std::size_t k) const noexcept {
    return {Lane::splat(roots_[k][0]), Lane::splat(roots_[k][1])};
  }

  /// Forward, a + b z^m modulo z^m - root and z^m + root: (a + root b, a - root b). The inverse gives back (2a, 2b).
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
  [[gnu::always_inline]] void first_stage(Bins* data, std::size_t first_pair, std::size_t pairs) const noexcept {
    const Complex root = root_of(1);
    const std::size_t half = vectors_ / 2;
    for (std::size_t i = first_pair; i < first_pair + pairs; ++i) {
      Complex a = load(data[i]);
      Complex b = load(data[i + half]);
      butterfly<Forward>(a, b, root);
      store(data[i], a);
      store(data[i + half], b);
    }
  }

  /// Splits the nodes at a depth of the tree into their grandchildren. A quad is a vector from each quarter of a node.
  template <bool Forward>
  [[gnu::always_inline]] void two_stages(Bins* data, std::size_t depth, std::size_t first_quad,
                                         std::size_t quads) const noexcept {
    const std::size_t quarter = vectors_ >> (depth + 2);
    const std::size_t nodes_before = first_quad >> (stages_ - depth - 2);
    const std::size_t quads_a_node = std::min(quarter, quads);
    std::size_t node = (std::size_t{1} << depth) + nodes_before;
    data += first_quad + 3 * quarter * nodes_before;
    for (std::size_t done = 0; done < quads; done += quads_a_node) {
      const Complex parent = root_of(node);
      const Complex left = root_of(2 * node);
      const Complex right{-left.im, left.re};
      for (std::size_t i = 0; i < quads_a_node; ++i) split_quad<Forward>(data + i, quarter, parent, left, right);
      data += 4 * quarter;
      ++node;
    }
  }

  template <bool Forward>
  [[gnu::always_inline]] static void split_quad(Bins* data, std::size_t quarter, const Complex& parent,
                                                const Complex& left, const Complex& right) noexcept {
    Complex a = load(data[0]);
    Complex b = load(data[quarter]);
    Complex c = load(data[2 * quarter]);
    Complex d = load(data[3 * quarter]);
    if constexpr (Forward) {
      butterfly<true>(a, c, parent);
      butterfly<true>(b, d, parent);
    }
    butterfly<Forward>(a, b, left);
    butterfly<Forward>(c, d, right);
    if constexpr (!Forward) {
      butterfly<false>(a, c, parent);
      butterfly<false>(b, d, parent);
    }
    store(data[0], a);
    store(data[quarter], b);
    store(data[2 * quarter], c);
    store(data[3 * quarter], d);
  }

  /// The stages that split two vectors, which hold `Nodes` nodes, down to single bins.
  template <bool Forward, std::size_t Nodes = 2>
  [[gnu::always_inline]] static void within_pair(Complex& a, Complex& b, const Bins* roots) noexcept {
    if constexpr (Nodes <= Lanes) {
      using Source = Moving<move_for(Nodes, Forward), Lanes>;
      if constexpr (!Forward) {
        within_pair<false, 2 * Nodes>(a, b, roots + 1);
        butterfly<false>(a, b, load(*roots));
      }
      Lane::template shuffle<Source>(a.re, b.re);
      Lane::template shuffle<Source>(a.im, b.im);
      if constexpr (Forward) {
        butterfly<true>(a, b, load(*roots));
        within_pair<true, 2 * Nodes>(a, b, roots + 1);
      }
    }
  }

  template <bool Forward>
  [[gnu::always_inline]] void within_vectors(Bins* data, std::size_t first_pair, std::size_t pairs) const noexcept {
    constexpr std::size_t roots_a_pair = log2_of(Lanes);
    const Bins* roots = lane_roots_.data();
    for (std::size_t pair = first_pair; pair < first_pair + pairs; ++pair) {
      Complex a = load(data[2 * pair]);
      Complex b = load(data[2 * pair + 1]);
      within_pair<Forward>(a, b, roots + pair * roots_a_pair);
      store(data[2 * pair], a);
      store(data[2 * pair + 1], b);
    }
  }

  std::size_t vectors_ = 0;
  std::size_t stages_ = 0;  ///< Those that split whole vectors apart. The rest are within vectors.
  std::vector<std::array<float, 2>> roots_;
  std::vector<Bins> lane_roots_;
};

}  // namespace patchfuse::runtime
