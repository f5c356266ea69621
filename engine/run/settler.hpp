#pragma once

#include <algorithm>
#include <complex>
#include <cstddef>
#include <vector>

#include "engine/run/balance.hpp"

namespace patchfuse::runtime {

/// For a line that has been cleared.
inline void fill_at_rest(float* line, std::size_t count, double level) noexcept {
  if (std::abs(level) > 0) std::fill_n(line, count, static_cast<float>(level));
}

/// Room to solve recursions for their rest. A large one needs more than an audio thread's stack may have.
class Settler {
 public:
  /// Nothing else allocates.
  void prepare(std::size_t most_cells) {
    held_.resize(most_cells);
    room_.resize(room_to_balance(most_cells));
    response_.resize(most_cells * most_cells);
  }

  /// See `Balance`. The result lasts until the next call.
  template <class Frame>
  const double* settle(std::size_t cells, const double* delays, Frame frame) noexcept {
    Balance(frame, cells, held_.data(), delays, room_.data(), response_.data()).solve();
    return held_.data();
  }

 private:
  std::vector<double> held_;
  std::vector<double> room_;
  std::vector<std::complex<double>> response_;
};

}  // namespace patchfuse::runtime
