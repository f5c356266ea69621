// y[n] = f(x[n], y[n − d]), where the delay d is 8 frames or more. No frame needs any of the d − 1 before it, so a turn
// takes that many at once, up to a vector.
#include "core/text/text.hpp"
#include "jit/plan/schedule.hpp"
#include "jit/recursions/frame_loop.hpp"

namespace patchfuse {

Recursion as_vector_loop(Flow& flow, const Storage& storage, const Group& group) {
  const Schedule usual = schedule(flow, storage, group, flow.results_of(group), shortest_vector_turn);
  // Any of its values may turn out to be wanted, and some of those need inputs that its recursions go round.
  Tasks needs = flow.inputs_of(group);
  needs.insert(needs.end(), usual.needs.begin(), usual.needs.end());
  Names methods;
  for (const Step& step : usual.steps) {
    if (step.recursion) methods.push_back(concat(nodes_of(flow, step), ": ", step.recursion->method));
  }
  const auto generate = [&flow, group](Trip& trip, const std::vector<ValueId>& wanted) {
    const Schedule inner = schedule(flow, trip.storage, group, wanted, shortest_vector_turn);
    Builder& code = trip.code;
    Item stride = code.lanes();
    for (const LineId line : inner.open_lines)
      stride = smaller(stride, trip.control(*trip.program.lines[line].feedback_delay, Type::index));
    std::map<ValueId, Trip::Kept> inputs;
    for (const ValueId input : values_among(inner.needs)) inputs[input] = trip.spill(input);
    const std::map<ValueId, std::size_t> places = places_for(trip, wanted);

    // Lanes past a turn's last frame hold nothing of use, and the next turn writes over them.
    const Item done = code.open_loop("done", code.index(0), trip.span.frames, stride).count;
    const bool turns_are_whole = trip.span.shape == Type::quad && stride.id == code.lanes().id;
    Trip turn = trip.inner(Type::vector, turns_are_whole ? stride : smaller(stride, trip.span.frames - done), done);
    for (const auto& [input, kept] : inputs) turn.borrow(input, kept);
    for (const Step& step : inner.steps) run_step(turn, flow, step);
    for (const auto& [result, place] : places) turn.store(turn.scratch(place), turn.get(result, Layout::time));
    code.close_loop();
    take_back(trip, places);
  };
  return {concat("short feedback, a vector at a time", methods.empty() ? "" : concat(" (", join(methods, "; "), ")")),
          needs, values_among(group.tasks), Layout::time, generate};
}

}  // namespace patchfuse
