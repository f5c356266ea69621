#pragma once

#include "core/ir/program.hpp"

namespace patchfuse {

/// A step with a loop in it, as Newton's method has. A program calls it, and no pass looks inside. It always works in
/// `double`, and its code stands once however many phases there are.
///
/// A step sets each variable to its `first` value, and takes a turn. While `excess` is above 0, and turns are left, the
/// variables take their `next` values and it takes another. The results and the next states are the last turn's.
struct Routine {
  struct Variable {
    ValueId first;  ///< It depends on no variable.
    ValueId next;
  };

  /// `Op::input` k is argument k, and `roots.outputs` are the results, of which a call gives the first.
  Program program;
  std::vector<Variable> variables;
  ValueId excess{};
  int most_turns = 1;
  /// The state that counts the steps that did not converge.
  std::optional<StateId> misses;
  /// It takes the same arguments and has no states. Its results are what this one would settle to if they never
  /// changed: its first result, and then each state, in the order in which the states were made.
  std::shared_ptr<const Routine> rest;

  Signal new_variable(Signal first);
  void set_next(Signal variable, Signal next);
};

/// A routine's values, by when they are worked out. Each list is in rising order.
struct Stages {
  explicit Stages(const Routine& routine);

  std::vector<ValueId> before;  ///< What the loop needs and does not change.
  std::vector<ValueId> turn;    ///< The rest of what `excess` needs.
  std::vector<ValueId> again;   ///< What else another turn needs.
  std::vector<ValueId> after;   ///< What else the results and states need.
};

/// Runs a routine with the exact meaning of each operation. A step allocates nothing.
class RoutineInterpreter {
 public:
  explicit RoutineInterpreter(const Routine& routine);

  /// False if it did not converge.
  bool step(std::span<const double> arguments, std::span<double> states);
  [[nodiscard]] double result(std::size_t index) const { return values_[routine_.program.roots.outputs[index]]; }

 private:
  void run(const std::vector<ValueId>& stage, std::span<const double> arguments, std::span<const double> states);

  const Routine& routine_;
  Stages stages_;
  IdVector<ValueId, double> values_;
  std::vector<double> variables_;
};

/// Calls a routine once for each phase, with that phase's arguments, and gives the results.
std::vector<Signal> add_call(Program& program, const std::shared_ptr<const Routine>& routine,
                             const std::vector<std::vector<Signal>>& arguments);

/// Of an `Op::call`, phase by phase.
std::vector<std::vector<ValueId>> arguments_of(const Program& program, ValueId call);

}  // namespace patchfuse
