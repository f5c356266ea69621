// for each phase p:  results[p] = body(inputs[p])
//
// No phase needs another, so this is no recursion. It counts as one because its values must be scheduled as a whole.
// Its inputs and results pass through scratch memory, a trip for each phase.
#include "core/ir/phase_loop.hpp"

#include "core/text/text.hpp"
#include "jit/loop/values.hpp"
#include "jit/recursions/recursions.hpp"

namespace patchfuse {
namespace {

void run_phases(Trip& trip, const std::vector<ValueId>& members, const std::vector<ValueId>& inputs, std::size_t phases,
                const std::vector<ValueId>& wanted) {
  const Program& program = trip.program;
  Builder& code = trip.code;
  const auto new_column = [&](std::size_t rows) {
    return code.at(Memory::scratch,
                   static_cast<double>(trip.storage.new_scratch(static_cast<int>(rows) * longest_trip)));
  };
  const Item size = code.lanes() * code.index(trip.parts());
  const auto row = [&](Address column, double phase) { return column + size * code.index(phase); };

  std::map<ValueId, Address> columns;
  std::set<ValueId> read_as_they_are;
  for (const ValueId id : members) {
    if (program[id].op == Op::phased) {
      const Address column = columns[id] = new_column(phases);
      double phase = 0;
      for (const ValueId item : program.items(program[id].args[0]))
        trip.store(row(column, phase++), trip.frames_of(item, Layout::dealt));
    } else if (program[id].op != Op::at_phase) {
      read_as_they_are.insert(program[id].operands().begin(), program[id].operands().end());
    }
  }
  std::map<ValueId, Address> alike;
  for (const ValueId id : inputs) {
    if (read_as_they_are.contains(id)) trip.store(alike[id] = new_column(1), trip.get(id, Layout::dealt));
  }
  std::map<ValueId, Address> results;
  for (const ValueId id : wanted) {
    if (!results.contains(program[id].args[0])) results[program[id].args[0]] = new_column(phases);
  }

  const Item at = code.open_loop("phase", code.index(0), size * code.index(static_cast<double>(phases)), size).count;
  Trip turn(program, trip.storage, code, trip.span);
  for (const auto& [id, column] : alike) turn.define(id, Layout::dealt, turn.load(column));
  for (const ValueId id : members) {
    if (program[id].op == Op::phased) {
      turn.define(id, Layout::dealt, turn.load(columns.at(id) + at));
    } else if (program[id].op != Op::at_phase) {
      compute(turn, id, Layout::dealt);
    }
  }
  for (const auto& [id, column] : results) turn.store(column + at, turn.get(id, Layout::dealt));
  code.close_loop();
  for (const ValueId id : wanted)
    trip.define(id, Layout::dealt, trip.load(row(results.at(program[id].args[0]), program[id].number)));
}

}  // namespace

std::optional<Recursion> as_phase_loop(Flow& flow, const Group& cycle, const Group& /*region*/) {
  const std::vector<ValueId> members = values_among(cycle.tasks);
  std::vector<ValueId> results = members;
  std::erase_if(results, [&flow](ValueId id) { return flow.program[id].op != Op::at_phase; });
  if (results.empty()) return std::nullopt;
  const std::size_t phases = flow.program.loop_phases[flow.program[results.front()].index];
  const Tasks inputs = flow.inputs_of(cycle);
  return Recursion{concat("loop over ", phases, " phases of ", members.size() - results.size(), " operations"), inputs,
                   results, Layout::dealt, [members, inputs, phases](Trip& trip, const std::vector<ValueId>& wanted) {
                     run_phases(trip, members, values_among(inputs), phases, wanted);
                   }};
}

}  // namespace patchfuse
