#pragma once

#include <array>
#include <cmath>
#include <cstddef>

namespace patchfuse::runtime {

/// The powers of A that it takes to run s' = A s + input on a whole block at once. Matrices are 2 by 2, row by row.
struct alignas(64) ScanTable {
  using Matrix = std::array<double, 4>;

  /// For lane j, A^(parts (j + 1)) - I. Leaving out I keeps the precision of a slow filter, whose A is close to it.
  std::array<std::array<float, 16>, 4> drift;
  std::array<std::array<float, 4>, 4> step;    ///< A^p
  std::array<std::array<float, 4>, 4> stride;  ///< A^(parts 2^k)

  void set(const Matrix& a, std::size_t parts, std::size_t lane_count) noexcept {
    const Matrix identity{1, 0, 0, 1};
    Matrix one_lane = identity;
    for (std::size_t part = 0; part < parts; ++part) {
      for (std::size_t i = 0; i < 4; ++i) step[part][i] = narrow(one_lane[i]);
      one_lane = times(one_lane, a);
    }
    Matrix power = one_lane;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      for (std::size_t i = 0; i < 4; ++i) drift[i][lane] = narrow(power[i] - identity[i]);
      power = times(power, one_lane);
    }
    power = one_lane;
    for (std::array<float, 4>& doubled : stride) {
      for (std::size_t i = 0; i < 4; ++i) doubled[i] = narrow(power[i]);
      power = times(power, power);
    }
  }

 private:
  static Matrix times(const Matrix& a, const Matrix& b) noexcept {
    return {a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2], a[2] * b[1] + a[3] * b[3]};
  }
  static float narrow(double x) noexcept { return std::abs(x) < 1e-15 ? 0 : static_cast<float>(x); }
};

}  // namespace patchfuse::runtime
