#include <algorithm>

#include "core/limits.hpp"
#include "jit/vectorise/passes.hpp"

namespace patchfuse {
namespace {

/// Past this many steps a second, wider kernel takes longer to compile than it is likely to save.
constexpr std::size_t most_steady_steps = 40000;

bool is_long_feedback(const Program& program, LineId line) {
  const std::optional<ValueId> delay = program.lines[line].feedback_delay;
  return delay && value_at(program, *delay, limits::lowest_rate) >= longest_trip;
}

Kernel make_kernel(Draft draft, Plan& plan) {
  if (draft.parts == 1) glide_knobs(draft);
  fold_gains(draft);
  find_linear_recursions(draft);
  expand_to_polynomials(draft);
  find_followers(draft);
  return schedule(draft, plan);
}

std::vector<ValueId> needed_controls(const Program& program, const Plan& plan) {
  std::vector<ValueId> wanted{program.latency};
  for (const Kernel* kernel : {&plan.steady, &plan.general}) {
    for (const Step& step : kernel->steps) std::ranges::copy(values_read(program, step), std::back_inserter(wanted));
  }
  std::ranges::copy(table_values(program, plan), std::back_inserter(wanted));
  for (const auto& [line, reach] : plan.reaches) wanted.push_back(reach);
  for (const std::size_t index : plan.live.convolutions) {
    const Convolution& convolution = program.convolutions[index];
    wanted.insert(wanted.end(), {convolution.hop, convolution.taps});
    for (const Convolution::Filter& filter : convolution.filters)
      std::ranges::copy(filter.arguments, std::back_inserter(wanted));
  }
  std::erase_if(wanted, [&](ValueId id) { return program[id].rate == Rate::audio; });
  return with_operands(program, wanted);
}

struct ValuesRead {
  const Program& program;
  using Values = std::vector<ValueId>;

  Values operator()(const Compute& step) const {
    return {program[step.value].operands().begin(), program[step.value].operands().end()};
  }
  Values operator()(const Reorder& step) const { return {step.value}; }
  Values operator()(const Write& step) const { return {step.value}; }
  Values operator()(const Output& step) const { return {step.value}; }
  Values operator()(const Scan& step) const { return step.inputs; }
  Values operator()(const Follow& step) const {
    Values values{step.input, step.sign, step.rise.keep, step.rise.take, step.fall.keep, step.fall.take};
    values.insert(values.end(), step.slopes.begin(), step.slopes.end());
    return values;
  }
  Values operator()(const FrameLoop& loop) const {
    Values values = loop.next;
    for (const std::variant<Compute, Write>& step : loop.body)
      std::ranges::copy(std::visit(*this, step), std::back_inserter(values));
    return values;
  }
};

}  // namespace

std::vector<ValueId> values_read(const Program& program, const Step& step) {
  return std::visit(ValuesRead{program}, step);
}

std::vector<ValueId> table_values(const Program& program, const Plan& plan) {
  std::vector<ValueId> values;
  for (const ScanMatrix& matrix : plan.matrices) {
    values.insert(values.end(), matrix.entries.begin(), matrix.entries.end());
    values.insert(values.end(), matrix.gains.begin(), matrix.gains.end());
  }
  for (const auto& [id, matrix] : plan.readouts)
    std::ranges::copy(program[id].operands().subspan(1), std::back_inserter(values));
  return values;
}

std::vector<ValueId> Draft::root_values() const {
  std::vector<ValueId> values = roots.outputs;
  for (const LineId line : live.lines) {
    if (const std::optional<ValueId> source = roots.sources[line]) values.push_back(*source);
  }
  for (const StateId state : live.states) values.push_back(roots.next[state]);
  return values;
}

Needs Draft::needs() const {
  Needs all(program.size());
  const auto need = [&](ValueId user, ValueId used) {
    if (program[used].rate == Rate::audio) all[index_of(user)].push_back(index_of(used));
  };
  for (const ValueId id : with_operands(program, root_values())) {
    const Value& value = program[id];
    for (const ValueId operand : value.operands()) need(id, operand);
    if (value.op == Op::state) need(id, roots.next[value.state()]);
    if (!value.reads_line() || is_long_feedback(program, value.line())) continue;
    if (const std::optional<ValueId> source = roots.sources[value.line()]) need(id, *source);
  }
  for (const Recursion& recursion : recursions) {
    for (const ValueId state : recursion.states) {
      for (const ValueId other : recursion.states) need(state, roots.next[program[other].state()]);
    }
  }
  return all;
}

std::vector<Component> Draft::ordered_components() const {
  std::vector<std::size_t> starts;
  for (const ValueId id : root_values()) {
    if (program[id].rate == Rate::audio) starts.push_back(index_of(id));
  }
  return components(needs(), starts);
}

void rewrite(Draft& draft, const Rule& rule) {
  Program& program = draft.program;
  Replacements replacement(program.size());
  for (const ValueId id : with_operands(program, draft.root_values())) {
    const Value value = program[id];
    program.current_origin = value.origin;
    std::vector<Signal> operands;
    for (const ValueId operand : value.operands()) operands.push_back(program.signal(replacement[operand]));
    std::optional<Signal> result = rule(id, operands, replacement);
    if (!result) result = is_pure(value.op) ? Program::apply(value.op, operands) : program.signal(id);
    replacement[id] = program.id(*result);
  }
  for (ValueId& output : draft.roots.outputs) output = replacement[output];
  for (const StateId state : draft.live.states) draft.roots.next[state] = replacement[draft.roots.next[state]];
  for (const LineId line : draft.live.lines) {
    if (std::optional<ValueId>& source = draft.roots.sources[line]) source = replacement[*source];
  }
}

void glide_knobs(Draft& draft) {
  rewrite(
      draft,
      [&program = draft.program](ValueId id, std::span<const Signal>, const Replacements&) -> std::optional<Signal> {
        if (program[id].op != Op::knob) return std::nullopt;
        return program.source(Op::ramp, program[id].index);
      });
}

void fold_gains(Draft& draft) {
  rewrite(draft,
          [&program = draft.program](ValueId id, std::span<const Signal> operands,
                                     const Replacements&) -> std::optional<Signal> {
            const Op op = program[id].op;
            if (op != Op::multiply && op != Op::divide) return std::nullopt;
            const auto is_audio = [&](Signal signal) { return program.rate_of(signal) == Rate::audio; };
            Signal gain = operands[1];
            Signal audio = operands[0];
            if (op == Op::multiply && is_audio(gain)) std::swap(gain, audio);
            if (is_audio(gain) || !is_audio(audio)) return std::nullopt;
            if (op == Op::divide) gain = 1 / gain;
            // This pass puts the gain first, so an inner one is found there.
            const Value inner = program[program.id(audio)];
            if (inner.op != Op::multiply || is_audio(program.signal(inner.args[0]))) return gain * audio;
            return (gain * program.signal(inner.args[0])) * program.signal(inner.args[1]);
          });
}

Plan vectorise(Program& program, Effort effort) {
  Plan plan{.steady = {steady_parts}, .live = find_live(program, program.roots)};
  plan.reaches = line_reaches(program, plan.live);
  plan.general = make_kernel({program, plan.live, program.roots, 1}, plan);
  if (effort == Effort::full && plan.general.steps.size() <= most_steady_steps) {
    plan.steady = make_kernel({program, plan.live, program.roots, steady_parts}, plan);
  }
  plan.controls = needed_controls(program, plan);
  return plan;
}

}  // namespace patchfuse
