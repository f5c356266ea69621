#pragma once

#include <functional>

#include "core/ir/analysis.hpp"

// The passes over the signal IR. They replace values, but never change which states and lines there are.
namespace patchfuse {

/// One kernel's view of the program, on its way through the passes.
struct Draft {
  Program& program;
  const Live& live;
  Roots roots;

  /// The outputs, the probes, and all that a frame leaves behind.
  [[nodiscard]] std::vector<ValueId> root_values() const;
};

/// Replaces each value by what `rule` makes of it and of its new operands. No answer keeps the operation.
using Rule = std::function<std::optional<Signal>(ValueId id, std::span<const Signal> operands)>;
void rewrite(Draft& draft, const Rule& rule);

/// Leaves no `knob`: each becomes a `ramp`, and so all that depends on it is at audio rate.
void glide_knobs(Draft& draft);

/// Assumes nothing. Leaves each audio-rate sum and product with its slower operand first, and its older one if they are
/// equally fast. Any gain, whether it was written as a product, a quotient or a negation, is then gain·x, where x has
/// no gain of its own.
void canonicalise(Draft& draft);

/// gain·x in that form, for a gain below audio rate. Neighbouring gains are multiplied together outside the loop.
Signal with_gain(Program& program, Signal gain, Signal x);

/// Leaves no library function at audio rate, and drops each guard that the values' bounds rule out.
void expand_to_polynomials(Draft& draft);

/// A pure operation with no library function, for code that runs in `double`. It is as precise as a float, over a
/// double's range, and its chains are short. `ln` and `pow` are for positive numbers only.
Signal in_primitives(Op op, std::span<const Signal> x);

}  // namespace patchfuse
