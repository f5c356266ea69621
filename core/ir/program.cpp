#include "core/ir/program.hpp"

#include <algorithm>
#include <bit>

namespace patchfuse {
namespace {

/// The operand that an operation gives back unchanged, if there is one.
std::optional<std::size_t> unchanged_operand(const Program& program, const Value& value) {
  const auto equals = [&](std::size_t operand, double number) {
    const Value& candidate = program[value.args[operand]];
    return candidate.op == Op::constant && candidate.number == number;
  };
  const Op op = value.op;
  const auto& [a, b, c, d] = value.args;
  if (op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::divide) {
    const double neutral = op == Op::add || op == Op::subtract ? 0 : 1;
    if (equals(1, neutral)) return 0;
    if (equals(0, neutral) && (op == Op::add || op == Op::multiply)) return 1;
  }
  if (((op == Op::min || op == Op::max) && a == b) || (op == Op::abs && program[a].op == Op::abs)) return 0;
  if (op != Op::if_less) return std::nullopt;
  if (c == d) return 2;
  if (program[a].op != Op::constant || program[b].op != Op::constant) return std::nullopt;
  return program[a].number < program[b].number ? 2 : 3;
}

}  // namespace

std::size_t Program::Hash::operator()(const Value& value) const {
  std::uint64_t hash = std::hash<double>{}(value.number) + static_cast<std::uint64_t>(value.op);
  const auto mix = [&hash](std::uint32_t part) { hash = std::rotl(hash * 0x9E3779B97F4A7C15U, 23) ^ part; };
  for (const ValueId operand : value.args) mix(index_of(operand));
  mix(value.index);
  mix(index_of(value.table));
  return hash;
}

bool Program::Same::operator()(const Value& a, const Value& b) const {
  return a.op == b.op && a.args == b.args && a.index == b.index && a.table == b.table &&
         std::bit_cast<std::uint64_t>(a.number) == std::bit_cast<std::uint64_t>(b.number);
}

ValueId Program::intern(Value value) {
  value.origin = current_origin;
  const auto [entry, added] = known_.try_emplace(value, static_cast<ValueId>(values_.size()));
  if (added) values_.add(value);
  return entry->second;
}

ValueId Program::id(Signal signal) {
  return signal.program_ != nullptr ? signal.id_ : intern({.number = signal.number_});
}

Rate Program::rate(Signal signal) {
  return signal.program_ != nullptr ? (*signal.program_)[signal.id_].rate : Rate::constant;
}

std::optional<double> Program::constant_of(Signal signal) {
  if (signal.program_ == nullptr) return signal.number_;
  const Value& value = (*signal.program_)[signal.id_];
  return value.op == Op::constant ? std::optional(value.number) : std::nullopt;
}

Signal Program::apply(Op op, std::span<const Signal> operands) {
  Program* program = nullptr;
  Operands numbers{};
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (const std::optional<double> number = constant_of(operands[i])) {
      numbers[i] = *number;
    } else {
      program = operands[i].program_;
    }
  }
  if (program == nullptr) return evaluate(op, numbers);

  Value value{.op = op};
  for (std::size_t i = 0; i < operands.size(); ++i) {
    value.args[i] = program->id(operands[i]);
    value.rate = std::max(value.rate, (*program)[value.args[i]].rate);
  }
  if (const std::optional<std::size_t> kept = unchanged_operand(*program, value)) return operands[*kept];
  return program->signal(program->intern(value));
}

Signal Program::source(Op op, std::uint32_t index) {
  return signal(intern({.op = op, .rate = operation(op).least_rate, .index = index}));
}

Signal Program::knob(Op op, std::uint32_t index) {
  return exposed_knobs_only && !knobs[index].exposed ? knobs[index].initial : source(op, index);
}

Signal Program::new_state() {
  const Signal state = source(Op::state, static_cast<std::uint32_t>(roots.next.size()));
  memories.back().states.push_back(roots.next.add(id(state)));
  return state;
}

LineId Program::new_line(const Line& line, std::optional<ValueId> written) {
  roots.sources.add(written);
  const LineId added = lines.add(line);
  lines[added].origin = current_origin;
  return added;
}

Signal Program::tap(LineId line, Signal frames) {
  return signal(intern({.op = Op::tap, .rate = Rate::audio, .args = {id(frames)}, .index = index_of(line)}));
}

Signal Program::feedback(Signal frames) {
  const LineId line = new_line({.feedback_delay = id(frames)}, std::nullopt);
  memories.back().stretches.push_back({line, id(0), id(frames)});
  return tap(line, frames);
}

/// The past of a tap is further along the same line.
Signal Program::tap_of(Signal x, Signal frames, double further) {
  const ValueId written = id(x);
  const Value value = values_[written];
  if (value.op != Op::tap && !histories_.contains(written)) histories_[written] = new_line({}, written);
  const LineId line = value.op == Op::tap ? value.line() : histories_[written];
  const Signal newest = value.op == Op::tap ? signal(value.args[0]) : 0;
  memories.back().stretches.push_back({line, id(newest), id(frames + further)});
  return tap(line, newest + frames);
}

Signal Program::delayed(Signal x, Signal frames) {
  if (constant_of(frames) != 0.0 && constant_of(x) != 0.0) return tap_of(x, frames, 0);
  memories.back().stretches.emplace_back();
  return x;
}

Signal Program::fir(Delayed front, Delayed back, const std::vector<double>& weights) {
  if (weights.empty()) return 0;
  if (weights.size() == 1 || (constant_of(front.signal) == 0.0 && constant_of(back.signal) == 0.0)) {
    const Signal newer = delayed(front.signal, front.frames);
    return weights[0] * (newer + delayed(back.signal, back.frames));
  }
  const double further = static_cast<double>(weights.size() - 1);
  const std::array taps{tap_of(front.signal, front.frames, further), tap_of(back.signal, back.frames, further)};
  return rebuilt({.op = Op::fir, .table = table(weights)}, taps);
}

std::vector<Signal> Program::insert(Signal x, InsertUse use) {
  const std::uint32_t index = static_cast<std::uint32_t>(inserts.size());
  std::vector<Signal> outputs(use.insert->outputs());
  inserts.push_back(std::move(use));
  memories.back().inserts.push_back(index);
  const Signal sent = rebuilt({.op = Op::insert, .index = index}, {&x, 1});
  for (std::uint32_t output = 0; output < outputs.size(); ++output)
    outputs[output] = rebuilt({.op = Op::returned, .index = output}, {&sent, 1});
  return outputs;
}

void Program::probe(std::string name, Signal x) {
  const std::size_t index = std::ranges::find(probes, name) - probes.begin();
  if (index == probes.size()) probes.push_back(std::move(name));
  roots.probes.push_back(id(rebuilt({.op = Op::probe, .index = static_cast<std::uint32_t>(index)}, {&x, 1})));
}

Signal Program::list(const std::vector<Signal>& items) {
  Signal whole = 0;
  for (const Signal item : items) whole = rebuilt({.op = Op::argument}, std::array{whole, item});
  return whole;
}

std::vector<ValueId> Program::items(ValueId list) const {
  std::vector<ValueId> all;
  for (; values_[list].op == Op::argument; list = values_[list].args[0]) all.push_back(values_[list].args[1]);
  std::ranges::reverse(all);
  return all;
}

Signal Program::lookup(Signal x, const std::vector<double>& entries) {
  if (const std::optional<double> number = constant_of(x)) return entry_for(*number, entries);
  return x.program_->rebuilt({.op = Op::lookup, .table = x.program_->table(entries)}, {&x, 1});
}

Signal Program::rebuilt(Value value, std::span<const Signal> operands) {
  if (is_pure(value.op)) return apply(value.op, operands);
  value.rate = operation(value.op).least_rate;
  for (std::size_t i = 0; i < operands.size(); ++i) value.args[i] = id(operands[i]);
  return signal(intern(value));
}

TableId Program::table(const std::vector<double>& numbers) {
  const auto [entry, added] = known_tables_.try_emplace(numbers, static_cast<TableId>(tables.size()));
  if (added) tables.add(numbers);
  return entry->second;
}

}  // namespace patchfuse
