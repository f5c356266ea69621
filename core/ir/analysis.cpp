#include "core/ir/analysis.hpp"

#include <algorithm>
#include <set>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Visits each value once. `follow` may push more onto the stack.
template <class Follow>
std::vector<ValueId> reach(const Program& program, std::vector<ValueId> stack, Follow follow) {
  IdVector<ValueId, bool> seen(program.size());
  std::vector<ValueId> found;
  while (!stack.empty()) {
    const ValueId id = stack.back();
    stack.pop_back();
    if (seen[id]) continue;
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
  if (value.op == Op::knob || value.op == Op::stepped_knob) parts.push_back(program.knobs[value.index].name);
  if (value.op == Op::input || value.op == Op::state) parts.push_back(concat(value.index));
  if (value.reads_line()) parts.push_back(concat("line ", value.index));
  for (const ValueId operand : value.operands()) parts.push_back(name_in_text(program, operand));
  if (value.op == Op::fir) parts.push_back(concat(program.tables[value.table].size(), " taps"));
  return concat(name_of(value.op), " ", join(parts, ", "));
}

}  // namespace

Live find_live(const Program& program, const Roots& roots) {
  std::set<StateId> states;
  std::set<LineId> lines;
  std::set<std::size_t> convolutions;
  const auto use_line = [&](LineId line, std::vector<ValueId>& stack) {
    lines.insert(line);
    if (const std::optional<ValueId> source = roots.sources[line]) stack.push_back(*source);
  };
  std::vector<ValueId> values = reach(program, roots.outputs, [&](const Value& value, std::vector<ValueId>& stack) {
    if (value.op == Op::state) {
      states.insert(value.state());
      stack.push_back(roots.next[value.state()]);
    }
    if (!value.reads_line()) return;
    use_line(value.line(), stack);
    const std::optional<std::size_t> index = program.lines[value.line()].convolution;
    if (!index || !convolutions.insert(*index).second) return;
    const Convolution& convolution = program.convolutions[*index];
    use_line(convolution.input, stack);
    stack.insert(stack.end(), {convolution.hop, convolution.taps});
    for (const Convolution::Filter& filter : convolution.filters) {
      lines.insert(filter.output);
      stack.insert(stack.end(), filter.arguments.begin(), filter.arguments.end());
    }
  });
  return {std::move(values),
          {states.begin(), states.end()},
          {lines.begin(), lines.end()},
          {convolutions.begin(), convolutions.end()}};
}

std::vector<ValueId> with_operands(const Program& program, const std::vector<ValueId>& wanted) {
  return reach(program, wanted, [](const Value&, std::vector<ValueId>&) {});
}

double value_at(const Program& program, ValueId id, double sample_rate) {
  if (program[id].op == Op::constant) return program[id].number;
  std::map<ValueId, double> known;
  for (const ValueId step : with_operands(program, {id})) {
    const Value& value = program[step];
    std::array<double, max_operands> operands{};
    std::ranges::transform(value.operands(), operands.begin(), [&](ValueId operand) { return known[operand]; });
    known[step] = is_pure(value.op)          ? evaluate(value.op, operands)
                  : value.op == Op::constant ? value.number
                                             : sample_rate;
  }
  return known[id];
}

std::map<LineId, ValueId> line_reaches(Program& program, const Live& live) {
  std::map<LineId, ValueId> reaches;
  for (const ValueId id : live.values) {
    const Value value = program[id];
    if (!value.reads_line() || program.lines[value.line()].convolution) continue;
    // A back end may pad the taps to whole vectors.
    const double span = value.op == Op::fir ? static_cast<double>(program.tables[value.table].size() + 15) : 0;
    const Signal oldest = program.signal(value.args[0]) + span;
    const auto known = reaches.find(value.line());
    reaches[value.line()] = program.id(known == reaches.end() ? oldest : max(program.signal(known->second), oldest));
  }
  return reaches;
}

bool is_memoryless(const Program& program) {
  const Live live = find_live(program, program.roots);
  return live.states.empty() && live.lines.empty();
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
  for (const LineId line : live.lines) {
    if (const std::optional<ValueId> source = program.roots.sources[line]) {
      text += concat("line ", index_of(line), " <- ", name_in_text(program, *source), "\n");
    }
  }
  for (const std::size_t index : live.convolutions) {
    const Convolution& convolution = program.convolutions[index];
    for (const Convolution::Filter& filter : convolution.filters) {
      text += concat("line ", index_of(filter.output), " <- convolve line ", index_of(convolution.input), ", ",
                     filter.design->name, ", ", name_in_text(program, convolution.taps), " taps, hop ",
                     name_in_text(program, convolution.hop), "\n");
    }
  }
  for (std::size_t channel = 0; channel < program.roots.outputs.size(); ++channel) {
    text += concat("output ", channel, " <- ", name_in_text(program, program.roots.outputs[channel]), "\n");
  }
  return text + concat("latency ", name_in_text(program, program.latency), "\n");
}

}  // namespace patchfuse
