#include "core/lower/phase_walk.hpp"

#include <algorithm>

#include "core/ir/phase_loop.hpp"

namespace patchfuse {

std::vector<Phases> PhaseWalk::each(const Body& body) {
  if (phases_ > 1 && rolling_.fewest_operations < Rolling().fewest_operations) {
    if (std::optional<std::vector<Phases>> results = as_loop(body)) return std::move(*results);
  }
  return written_out(body);
}

Signal PhaseWalk::present(const Phases& signal) {
  const auto is_the_first = [&](Signal phase) { return program_.id(phase) == program_.id(signal.front()); };
  if (!is_trying_ || std::ranges::all_of(signal, is_the_first)) return signal[phase_];
  return program_.rebuilt({.op = Op::phased, .index = loop_}, std::array{program_.list(signal)});
}

State PhaseWalk::state() {
  if (slots_used_ == slots_.size()) {
    const Signal added = program_.new_state();
    slots_.push_back({added, is_trying_ ? program_.rebuilt({.op = Op::threaded, .index = loop_}, {&added, 1}) : added});
  }
  return State(slots_[slots_used_++].current);
}

std::vector<Signal> PhaseWalk::states() const {
  std::vector<Signal> firsts(slots_.size());
  std::ranges::transform(slots_, firsts.begin(), &Slot::first);
  return firsts;
}

std::optional<std::vector<Phases>> PhaseWalk::as_loop(const Body& body) {
  loop_ = static_cast<std::uint32_t>(program_.loop_phases.size());
  program_.loop_phases.push_back(phases_);
  const ValueId first = static_cast<ValueId>(program_.size());
  is_trying_ = true;
  const std::vector<Signal> results = body();
  is_trying_ = false;

  std::vector<ValueId> wanted;
  wanted.reserve(results.size() + slots_.size());
  for (const Signal result : results) wanted.push_back(program_.id(result));
  for (const Slot& slot : slots_) wanted.push_back(program_.id(slot.current));
  const std::vector<ValueId> members =
      inside_a_loop(program_, with_operands(program_, wanted, [first](ValueId id) { return id < first; }));
  if (has_failed_ || members.size() < rolling_.fewest_operations || (!slots_.empty() && !rolling_.with_states))
    return std::nullopt;

  const std::set<ValueId> inside(members.begin(), members.end());
  std::vector<Phases> phases;
  phases.reserve(results.size());
  for (const Signal result : results) phases.push_back(after_the_loop(result, inside));
  for (const Slot& slot : slots_) leave(slot, after_the_loop(slot.current, inside).back());
  return phases;
}

Phases PhaseWalk::after_the_loop(Signal result, const std::set<ValueId>& inside) {
  Phases phases(phases_, result);
  const Value value = program_[program_.id(result)];
  if (!inside.contains(program_.id(result))) return phases;
  const std::vector<ValueId> unchanged =
      value.op == Op::phased ? program_.items(value.args[0]) : std::vector<ValueId>();
  for (std::size_t phase = 0; phase < phases_; ++phase) {
    const Value at_phase{.op = Op::at_phase, .index = loop_, .number = static_cast<double>(phase)};
    phases[phase] = unchanged.empty() ? program_.rebuilt(at_phase, {&result, 1}) : program_.signal(unchanged[phase]);
  }
  return phases;
}

std::vector<Phases> PhaseWalk::written_out(const Body& body) {
  for (Slot& slot : slots_) slot.current = slot.first;
  std::vector<Phases> phases;
  for (phase_ = 0; phase_ < phases_; ++phase_) {
    slots_used_ = 0;
    const std::vector<Signal> results = body();
    phases.resize(std::max(phases.size(), results.size()), Phases(phases_));
    for (std::size_t i = 0; i < results.size(); ++i) phases[i][phase_] = results[i];
  }
  phase_ = 0;
  for (const Slot& slot : slots_) leave(slot, slot.current);
  return phases;
}

void PhaseWalk::leave(const Slot& slot, Signal next) {
  const ValueId left = program_.id(next);
  program_.roots.next[program_[program_.id(slot.first)].state()] = left;
}

}  // namespace patchfuse
