#pragma once

#include "core/ir/analysis.hpp"

namespace patchfuse {

/// What endless silence leaves in a program, with its oscillators off: one number in each line and state. Each is a
/// value of the same program, which follows from the knobs and from the recursions that must be solved for.
struct Rest {
  /// A state or line that feeds itself.
  struct Cell {
    ValueId held;   ///< An `Op::variable`.
    ValueId next;   ///< What a frame leaves in it.
    ValueId delay;  ///< The frames that its feedback takes, or 0 if it is no wire's feedback.
  };

  /// First `before` is worked out. Then the cells are solved for held = next, where `frame` leads from one to the
  /// other.
  struct Step {
    std::vector<ValueId> before;
    std::vector<Cell> cells{};
    std::vector<ValueId> frame{};
  };

  /// The last has no cells. After it, all the values below are known.
  std::vector<Step> steps{};
  /// These leave out all that is 0 whatever the knobs are.
  std::map<StateId, ValueId> states{};
  std::map<LineId, ValueId> lines{};
  /// The values that put an insert or a routine at rest as they are worked out.
  std::vector<ValueId> settlers{};

  [[nodiscard]] bool is_zero() const { return states.empty() && lines.empty() && settlers.empty(); }
  [[nodiscard]] bool has_cells() const { return steps.size() > 1; }
};

Rest plan_rest(Program& program, const Live& live);

/// A smaller level is only rounding, and a larger one has blown up. A memory takes 0 for either.
inline constexpr double least_at_rest = 1e-12;
inline constexpr double most_at_rest = 1e30;
Signal worth_keeping(Signal level);

}  // namespace patchfuse
