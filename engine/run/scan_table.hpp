#pragma once

#include <array>
#include <cmath>
#include <cstddef>

// The tables that let s' = A s + B x and y = C s + D x run on many frames at once. Matrices lie row by row.
namespace patchfuse::runtime {

inline constexpr std::size_t largest_scan_order = 8;

/// Where `scan_powers` puts each matrix. A lane has some frames, and M is A to the power of their number.
struct ScanTable {
  std::size_t entries;  ///< In a matrix.

  /// M^j - I for each lane j, as a vector for each entry. Leaving out I keeps the precision of a slow filter.
  [[nodiscard]] constexpr std::size_t drift(std::size_t entry) const noexcept { return 16 * entry; }
  /// M - I
  [[nodiscard]] constexpr std::size_t lane_drift() const noexcept { return drift(entries); }
  /// M^(2^round)
  [[nodiscard]] constexpr std::size_t stride(std::size_t round) const noexcept {
    return lane_drift() + (1 + round) * entries;
  }
  /// A^frames
  [[nodiscard]] constexpr std::size_t step(std::size_t frames) const noexcept { return stride(4) + frames * entries; }
  [[nodiscard]] constexpr std::size_t size() const noexcept { return step(4); }
};

template <std::size_t Rows, std::size_t Inner, std::size_t Columns>
inline std::array<double, Rows * Columns> product(const double* a, const double* b) noexcept {
  std::array<double, Rows * Columns> result{};
  for (std::size_t row = 0; row < Rows; ++row) {
    for (std::size_t k = 0; k < Inner; ++k) {
      for (std::size_t column = 0; column < Columns; ++column)
        result[row * Columns + column] += a[row * Inner + k] * b[k * Columns + column];
    }
  }
  return result;
}

inline float narrow(double x) noexcept { return std::abs(x) < 1e-15 ? 0 : static_cast<float>(x); }

/// From A, and then the frames in a lane.
template <std::size_t Order>
inline void scan_powers(const double* a, float* table) noexcept {
  constexpr ScanTable at{Order * Order};
  std::array<double, at.entries> identity{};
  for (std::size_t row = 0; row < Order; ++row) identity[row * Order + row] = 1;
  std::array<double, at.entries> m = identity;
  for (std::size_t frames = 0; frames < static_cast<std::size_t>(a[at.entries]); ++frames) {
    for (std::size_t i = 0; i < at.entries; ++i) table[at.step(frames) + i] = narrow(m[i]);
    m = product<Order, Order, Order>(m.data(), a);
  }
  for (std::size_t i = 0; i < at.entries; ++i) table[at.lane_drift() + i] = narrow(m[i] - identity[i]);
  std::array<double, at.entries> power = identity;
  for (std::size_t lane = 0; lane < 16; ++lane) {
    for (std::size_t i = 0; i < at.entries; ++i) table[at.drift(i) + lane] = narrow(power[i] - identity[i]);
    power = product<Order, Order, Order>(power.data(), m.data());
  }
  for (std::size_t round = 0; round < 4; ++round) {
    for (std::size_t i = 0; i < at.entries; ++i) table[at.stride(round) + i] = narrow(m[i]);
    m = product<Order, Order, Order>(m.data(), m.data());
  }
}

/// From A and B, the columns A^p B for p from 0 to 3.
template <std::size_t Order>
inline void scan_intake(const double* a, float* table) noexcept {
  std::array<double, Order> column{};
  for (std::size_t row = 0; row < Order; ++row) column[row] = a[Order * Order + row];
  for (std::size_t p = 0; p < 4; ++p) {
    for (std::size_t row = 0; row < Order; ++row) table[p * Order + row] = narrow(column[row]);
    column = product<Order, Order, 1>(a, column.data());
  }
}

/// From A, B, C and D: the first four samples of the impulse response, then the rows C A^p for p from 0 to 3.
template <std::size_t Order>
inline void scan_readout(const double* a, float* table) noexcept {
  const double* b = a + Order * Order;
  std::array<double, Order> row{};
  for (std::size_t i = 0; i < Order; ++i) row[i] = b[Order + i];
  double response = b[2 * Order];
  for (std::size_t p = 0; p < 4; ++p) {
    table[p] = narrow(response);
    for (std::size_t i = 0; i < Order; ++i) table[4 + p * Order + i] = narrow(row[i]);
    response = product<1, Order, 1>(row.data(), b)[0];
    row = product<1, Order, Order>(row.data(), a);
  }
}

}  // namespace patchfuse::runtime
