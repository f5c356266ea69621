#pragma once

#include <cstddef>

namespace patchfuse::runtime {

/// The instruction set that this file is compiled for. Its work stays out of line, so that there is one copy.
template <std::size_t Lanes>
struct OwnTarget {
  static constexpr std::size_t lanes = Lanes;
  template <class Work>
  [[gnu::noinline, gnu::flatten]] static void run(Work work) noexcept {
    work();
  }
};

}  // namespace patchfuse::runtime
