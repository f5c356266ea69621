#include "core/ir/routine.hpp"

#include <algorithm>

#include "core/ir/analysis.hpp"

namespace patchfuse {

Signal Routine::new_variable(Signal first) {
  variables.push_back({program.id(first), program.id(first)});
  return program.source(Op::variable, static_cast<std::uint32_t>(variables.size() - 1));
}

void Routine::set_next(Signal variable, Signal next) {
  const std::uint32_t index = program[program.id(variable)].index;
  variables[index].next = program.id(next);
}

Stages::Stages(const Routine& routine) {
  const Program& program = routine.program;
  std::vector<ValueId> nexts;
  std::vector<ValueId> for_the_loop{routine.excess};
  for (const Routine::Variable& variable : routine.variables) {
    nexts.push_back(variable.next);
    for_the_loop.insert(for_the_loop.end(), {variable.first, variable.next});
  }
  IdVector<ValueId, bool> placed(program.size());
  for (const ValueId id : with_operands(program, for_the_loop)) {
    placed[id] = program[id].op != Op::variable &&
                 std::ranges::all_of(program[id].operands(), [&](ValueId operand) -> bool { return placed[operand]; });
    if (placed[id]) before.push_back(id);
  }
  const auto still_needed_by = [&](const std::vector<ValueId>& wanted) {
    std::vector<ValueId> needed = with_operands(program, wanted);
    std::erase_if(needed, [&placed](ValueId id) -> bool { return placed[id]; });
    return needed;
  };
  turn = still_needed_by({routine.excess});
  for (const ValueId id : turn) placed[id] = true;
  again = still_needed_by(nexts);
  std::vector<ValueId> left_behind = program.roots.outputs;
  left_behind.insert(left_behind.end(), program.roots.next.begin(), program.roots.next.end());
  after = still_needed_by(left_behind);
}

RoutineInterpreter::RoutineInterpreter(const Routine& routine)
    : routine_(routine), stages_(routine), values_(routine.program.size()), variables_(routine.variables.size()) {}

void RoutineInterpreter::run(const std::vector<ValueId>& stage, std::span<const double> arguments,
                             std::span<const double> states) {
  for (const ValueId id : stage) {
    const Value& value = routine_.program[id];
    const auto& [a, b, c, d] = value.args;
    if (is_pure(value.op)) {
      values_[id] = evaluate(value.op, {values_[a], values_[b], values_[c], values_[d]});
    } else if (value.op == Op::lookup) {
      values_[id] = entry_for(values_[a], routine_.program.tables[value.table]);
    } else if (value.op == Op::constant) {
      values_[id] = value.number;
    } else {
      values_[id] = (value.op == Op::input ? arguments : value.op == Op::state ? states : variables_)[value.index];
    }
  }
}

bool RoutineInterpreter::step(std::span<const double> arguments, std::span<double> states) {
  run(stages_.before, arguments, states);
  for (std::size_t i = 0; i < variables_.size(); ++i) variables_[i] = values_[routine_.variables[i].first];
  run(stages_.turn, arguments, states);
  for (int turns = 1; turns < routine_.most_turns && values_[routine_.excess] > 0; ++turns) {
    run(stages_.again, arguments, states);
    for (std::size_t i = 0; i < variables_.size(); ++i) variables_[i] = values_[routine_.variables[i].next];
    run(stages_.turn, arguments, states);
  }
  run(stages_.after, arguments, states);
  std::ranges::transform(routine_.program.roots.next, states.begin(), [this](ValueId id) { return values_[id]; });
  return values_[routine_.excess] <= 0;
}

std::vector<Signal> add_call(Program& program, const std::shared_ptr<const Routine>& routine,
                             const std::vector<std::vector<Signal>>& arguments) {
  const std::uint32_t index = static_cast<std::uint32_t>(program.calls.size());
  program.calls.push_back({routine, arguments.size(), static_cast<StateId>(program.roots.next.size())});
  for (std::size_t state = 0; state < routine->program.roots.next.size(); ++state) program.new_state();
  std::vector<Signal> all;
  for (const std::vector<Signal>& phase : arguments) all.insert(all.end(), phase.begin(), phase.end());
  const Signal call = program.rebuilt({.op = Op::call, .index = index}, std::array{program.list(all)});
  std::vector<Signal> results(arguments.size());
  for (std::uint32_t phase = 0; phase < results.size(); ++phase)
    results[phase] = program.rebuilt({.op = Op::result, .index = phase}, {&call, 1});
  return results;
}

std::vector<std::vector<ValueId>> arguments_of(const Program& program, ValueId call) {
  const std::vector<ValueId> all = program.items(program[call].args[0]);
  std::vector<std::vector<ValueId>> phases(program.calls[program[call].index].phases);
  for (std::size_t i = 0; i < all.size(); ++i) phases[i * phases.size() / all.size()].push_back(all[i]);
  return phases;
}

}  // namespace patchfuse
