#include "jit/loop/values.hpp"

#include <algorithm>

#include "engine/image.hpp"
#include "jit/loop/lines.hpp"

namespace patchfuse {
namespace {

Address in_buffer(Trip& trip, Memory memory, std::uint32_t channel) {
  return {{memory, channel}, trip.code.named(trip.code.argument(Argument::start) + trip.span.elapsed, "at")};
}

/// The caller's buffers have no room to spare, so a vector's last lanes may have to stay out of them.
std::optional<Item> buffer_lanes(const Trip& trip) {
  return trip.span.shape == Type::vector ? std::optional(trip.span.frames) : std::nullopt;
}

/// `runtime::Transport` sets a ramp, and says what it holds. A run is longer than its curve only while the knob rests.
Item ramp(Trip& trip, std::uint32_t knob) {
  Builder& code = trip.code;
  const Address curve =
      code.at(Memory::singles, static_cast<double>(trip.storage.knob(knob) * Storage::floats_in_a_ramp));
  const Item target = code.load(Type::single, curve + control_grid);
  const Item start = code.load(Type::single, curve + (control_grid + 1));
  const Item scale = code.load(Type::single, curve + (control_grid + 2));
  const Item end = code.load(Type::single, curve + (control_grid + 3));
  const Item heights = code.load(Type::vector, curve + code.low_bits(trip.span.elapsed, code.index(control_grid)));
  const Item gliding = multiply_add(heights, scale, start);
  const Item frames_left = end - code.convert(trip.span.elapsed, Type::single);
  return code.named(if_less(trip.lane_numbers(), frames_left, gliding, target), trip.program.knobs[knob].name);
}

/// The side-chain's channels follow the inputs. They start with each run, so one short silence can stand in for them.
Address in_sidechain(const Trip& trip, std::uint32_t channel) {
  return {{Memory::input, static_cast<std::uint32_t>(trip.program.roots.outputs.size()) + channel}, trip.span.elapsed};
}

/// A whole run of an insert's frames lies in scratch memory.
Address in_insert(Trip& trip, std::uint32_t insert, std::uint32_t output) {
  return trip.scratch(trip.storage.inserts.at(insert) + std::size_t{output} * insert_stride);
}

/// The order of the frames does not matter, and a NaN is passed over.
void keep_largest(Trip& trip, const Value& probe) {
  Builder& code = trip.code;
  const Address place = code.at(Memory::scratch, static_cast<double>(trip.storage.probes[probe.index]));
  Item largest = code.load(Type::vector, place);
  const Layout layout = trip.has(probe.args[0], Layout::dealt) ? Layout::dealt : Layout::time;
  for (const Item part : code.parts(trip.frames_of(probe.args[0], layout))) largest = larger(part, largest);
  code.store(place, largest, buffer_lanes(trip));
}

/// The one that needs fewer operands reordered. Users who want it dealt would otherwise reorder the result.
Layout cheaper_layout(const Trip& trip, const Value& value, Layout wanted) {
  const auto reorderings = [&](Layout layout) {
    return std::ranges::count_if(value.operands(), [&](ValueId operand) { return !trip.has(operand, layout); });
  };
  if (wanted == Layout::dealt)
    return reorderings(Layout::dealt) <= reorderings(Layout::time) + 1 ? wanted : Layout::time;
  return reorderings(Layout::time) > 0 && reorderings(Layout::dealt) <= reorderings(Layout::time) ? Layout::dealt
                                                                                                  : Layout::time;
}

}  // namespace

void compute(Trip& trip, ValueId id, Layout wanted) {
  const Value& value = trip.program[id];
  Builder& code = trip.code;
  code.origin = value.origin;
  if (value.op == Op::input || value.op == Op::sidechain) {
    const Address from =
        value.op == Op::input ? in_buffer(trip, Memory::input, value.index) : in_sidechain(trip, value.index);
    return trip.define(id, Layout::time, code.load(trip.span.shape, from, buffer_lanes(trip)));
  }
  if (value.op == Op::ramp) return trip.define(id, Layout::time, ramp(trip, value.index));
  if (value.op == Op::tap)
    return trip.define(id, layout_of(trip.storage.lines.at(value.line())), read_tap(trip, value));
  if (value.op == Op::fir) return trip.define(id, Layout::dealt, run_fir(trip, value));
  if (value.op == Op::probe) return keep_largest(trip, value);
  if (value.op == Op::insert)
    return trip.store(in_insert(trip, value.index, 0), trip.frames_of(value.args[0], Layout::time));
  if (value.op == Op::returned)
    return trip.define(id, Layout::time, trip.load(in_insert(trip, trip.program[value.args[0]].index, value.index)));
  // A pass has found that it is the same at every phase.
  if (value.op == Op::at_phase) return trip.define(id, wanted, trip.frames_of(value.args[0], wanted));
  if (value.op == Op::lookup) {  // A frame at a time, as the scheduler sees to.
    return trip.define(
        id, Layout::time,
        trip.storage.look_up(code, trip.program.tables[value.table], trip.get(value.args[0], Layout::time)));
  }
  const Layout layout = cheaper_layout(trip, value, wanted);
  Items operands;
  for (const ValueId operand : value.operands()) operands.push_back(trip.get(operand, layout));
  trip.define(id, layout, code.apply(value.op, operands));
}

void write_output(Trip& trip, std::uint32_t channel, Item frames) {
  trip.code.store(in_buffer(trip, Memory::output, channel), frames, buffer_lanes(trip));
}

}  // namespace patchfuse
