// s′ = s + step, until s reaches a limit, as an oscillator's phase does.
//
// In a trip that stays short of the limit, frame j is simply start + j·step. Any other trip runs in a frame loop.
#include "jit/recursions/algebra.hpp"
#include "jit/recursions/form.hpp"
#include "jit/recursions/frame_loop.hpp"

namespace patchfuse {
namespace {

/// s' = s + step while slope·s + height is above 0.
struct Counter {
  ValueId state;
  ValueId step;
  ValueId slope;
  ValueId height;
};

/// The start is split into a float and what that leaves, so that each frame is rounded only once.
Item straight_line(Trip& trip, Item start, Item step) {
  Builder& code = trip.code;
  const Item high = code.convert(start, Type::single);
  const Item low = code.convert(start - code.convert(high, Type::exact), Type::single);
  Items parts;
  for (int part = 0; part < trip.parts(); ++part) {
    const Item first_frame = code.convert(code.lanes() * code.index(part), Type::single);
    parts.push_back(multiply_add(trip.lane_numbers() + first_frame, step, low) + high);
  }
  return code.join(parts);
}

void run_counter(Trip& trip, const Counter& counter, const FrameLoop& serial) {
  Builder& code = trip.code;
  const Item start = code.named(code.load(Type::exact, trip.state(counter.state)), "stored");
  const Item step = trip.control(counter.step, Type::exact);
  const auto room_at = [&](Item state) {
    const Item slope = trip.control(counter.slope, Type::exact);
    return multiply_add(slope, state, trip.control(counter.height, Type::exact));
  };
  // A step to spare at each end is a margin for rounding.
  const Item room_before = room_at(start - step);
  const Item room_after = room_at(multiply_add(code.convert(trip.span.frames, Type::exact), step, start));
  const Item none = code.index(0);
  const Item zero = code.number(Type::exact, 0);
  const Item straight = code.named(if_less(zero, smaller(room_before, room_after), trip.span.frames, none), "straight");

  const std::map<ValueId, std::size_t> places = places_for(trip, {counter.state});
  const Item line = straight_line(trip, start, trip.control(counter.step, Type::single));
  trip.store(code.at(Memory::scratch, static_cast<double>(places.at(counter.state))), line);
  // The state still takes each step by itself. Its rounding decides the frame at which it meets the limit, and that
  // must not depend on how the frames were cut into trips. Nothing in this trip waits for it.
  const Builder::Loop loop = code.open_loop("frame", none, straight, code.index(trip.parts()), {start});
  Item state = loop.variables.front();
  for (int part = 0; part < trip.parts(); ++part) state = state + step;
  code.close_loop({state});
  code.store(trip.state(counter.state), loop.variables.front());

  serial.run(trip, trip.span.frames - straight, places);
  take_back(trip, places);
}

}  // namespace

std::optional<Recursion> as_counter(Flow& flow, const Group& cycle, const Group& /*region*/) {
  Program& program = flow.program;
  const std::optional<TwoWays> two = read_two_ways(flow, cycle);
  if (!two || !flow.inputs_of(cycle).empty() || flow.results_of(cycle) != std::vector{two->state}) return std::nullopt;
  const auto only_steps = [&](const LinearForm& form) {
    return are_equal(program, form.of_state(two->state).whole(), 1);
  };
  // If both ways do, as with s + step and s + step − period, the simpler is the usual one.
  const bool above = only_steps(two->above) && (!only_steps(two->otherwise) ||
                                                program.id(two->above.constant) < program.id(two->otherwise.constant));
  const LinearForm& usual = above ? two->above : two->otherwise;
  if (!only_steps(usual)) return std::nullopt;
  const double side = above ? 1 : -1;
  const Counter counter{two->state, program.id(usual.constant),
                        program.id(side * two->gap.of_state(two->state).whole()), program.id(side * two->gap.constant)};
  std::optional<FrameLoop::Habit> habit;
  if (program[two->choice].op == Op::if_less) habit = {two->choice, above};
  return Recursion{"counter",
                   {},
                   {counter.state},
                   Layout::time,
                   [&flow, cycle, counter, habit](Trip& trip, const std::vector<ValueId>&) {
                     run_counter(trip, counter, FrameLoop(flow, cycle, habit));
                   }};
}

}  // namespace patchfuse
