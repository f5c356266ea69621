// s′ = f(s, x), for any f: a frame at a time, in `double`, with the states in registers.
#include "jit/recursions/frame_loop.hpp"

#include <algorithm>

#include "core/ir/routine.hpp"
#include "core/text/text.hpp"
#include "jit/loop/call.hpp"
#include "jit/loop/lines.hpp"
#include "jit/loop/values.hpp"

namespace patchfuse {
namespace {

/// States, taps of feedback, and what a call needs of its own results come from an earlier frame.
Tasks needs_within_a_frame(const Flow& flow, Task task) {
  if (const ValueId* id = std::get_if<ValueId>(&task)) {
    const Value& value = flow.program[*id];
    if (value.op == Op::state || (value.op == Op::tap && flow.program.lines[value.line()].feedback_delay)) return {};
  }
  Tasks needs = flow.needs(task);
  if (const ValueId* id = std::get_if<ValueId>(&task); id != nullptr && flow.program[*id].op == Op::call) {
    for (const ValueId result : flow.call_results(*id)) std::erase(needs, Task(result));
  }
  return needs;
}

/// By the length of the chain that leads to each, so that chains which do not need each other take turns. A CPU looks
/// only so far ahead.
Tasks interleaved(const Flow& flow, const Group& group) {
  const auto needs_of = [&flow](Task task) { return needs_within_a_frame(flow, task); };
  std::map<Task, int> depths;
  for (const Group& single : in_groups(group.tasks, needs_of)) {
    int depth = 0;
    for (const Task need : needs_of(single.tasks.front())) {
      if (group.contains(need)) depth = std::max(depth, depths.at(need) + 1);
    }
    depths[single.tasks.front()] = depth;
  }
  Tasks order = group.tasks;
  std::ranges::stable_sort(order, {}, [&depths](Task task) { return depths.at(task); });
  return order;
}

}  // namespace

void run_task(Trip& trip, const Flow& flow, Task task, Layout wanted) {
  trip.code.origin = flow.origin_of(task);
  if (const LineId* line = std::get_if<LineId>(&task)) {
    return write_line(trip, *line, *flow.draft.roots.sources[*line]);
  }
  const ValueId id = std::get<ValueId>(task);
  if (flow.program[id].op == Op::call) {
    flow.program.current_origin = trip.code.origin;
    const Items phases = run_call(trip, flow.program, id);
    for (const ValueId result : flow.call_results(id))
      trip.define(result, Layout::time, phases[flow.program[result].index]);
  } else if (flow.program[id].op != Op::result) {
    compute(trip, id, wanted);
  }
}

std::map<ValueId, std::size_t> places_for(Trip& trip, const std::vector<ValueId>& results) {
  std::map<ValueId, std::size_t> places;
  for (const ValueId id : results) places[id] = trip.storage.new_scratch();
  return places;
}

void take_back(Trip& trip, const std::map<ValueId, std::size_t>& places) {
  for (const auto& [id, place] : places) {
    trip.code.origin = trip.program[id].origin;
    trip.define(id, Layout::time, trip.load(trip.code.at(Memory::scratch, static_cast<double>(place))));
  }
}

FrameLoop::FrameLoop(const Flow& flow, const Group& group, std::optional<Habit> habit)
    : flow_(flow),
      habit_(habit),
      inputs_(values_among(flow.inputs_of(group))),
      states_(flow.states_in(group)),
      body_(interleaved(flow, group)) {
  for (const ValueId state : states_) std::erase(body_, Task(state));
}

/// The next frame then need not wait for the comparison.
void FrameLoop::branch(Trip& frame) const {
  Builder& code = frame.code;
  Items operands;
  for (const ValueId id : frame.program[habit_->choice].operands()) operands.push_back(frame.get(id, Layout::time));
  const bool less = habit_->usually_less;
  const Item turns = if_less(operands[0], operands[1], code.index(less ? 0 : 1), code.index(less ? 1 : 0));
  frame.define(habit_->choice, Layout::time, code.rarely(turns, operands[less ? 3 : 2], operands[less ? 2 : 3]));
}

void FrameLoop::run(Trip& trip, Item frames, const std::map<ValueId, std::size_t>& places) const {
  Builder& code = trip.code;
  std::map<ValueId, Trip::Kept> inputs;
  for (const ValueId input : inputs_) inputs[input] = trip.spill(input);
  Items stored;
  for (const ValueId state : states_) stored.push_back(code.load(Type::exact, trip.state(state)));

  const Builder::Loop loop = code.open_loop("frame", code.index(0), frames, code.index(1), stored);
  Trip frame = trip.inner(Type::exact, code.index(1), loop.count);
  for (const auto& [input, kept] : inputs) frame.borrow(input, kept);
  for (std::size_t i = 0; i < states_.size(); ++i) {
    const std::string& node = trip.program.origins[trip.program[states_[i]].origin];
    frame.define(states_[i], Layout::time, code.named(loop.variables[i], node + "_state"));
  }
  for (const Task task : body_) {
    if (habit_ && task == Task(habit_->choice)) {
      branch(frame);
    } else {
      run_task(frame, flow_, task, Layout::time);
    }
  }
  for (const auto& [result, place] : places) frame.store(frame.scratch(place), frame.get(result, Layout::time));
  Items next;
  for (const ValueId state : states_) next.push_back(frame.get(flow_.next_of(state), Layout::time));
  code.close_loop(next);

  for (std::size_t i = 0; i < states_.size(); ++i) code.store(trip.state(states_[i]), loop.variables[i]);
}

Recursion as_frame_loop(const Flow& flow, const Group& group) {
  std::string method = concat("frame loop of ", group.tasks.size(), " operations");
  for (const ValueId id : values_among(group.tasks)) {
    if (flow.program[id].op != Op::call) continue;
    const Stages stages(*flow.program.calls[flow.program[id].index].routine);
    method += concat(", with a routine of ", stages.before.size() + stages.after.size(), " and ", stages.turn.size(),
                     " more each turn");
  }
  return {method, flow.inputs_of(group), values_among(group.tasks), Layout::time,
          [&flow, group](Trip& trip, const std::vector<ValueId>& wanted) {
            const std::map<ValueId, std::size_t> places = places_for(trip, wanted);
            FrameLoop(flow, group).run(trip, trip.span.frames, places);
            take_back(trip, places);
          }};
}

}  // namespace patchfuse
