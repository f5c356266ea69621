#pragma once

#include <set>
#include <variant>

#include "jit/passes/bounds.hpp"
#include "jit/passes/passes.hpp"

namespace patchfuse {

/// Something that each frame must do: work out an audio-rate value, or write a line.
using Task = std::variant<ValueId, LineId>;
using Tasks = std::vector<Task>;

std::vector<ValueId> values_among(const Tasks& tasks);

/// Tasks that all wait on each other from frame to frame, or one task by itself.
struct Group {
  Tasks tasks;  ///< In rising order.
  bool cyclic = false;

  [[nodiscard]] bool contains(Task task) const;
};

/// Sorts `tasks` into groups, each after those that it needs. Needs that are not among them do not count.
std::vector<Group> in_groups(const Tasks& tasks, const std::function<Tasks(Task)>& needs_of);

/// What waits on what in a draft that has been through its passes.
class Flow {
 public:
  explicit Flow(const Draft& finished);

  /// A state needs its next value, and a tap the write of its line, though both take them from an earlier frame. A
  /// call needs its own results, so that they are one cycle. So does a loop over the phases.
  [[nodiscard]] Tasks needs(Task task) const;
  [[nodiscard]] const Tasks& users(Task task) const;
  [[nodiscard]] ValueId next_of(ValueId state) const { return draft.roots.next[program[state].state()]; }
  [[nodiscard]] const std::vector<ValueId>& call_results(ValueId call) const { return results_.at(call); }
  [[nodiscard]] std::vector<ValueId> states_in(const Group& group) const;
  /// Its values that an output, or a task outside it, needs.
  [[nodiscard]] std::vector<ValueId> results_of(const Group& group) const;
  /// What its tasks need from outside it.
  [[nodiscard]] Tasks inputs_of(const Group& group) const;
  [[nodiscard]] std::uint32_t origin_of(Task task) const;

  const Draft& draft;
  Program& program;
  Bounds bounds;
  Tasks tasks;               ///< All that there are, in rising order.
  std::set<Task> in_cycles;  ///< Those that the scheduler has found to be in one.

 private:
  std::map<Task, Tasks> users_;
  std::map<ValueId, std::vector<ValueId>> results_;  ///< Of each call.
  std::map<std::uint32_t, std::vector<ValueId>> loop_results_;
};

}  // namespace patchfuse
