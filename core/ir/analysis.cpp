#include "core/ir/analysis.hpp"

#include <algorithm>
#include <set>

#include "core/ir/routine.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Visits each value once. `follow` may push more onto the stack.
template <class Follow>
std::vector<ValueId> reach(const Program& program, std::vector<ValueId> stack, Follow follow,
                           const std::function<bool(ValueId)>& is_known = {}) {
  IdVector<ValueId, bool> seen(program.size());
  std::vector<ValueId> found;
  while (!stack.empty()) {
    const ValueId id = stack.back();
    stack.pop_back();
    if (seen[id] || (is_known && is_known(id))) continue;
    seen[id] = true;
    found.push_back(id);
    for (const ValueId operand : program[id].operands()) stack.push_back(operand);
    follow(program[id], stack);
  }
  std::ranges::sort(found);
  return found;
}

std::string name_in_text(const Program& program, ValueId id) {
  return program[id].op == Op::constant ? format_number(program[id].number) : concat("%", index_of(id));
}

std::string describe(const Program& program, const Value& value) {
  Names parts;
  if (is_knob(value.op)) parts.push_back(program.knobs[value.index].name);
  if (value.op == Op::input || value.op == Op::sidechain || value.op == Op::state) parts.push_back(concat(value.index));
  if (value.op == Op::result) parts.push_back(concat("phase ", value.index));
  if (value.op == Op::at_phase) parts.push_back(concat("phase ", value.number));
  if (value.op == Op::returned) parts.push_back(concat("output ", value.index));
  if (value.op == Op::probe) parts.push_back(program.probes[value.index]);
  if (value.op == Op::tap) parts.push_back(concat("line ", value.index));
  for (const ValueId operand : value.operands()) parts.push_back(name_in_text(program, operand));
  if (value.op == Op::insert) {
    const InsertUse& use = program.inserts[value.index];
    for (const FirDesign* design : use.designs) parts.emplace_back(design->name);
    for (const ValueId control : use.controls) parts.push_back(name_in_text(program, control));
  }
  if (value.has_table()) parts.push_back(concat("table of ", program.tables[value.table].size()));
  return concat(operation(value.op).name, " ", join(parts, ", "));
}

}  // namespace

Live find_live(const Program& program, const Roots& roots) {
  std::set<StateId> states;
  std::set<LineId> lines;
  std::vector<ValueId> wanted = roots.outputs;
  wanted.insert(wanted.end(), roots.probes.begin(), roots.probes.end());
  const std::vector<ValueId> values = reach(program, wanted, [&](const Value& value, std::vector<ValueId>& stack) {
    if (value.op == Op::state) {
      states.insert(value.state());
      stack.push_back(roots.next[value.state()]);
    } else if (value.op == Op::tap) {
      lines.insert(value.line());
      if (const std::optional<ValueId> source = roots.sources[value.line()]) stack.push_back(*source);
    } else if (value.op == Op::insert) {
      std::ranges::copy(program.inserts[value.index].controls, std::back_inserter(stack));
    }
  });
  const auto all_of_kind = [&](Op op) {
    std::vector<ValueId> found;
    std::ranges::copy_if(values, std::back_inserter(found), [&](ValueId id) { return program[id].op == op; });
    return found;
  };
  return {values,
          {states.begin(), states.end()},
          {lines.begin(), lines.end()},
          all_of_kind(Op::call),
          all_of_kind(Op::insert)};
}

std::vector<StateId> miss_counters(const Program& program, const Live& live) {
  std::vector<StateId> counters;
  for (const ValueId id : live.calls) {
    const Call& call = program.calls[program[id].index];
    if (call.routine->misses) counters.push_back(call.state(*call.routine->misses));
  }
  return counters;
}

std::vector<ValueId> with_operands(const Program& program, const std::vector<ValueId>& wanted,
                                   const std::function<bool(ValueId)>& is_known) {
  return reach(program, wanted, [](const Value&, std::vector<ValueId>&) {}, is_known);
}

std::vector<double> values_at(const Program& program, const std::vector<ValueId>& wanted,
                              const std::function<double(const Value&)>& given) {
  std::map<ValueId, double> known;
  for (const ValueId id : with_operands(program, wanted)) {
    const Value& value = program[id];
    Operands operands{};
    std::ranges::transform(value.operands(), operands.begin(), [&](ValueId operand) { return known[operand]; });
    if (is_pure(value.op)) {
      known[id] = evaluate(value.op, operands);
    } else {
      known[id] = value.op == Op::constant ? value.number : given(value);
    }
  }
  std::vector<double> results(wanted.size());
  std::ranges::transform(wanted, results.begin(), [&known](ValueId id) { return known[id]; });
  return results;
}

double value_at(const Program& program, ValueId id, double sample_rate) {
  if (program[id].op == Op::constant) return program[id].number;
  // The sample rate is the only source below control rate that is not a constant.
  return values_at(program, {id}, [sample_rate](const Value&) { return sample_rate; }).front();
}

std::map<LineId, ValueId> line_reaches(Program& program, const Live& live) {
  std::map<LineId, ValueId> reaches;
  const auto reach_past = [&](Value tap, std::size_t frames) {
    const Signal oldest = program.signal(tap.args[0]) + static_cast<double>(frames);
    const auto known = reaches.find(tap.line());
    reaches[tap.line()] = program.id(known == reaches.end() ? oldest : max(program.signal(known->second), oldest));
  };
  for (const ValueId id : live.values) {
    const Value value = program[id];
    if (value.op == Op::tap) reach_past(value, 0);
    if (value.op != Op::fir) continue;
    for (const ValueId tap : value.operands()) reach_past(program[tap], program.tables[value.table].size() - 1);
  }
  return reaches;
}

bool is_memoryless(const Program& program) {
  const Live live = find_live(program, program.roots);
  return live.states.empty() && live.lines.empty() && live.calls.empty() && live.inserts.empty();
}

bool hears_sidechain(const Program& program) {
  return std::ranges::any_of(find_live(program, program.roots).values,
                             [&program](ValueId id) { return program[id].op == Op::sidechain; });
}

std::string to_text(const Program& program) {
  constexpr std::array<std::string_view, 4> rates{"constant", "set-up", "control", "audio"};
  const Live live = find_live(program, program.roots);
  std::string text;
  for (const ValueId id : live.values) {
    const Value& value = program[id];
    if (value.op == Op::constant) continue;
    text += concat(pad_right(concat(name_in_text(program, id), " = ", describe(program, value)), 56), " ; ",
                   rates[static_cast<std::size_t>(value.rate)], ", ", program.origins[value.origin], "\n");
  }
  for (const StateId state : live.states) {
    text += concat("state ", index_of(state), " <- ", name_in_text(program, program.roots.next[state]), "\n");
  }
  for (const LineId line : live.lines)
    text += concat("line ", index_of(line), " <- ", name_in_text(program, *program.roots.sources[line]), "\n");
  for (std::size_t channel = 0; channel < program.roots.outputs.size(); ++channel) {
    text += concat("output ", channel, " <- ", name_in_text(program, program.roots.outputs[channel]), "\n");
  }
  return text + concat("latency ", name_in_text(program, program.latency), "\n");
}

}  // namespace patchfuse
