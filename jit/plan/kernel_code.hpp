#pragma once

#include "jit/plan/plan.hpp"
#include "jit/plan/sweeps.hpp"

namespace patchfuse {

/// Writes the sweeps in the loop IR, and then the outputs. `shape` is that of a trip. A piece ends at each insert,
/// and if there are `lanes`, wherever it has grown long.
std::vector<Kernel::Piece> kernel_code(const Flow& flow, Storage& storage, const std::vector<Sweep>& sweeps,
                                       std::optional<int> lanes, Type shape);

}  // namespace patchfuse
