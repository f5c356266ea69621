#include "jit/simple/routine_text.hpp"

#include "jit/cpp/expression_text.hpp"
#include "jit/cpp/source_text.hpp"

namespace patchfuse {
namespace {

class RoutineWriter {
 public:
  RoutineWriter(const Routine& routine, std::map<std::vector<double>, std::string>& tables)
      : routine_(routine),
        program_(routine.program),
        tables_(tables),
        uses_(program_.size()),
        known_(program_.size()) {}

  /// The body of a function that gives the first result, and leaves `states` in the states.
  std::string body(const std::vector<ValueId>& states) {
    const Stages stages(routine_);
    for (const std::vector<ValueId>* stage : {&stages.before, &stages.turn, &stages.again, &stages.after}) {
      for (const ValueId id : *stage) {
        for (const ValueId operand : program_[id].operands()) ++uses_[operand];
      }
    }
    if (program_.roots.next.size() > 0) line(concat("const std::array<double, ", states.size(), "> last = states;"));
    write(stages.before, true);
    if (routine_.variables.empty()) {
      finish(stages, states);
      return text_;
    }
    Names firsts;
    for (const Routine::Variable& variable : routine_.variables) firsts.push_back(known_[variable.first].text);
    const std::string type = concat("std::array<double, ", firsts.size(), ">");
    line(concat(type, " guesses{", join(firsts, ", "), "};"));
    line("for (int turn = 1;; ++turn) {");
    indent_ += 2;
    write(stages.turn, true);
    line(concat("if (turn == ", routine_.most_turns, " || !(", as_atom(known_[routine_.excess]), " > 0)) {"));
    indent_ += 2;
    finish(stages, states);
    close();
    write(stages.again, false);
    Names nexts;
    for (const Routine::Variable& variable : routine_.variables) nexts.push_back(known_[variable.next].text);
    line(concat("guesses = ", type, "{", join(nexts, ", "), "};"));
    close();
    return text_;
  }

 private:
  void line(const std::string& code) { text_ += code_line(code, indent_); }

  void close() {
    indent_ -= 2;
    line("}");
  }

  void finish(const Stages& stages, const std::vector<ValueId>& states) {
    write(stages.after, false);
    for (std::size_t i = 0; i < states.size(); ++i)
      line(concat("states[", i, "] = tidy(", known_[states[i]].text, ");"));
    line(concat("return ", known_[program_.roots.outputs.front()].text, ";"));
  }

  ExpressionText spelling_of(const Value& value) {
    std::vector<ExpressionText> operands;
    for (const ValueId operand : value.operands()) operands.push_back(known_[operand]);
    if (value.op == Op::constant) return atom(double_literal(value.number));
    if (value.op == Op::input) return atom(concat("given[", value.index, "]"));
    if (value.op == Op::state) return atom(concat("last[", value.index, "]"));
    if (value.op == Op::variable) return atom(concat("guesses[", value.index, "]"));
    if (value.op != Op::lookup) return standard_text(value.op, operands);
    const auto table = tables_.try_emplace(program_.tables[value.table], concat("pieces", tables_.size())).first;
    return atom(concat("look_up(", table->second, ", ", operands[0].text, ")"));
  }

  /// A short value that is used once is written where it is used, unless that is inside the loop and it is not.
  void write(const std::vector<ValueId>& stage, bool may_outlive) {
    constexpr std::size_t longest = 40;
    std::map<ValueId, int> uses_here;
    for (const ValueId id : stage) {
      for (const ValueId operand : program_[id].operands()) ++uses_here[operand];
    }
    for (const ValueId id : stage) {
      known_[id] = spelling_of(program_[id]);
      const bool is_brief = uses_[id] <= 1 && known_[id].text.size() <= longest && (!may_outlive || uses_here[id] == 1);
      if (program_[id].operands().empty() || is_brief) continue;
      const std::string name = concat("v", index_of(id), "_");
      line(concat("const double ", name, " = ", known_[id].text, ";"));
      known_[id] = atom(name);
    }
  }

  const Routine& routine_;
  const Program& program_;
  std::map<std::vector<double>, std::string>& tables_;
  IdVector<ValueId, int> uses_;
  IdVector<ValueId, ExpressionText> known_;
  std::size_t indent_ = 6;
  std::string text_;
};

}  // namespace

std::string routine_text(const Routine& routine, std::size_t arguments, const std::string& member) {
  std::map<std::vector<double>, std::string> tables;
  const IdVector<StateId, ValueId>& next = routine.program.roots.next;
  const std::vector<ValueId>& settled = routine.rest->program.roots.outputs;
  const std::string head = concat("([[maybe_unused]] const std::array<double, ", arguments, ">& given) noexcept {\n");
  std::string text = concat("  /// Equations that are solved at each step by Newton's method.\n  struct Solver_",
                            member, " {\n", "    std::array<double, ", next.size(), "> states{};\n\n");
  text += concat("    double step", head, RoutineWriter(routine, tables).body({next.begin(), next.end()}), "    }\n\n");
  text += concat("    /// Sets the states to what they would settle to.\n    double rest", head,
                 RoutineWriter(*routine.rest, tables).body({settled.begin() + 1, settled.end()}), "    }\n");
  for (const auto& [entries, name] : tables) {
    Names numbers;
    for (const double entry : entries) numbers.push_back(double_literal(entry));
    text += code_line(concat("static constexpr double ", name, "[] = {", join(numbers, ", "), "};"), 4);
  }
  return concat(text, "  } ", member, ";\n");
}

}  // namespace patchfuse
