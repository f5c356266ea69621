// Finds each state that moves as s + select(x > s, rise, fall)·(x − s), which is how a level follower does.
#include "jit/vectorise/bounds.hpp"
#include "jit/vectorise/passes.hpp"

namespace patchfuse {
namespace {

/// The `select` of a state that moves so.
std::optional<Value> choice_of_share(const Program& program, ValueId state, ValueId next) {
  const Value& sum = program[next];
  if (sum.op != Op::add || sum.args[0] != state || program[sum.args[1]].op != Op::multiply) return std::nullopt;
  const Value& choice = program[program[sum.args[1]].args[0]];
  const Value& gap = program[program[sum.args[1]].args[1]];
  const bool matches = choice.op == Op::if_less && gap.op == Op::subtract && choice.args[0] == state &&
                       gap.args[1] == state && choice.args[1] == gap.args[0] && gap.args[0] != state;
  return matches ? std::optional(choice) : std::nullopt;
}

Follow describe(Draft& draft, ValueId state, const Value& choice) {
  Program& program = draft.program;
  program.current_origin = choice.origin;
  const Signal rise = program.signal(choice.args[2]);
  const Signal fall = program.signal(choice.args[3]);
  // The quicker motion ends nearer to the input, so it is the higher one on the way up and the lower on the way down.
  const Signal sign = select(rise < fall, -1, 1);
  Follow follow{.state = state,
                .input = choice.args[1],
                .result = draft.roots.next[program[state].state()],
                .layout = draft.recursion_layout(),
                .sign = program.id(sign),
                .rise = {program.id(1 - rise), program.id(sign * rise)},
                .fall = {program.id(1 - fall), program.id(sign * fall)}};
  for (int rises = 0; rises <= draft.parts; ++rises)
    follow.slopes.push_back(program.id(pow(1 - rise, rises) * pow(1 - fall, draft.parts - rises)));
  return follow;
}

}  // namespace

void find_followers(Draft& draft) {
  Program& program = draft.program;
  std::optional<IdVector<ValueId, Interval>> bounds;
  // Past 1 a motion overshoots, and a higher level no longer stays higher.
  const auto is_share = [&](ValueId id) {
    if (!bounds) bounds = find_bounds(program);
    return program[id].rate != Rate::audio && (*bounds)[id].high <= 1;
  };
  for (const StateId each : draft.live.states) {
    const ValueId state = program.id(program.source(Op::state, index_of(each)));
    const std::optional<Value> choice = choice_of_share(program, state, draft.roots.next[each]);
    if (choice && is_share(choice->args[2]) && is_share(choice->args[3]))
      draft.followers.emplace(state, describe(draft, state, *choice));
  }
}

}  // namespace patchfuse
