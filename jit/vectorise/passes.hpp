#pragma once

#include <functional>

#include "core/graph/components.hpp"
#include "jit/vectorise/kernel.hpp"

namespace patchfuse {

/// A linear recursion. In the roots, the `next` of each of its states is only the input part, less any B.
struct Recursion {
  std::vector<ValueId> states;
  ScanMatrix matrix;
  std::optional<ValueId> sole_input{};  ///< Set if it has readouts. It is the value from before they were made.
};

/// One kernel on its way through the passes. They change values, but never which states and lines there are.
struct Draft {
  Program& program;
  const Live& live;
  Roots roots;
  int parts;
  std::vector<Recursion> recursions{};
  std::map<ValueId, Follow> followers{};  ///< By their state.

  [[nodiscard]] Layout recursion_layout() const { return parts > 1 ? Layout::phases : Layout::time; }
  [[nodiscard]] std::vector<ValueId> root_values() const;
  /// What each audio value must wait for within a trip. Its cycles are the recursions.
  [[nodiscard]] Needs needs() const;
  [[nodiscard]] std::vector<Component> ordered_components() const;
};

/// Replaces each value by what `rule` makes of it and of its new operands. No answer keeps the operation.
using Replacements = IdVector<ValueId, ValueId>;
using Rule =
    std::function<std::optional<Signal>(ValueId id, std::span<const Signal> operands, const Replacements& earlier)>;
void rewrite(Draft& draft, const Rule& rule);

void glide_knobs(Draft& draft);
/// Multiplies neighbouring gains together, and divides by a knob's reciprocal, outside the loop.
void fold_gains(Draft& draft);
void find_linear_recursions(Draft& draft);
/// Turns exp, ln, pow and the trigonometric and hyperbolic functions into branch-free arithmetic.
void expand_to_polynomials(Draft& draft);
/// It names values, so it comes after the passes that replace them.
void find_followers(Draft& draft);
/// Adds the kernel's matrices and readouts to the plan.
Kernel schedule(const Draft& draft, Plan& plan);

}  // namespace patchfuse
