#include "jit/passes/passes.hpp"

namespace patchfuse {

std::vector<ValueId> Draft::root_values() const {
  std::vector<ValueId> values = roots.outputs;
  values.insert(values.end(), roots.probes.begin(), roots.probes.end());
  for (const LineId line : live.lines) values.push_back(*roots.sources[line]);
  for (const StateId state : live.states) values.push_back(roots.next[state]);
  return values;
}

void rewrite(Draft& draft, const Rule& rule) {
  Program& program = draft.program;
  IdVector<ValueId, ValueId> replacement(program.size());
  std::vector<Signal> operands;
  for (const ValueId id : with_operands(program, draft.root_values())) {
    const Value value = program[id];
    program.current_origin = value.origin;
    operands.clear();
    for (const ValueId operand : value.operands()) operands.push_back(program.signal(replacement[operand]));
    const std::optional<Signal> result = rule(id, operands);
    replacement[id] = program.id(result ? *result : program.rebuilt(value, operands));
  }
  for (ValueId& output : draft.roots.outputs) output = replacement[output];
  for (const StateId state : draft.live.states) draft.roots.next[state] = replacement[draft.roots.next[state]];
  for (const LineId line : draft.live.lines) draft.roots.sources[line] = replacement[*draft.roots.sources[line]];
  for (ValueId& probe : draft.roots.probes) probe = replacement[probe];
}

void glide_knobs(Draft& draft) {
  Program& program = draft.program;
  rewrite(draft, [&program](ValueId id, std::span<const Signal>) -> std::optional<Signal> {
    if (program[id].op != Op::knob) return std::nullopt;
    return program.source(Op::ramp, program[id].index);
  });
}

}  // namespace patchfuse
