#pragma once

#include <algorithm>

#include "core/ir/analysis.hpp"

// A loop over the phases is ordinary values. `Op::phased` and `Op::threaded` lead into it, `Op::at_phase` leads out,
// and its body is all that lies between. Loops do not nest.
namespace patchfuse {

inline bool enters_a_loop(Op op) { return op == Op::phased || op == Op::threaded; }

/// Those of some values that change from phase to phase. Both lists are in rising order.
inline std::vector<ValueId> inside_a_loop(const Program& program, const std::vector<ValueId>& values) {
  std::vector<ValueId> inside;
  const auto is_inside = [&inside](ValueId id) { return std::ranges::binary_search(inside, id); };
  for (const ValueId id : values) {
    const Value& value = program[id];
    if (enters_a_loop(value.op) || (value.op != Op::at_phase && std::ranges::any_of(value.operands(), is_inside)))
      inside.push_back(id);
  }
  return inside;
}

}  // namespace patchfuse
