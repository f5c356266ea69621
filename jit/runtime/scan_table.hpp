#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace patchfuse::runtime {

using Matrix = std::array<double, 4>;  ///< 2 by 2, row by row.

inline Matrix product(const Matrix& a, const Matrix& b) noexcept {
  return {a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3]};
}

inline float narrow(double x) noexcept { return std::abs(x) < 1e-15 ? 0 : static_cast<float>(x); }

/// What it takes to run s' = A s + B input on a whole block at once. Each lane has `parts` frames, and M is A^parts.
struct alignas(64) ScanTable {
  /// For lane j, M^j - I. Leaving out I keeps the precision of a slow filter, whose A is close to it.
  std::array<std::array<float, 16>, 4> drift;
  std::array<float, 4> lane_drift;             ///< M - I
  std::array<std::array<float, 4>, 4> stride;  ///< M^(2^k)
  std::array<std::array<float, 4>, 4> step;    ///< A^p
  std::array<std::array<float, 2>, 4> intake;  ///< A^p B
  Matrix a;
  std::array<double, 2> b;

  void set(const Matrix& new_a, const std::array<double, 2>& new_b, std::size_t parts,
           std::size_t lane_count) noexcept {
    a = new_a;
    b = new_b;
    const Matrix identity{1, 0, 0, 1};
    Matrix m = identity;
    for (std::size_t p = 0; p < parts; ++p, m = product(m, a)) {
      for (std::size_t i = 0; i < 4; ++i) step[p][i] = narrow(m[i]);
      intake[p] = {narrow(m[0] * b[0] + m[1] * b[1]), narrow(m[2] * b[0] + m[3] * b[1])};
    }
    for (std::size_t i = 0; i < 4; ++i) lane_drift[i] = narrow(m[i] - identity[i]);
    Matrix power = identity;
    for (std::size_t lane = 0; lane < lane_count; ++lane, power = product(power, m)) {
      for (std::size_t i = 0; i < 4; ++i) drift[i][lane] = narrow(power[i] - identity[i]);
    }
    for (std::size_t k = 0; k < stride.size(); ++k, m = product(m, m)) {
      for (std::size_t i = 0; i < 4; ++i) stride[k][i] = narrow(m[i]);
    }
  }
};

/// Gives y = C s + D input at each of a lane's four frames, from its first state and its inputs.
struct Readout {
  std::array<std::array<float, 2>, 4> from_state;  ///< C A^p
  std::array<float, 4> response;                   ///< D, then C A^p B

  void set(const ScanTable& table, double first, double second, double direct) noexcept {
    Matrix c{first, second, 0, 0};
    for (std::size_t p = 0; p < 4; ++p, c = product(c, table.a)) {
      from_state[p] = {narrow(c[0]), narrow(c[1])};
      response[p] = narrow(direct);
      direct = c[0] * table.b[0] + c[1] * table.b[1];
    }
  }
};

}  // namespace patchfuse::runtime
