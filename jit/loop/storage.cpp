#include "jit/loop/storage.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "core/ir/routine.hpp"
#include "engine/image.hpp"

namespace patchfuse {
namespace {

/// A FIR works on dealt quads. So its own lines are dealt, and so are those that only delay what comes from one.
std::set<LineId> dealt_lines(const Program& program, const Live& live) {
  std::set<LineId> dealt;
  for (const ValueId id : live.values) {
    if (program[id].op != Op::fir) continue;
    for (const ValueId tap : program[id].operands()) dealt.insert(program[tap].line());
  }
  IdVector<ValueId, bool> is_dealt(program.size());
  for (const ValueId id : live.values) {
    const Value& value = program[id];
    is_dealt[id] = std::ranges::any_of(value.operands(), [&](ValueId operand) -> bool { return is_dealt[operand]; });
    if (value.op != Op::tap) continue;
    const bool feeds_back = program.lines[value.line()].feedback_delay.has_value();
    if (!feeds_back && is_dealt[*program.roots.sources[value.line()]]) dealt.insert(value.line());
    is_dealt[id] = dealt.contains(value.line());
  }
  return dealt;
}

/// The least power of two that holds the past that is read, and all that a sweep writes ahead of it. A
/// dealt line takes a whole quad even from a trip of one vector.
Signal ring_period(Signal reach) {
  return Program::apply(Op::power_of_two,
                        {Program::apply(Op::exponent, {reach + (longest_swept_run + longest_trip - 1)}) + 1});
}

}  // namespace

Storage::Storage(Program& program, const Live& live) {
  for (std::uint32_t index = 0; index < program.knobs.size(); ++index) {
    if (!program.exposed_knobs_only || program.knobs[index].exposed) knobs.push_back(index);
  }
  single_count = floats_in_a_ramp * knobs.size();
  for (const StateId state : live.states) states.emplace(state, states.size());
  for (const ValueId id : live.calls) {
    const Call& call = program.calls[program[id].index];
    for (std::uint32_t own = 0; own < call.routine->program.roots.next.size(); ++own)
      states.emplace(call.state(StateId{own}), states.size());
  }
  for (const ValueId id : live.inserts) {
    const int outputs = static_cast<int>(program.inserts[program[id].index].insert->outputs());
    inserts[program[id].index] = new_scratch(outputs * insert_stride);
  }
  while (probes.size() < program.probes.size()) probes.push_back(new_scratch(0));
  place_lines(program, live);
}

void Storage::place_lines(Program& program, const Live& live) {
  const std::map<LineId, ValueId> reaches = line_reaches(program, live);
  const std::set<LineId> dealt = dealt_lines(program, live);
  for (const LineId line : live.lines) {
    program.current_origin = program.lines[line].origin;
    const ValueId reach = reaches.at(line);
    lines[line] = {
        .reach = reach, .period = program.id(ring_period(program.signal(reach))), .dealt = dealt.contains(line)};
  }
  // Lines of a fixed length come first, so that an export knows their places too.
  Signal used = 0;
  for (const Rate rate : {Rate::constant, Rate::setup}) {
    for (auto& [line, placed] : lines) {
      if (program[placed.period].rate != rate) continue;
      program.current_origin = program.lines[line].origin;
      placed.offset = program.id(used);
      placed.floats = program.id(2 * program.signal(placed.period) + spare_in_a_line);
      used = used + program.signal(placed.floats);
    }
  }
  line_floats = program.id(used);
}

std::size_t Storage::single(ValueId control) {
  const auto [entry, added] = singles.try_emplace(control, single_count);
  if (added) ++single_count;
  return entry->second;
}

std::size_t Storage::exact(ValueId control) {
  const auto [entry, added] = exacts.try_emplace(control, exact_count);
  if (added) ++exact_count;
  return entry->second;
}

std::size_t Storage::knob(std::uint32_t index) const { return std::ranges::lower_bound(knobs, index) - knobs.begin(); }

std::size_t Storage::filled(const TableDesign& design, const std::vector<ValueId>& arguments) {
  // A table may start with whole vectors, which should not straddle cache lines.
  const std::size_t aligned = (single_count + most_lanes - 1) / most_lanes * most_lanes;
  const auto [entry, added] = known_filled_.try_emplace({design.name, arguments}, aligned);
  if (added) {
    filled_tables.push_back({design, arguments, aligned});
    single_count = aligned + design.size;
  }
  return entry->second;
}

Array Storage::constant(ConstantTable table) {
  const auto [entry, added] = known_constants_.try_emplace(table, static_cast<std::uint32_t>(constants.size()));
  if (added) constants.push_back(std::move(table));
  return {Memory::table, entry->second};
}

std::size_t Storage::new_scratch(int frames) {
  return std::exchange(scratch_floats, scratch_floats + frames + most_lanes);
}

Item Storage::look_up(Builder& code, const std::vector<double>& entries, Item x) {
  const Item entry = code.named(code.low_bits(code.piece(x), code.index(static_cast<double>(entries.size()))), "entry");
  return code.load(Type::exact, {constant({Type::exact, entries}), entry});
}

}  // namespace patchfuse
