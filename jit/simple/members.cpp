#include "jit/simple/members.hpp"

#include <bit>
#include <cmath>

#include "core/limits.hpp"
#include "jit/cpp/source_text.hpp"
#include "jit/simple/routine_text.hpp"

namespace patchfuse {
namespace {

/// 10 ms at the highest rate. A longer delay goes on the heap.
constexpr double longest_fixed_past = 8192;

/// A difference of latencies need not grow with the rate, so it is tried all along the range.
double longest_at_any_rate(const Program& program, ValueId reach) {
  constexpr int steps = 64;
  double longest = 0;
  for (int step = 0; step <= steps; ++step) {
    const double span = limits::highest_rate / limits::lowest_rate;
    longest = std::max(longest, value_at(program, reach, limits::lowest_rate * std::pow(span, 1.0 * step / steps)));
  }
  constexpr double for_rounding = 4;
  return longest + for_rounding;
}

/// "x_1", "x_2" and so on.
std::string numbered(Identifiers& names, const std::string& stem) {
  int number = 1;
  while (!names.is_free(concat(stem, number))) ++number;
  return names.take(concat(stem, number)) + "_";
}

template <class Key>
std::string declared_together(std::string_view type, const std::map<Key, std::string>& members,
                              std::string_view about) {
  Names starts;
  for (const auto& [key, name] : members) starts.push_back(name + " = 0");
  return starts.empty() ? "" : comment(about, "  ") + code_line(concat(type, " ", join(starts, ", "), ";"), 2);
}

}  // namespace

Members::Members(Program& whole, const Labels& its_labels, const Names& param_names, const Identifiers& words)
    : program(whole),
      labels(its_labels),
      taken(words),
      live(find_live(whole, whole.roots)),
      roots(whole.roots.outputs) {
  for (std::uint32_t knob = 0; knob < program.knobs.size(); ++knob) {
    if (program.knobs[knob].exposed) params.emplace(knob, param_names[params.size()]);
  }
  Identifiers names = taken;
  for (const ValueId id : live.values) {
    if (program[id].op != Op::state) continue;
    states[program[id].state()] = numbered(names, labels.stem(program[id].origin) + "_state");
    roots.push_back(program.roots.next[program[id].state()]);
  }
  for (const LineId line : live.lines) roots.push_back(*program.roots.sources[line]);
  for (const ValueId id : live.calls)
    solvers[program[id].index] = numbered(names, labels.stem(program[id].origin) + "_solver");
  find_coefficients(names);
  find_pasts(whole, names);
  find_tables(names);
}

/// Plain arithmetic on knobs stays in its node's passage, where it is easier to follow.
void Members::find_coefficients(Identifiers& names) {
  std::set<ValueId> slow;
  const auto is_slow = [&slow](ValueId id) { return slow.contains(id); };
  for (const ValueId id : live.values) {
    const Value& value = program[id];
    const bool starts =
        value.op == Op::sample_rate || value.op == Op::stepped_knob || operation(value.op).kind == OpKind::library;
    if (!program.is_audio(id) && (starts || std::ranges::any_of(value.operands(), is_slow))) slow.insert(id);
  }
  std::set<ValueId> kept;
  std::ignore = printed_values(program, roots, [&](ValueId id) {
    if (is_slow(id) && is_pure(program[id].op)) kept.insert(id);
    return is_slow(id);
  });
  for (const ValueId id : kept) coefficients[id] = numbered(names, labels.stem(program[id].origin) + "_k");
}

void Members::find_pasts(Program& mutable_program, Identifiers& names) {
  for (const auto& [line, reach] : line_reaches(mutable_program, live)) {
    const bool is_constant = program[reach].op == Op::constant;
    const double longest = is_constant ? program[reach].number : longest_at_any_rate(program, reach);
    // An insert's latency jumps at the rate of its file. It is on the heap anyway.
    const bool fixed = longest < longest_fixed_past && (is_constant || live.inserts.empty());
    const std::string signal = program.lines[line].feedback_delay ? labels.stem(program.lines[line].origin)
                                                                  : labels.signal_name(*program.roots.sources[line]);
    pasts[line] = {names.take(signal + "_past") + "_", reach,
                   fixed ? std::optional(std::bit_ceil(static_cast<std::size_t>(longest) + 1)) : std::nullopt};
  }
  for (const ValueId id : live.values) {
    const Value& tap = program[id];
    if (tap.op == Op::tap && program[tap.args[0]].op != Op::constant && !lengths.contains(tap.args[0]))
      lengths[tap.args[0]] = names.take(labels.stem(tap.origin) + "_delay") + "_";
  }
}

void Members::find_tables(Identifiers& names) {
  for (const ValueId id : live.values) {
    const Value& value = program[id];
    if (value.has_table() && !tables.contains(value.table))
      tables[value.table] = numbered(names, value.op == Op::fir ? "weights" : labels.stem(value.origin) + "_table");
  }
}

std::string Members::length(ValueId id) const {
  return program[id].op == Op::constant ? format_fixed(program[id].number, 0) : lengths.at(id);
}

std::string Members::frame_of(const Value& tap) const {
  const std::string delay = length(tap.args[0]);
  return delay == "0" ? "now_" : "now_ - " + delay;
}

ExpressionText Members::spelt(ValueId id, std::span<const ExpressionText> operands) const {
  if (guarded_value(program, id)) return call_text("finite_or_zero", operands);
  const Value& value = program[id];
  const Op op = value.op;
  if (op == Op::constant) return atom(double_literal(value.number));
  if (op == Op::sample_rate) return atom("sample_rate_");
  if (is_knob(op)) return atom(concat(op == Op::knob ? "knob" : "stepped", "(Param::", params.at(value.index), ")"));
  if (op == Op::input) return atom(concat("inputs[", value.index, "][i]"));
  if (op == Op::sidechain) {
    return {concat("sidechain && sidechain[", value.index, "] ? sidechain[", value.index, "][i] : 0"),
            ExpressionText::Binding::choice};
  }
  if (op == Op::state) return atom(states.at(value.state()));
  if (op == Op::threaded) return spelt(value.args[0], {});
  if (op == Op::tap) return atom(concat(pasts.at(value.line()).name, "[", frame_of(value), "]"));
  if (op == Op::lookup) return atom(concat("look_up(", tables.at(value.table), ", ", operands[0].text, ")"));
  if (op == Op::returned) return call_text(inserts.members.at(program[value.args[0]].index) + ".process", operands);
  if (op == Op::insert_at_rest)
    return call_text(inserts.members.at(value.index) + ".rest_at", std::array{operands[0], atom(concat(value.number))});
  Names arguments;
  if (op == Op::fir) {
    for (const ValueId tap : value.operands())
      arguments.insert(arguments.end(), {pasts.at(program[tap].line()).name, frame_of(program[tap])});
    return atom(concat("fir(", tables.at(value.table), ", ", join(arguments, ", "), ")"));
  }
  if (op != Op::result) return standard_text(op, operands);
  const Value& call = program[value.args[0]];
  for (const ExpressionText& operand : operands) arguments.push_back(operand.text);
  return atom(concat(solvers.at(call.index), call.op == Op::call ? ".step({" : ".rest({", join(arguments, ", "), "})"));
}

std::string Members::declarations() const {
  std::string text = declared_together("double", coefficients, "What `update` works out.") +
                     declared_together("std::size_t", lengths, "Delays in frames, which depend on the sample rate.") +
                     declared_together("double", states, "What each sample leaves for the next.");
  for (const auto& [line, past] : pasts) {
    text += concat("  ", past.size ? concat("Past<", *past.size, ">") : "LongPast", " ", past.name, ";",
                   past.size && program[past.reach].op != Op::constant ? "  // Long enough for 768 kHz.\n" : "\n");
  }
  for (const ValueId id : live.calls) {
    text += routine_text(*program.calls[program[id].index].routine, arguments_of(program, id).front().size(),
                         solvers.at(program[id].index));
  }
  text += inserts.declarations;
  if (!tables.empty()) text += "  // These follow the class.\n";
  for (const auto& [table, name] : tables)
    text += concat("  static const double ", name, "[", program.tables[table].size(), "];\n");
  return text;
}

std::string Members::table_definitions(const std::string& class_name) const {
  std::string text;
  for (const auto& [table, name] : tables) {
    Names numbers;
    for (const double number : program.tables[table]) numbers.push_back(double_literal(number));
    text += "\n" + code_line(concat("inline const double ", class_name, "::", name, "[", numbers.size(), "] = {",
                                    join(numbers, ", "), "};"),
                             0);
  }
  return text;
}

}  // namespace patchfuse
