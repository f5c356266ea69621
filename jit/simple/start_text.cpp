#include "jit/simple/start_text.hpp"

#include "jit/simple/statements.hpp"

namespace patchfuse {
namespace {

class StartWriter {
 public:
  StartWriter(const Members& members, const Rest& rest, std::size_t indent)
      : program_(members.program), members_(members), rest_(rest), code_(members, indent) {}

  std::string write() {
    code_.stem = "rest";
    code_.define_coefficients();
    for (const auto& [index, name] : members_.inserts.members) code_.line(name + ".reset();");
    for (const Rest::Step& step : rest_.steps) {
      if (!step.cells.empty()) write_balance(step);
    }
    write_results();
    return std::move(code_.text);
  }

 private:
  /// Names what the recursion reads but does not change.
  void write_inputs(const Rest::Step& step) {
    std::set<ValueId> inputs;
    for (const ValueId id : step.frame) {
      if (program_[id].op == Op::argument || program_[id].op == Op::call_at_rest) continue;
      if (program_[id].op == Op::result && program_[id].index > 0) continue;
      for (const ValueId operand : printed_operands(program_, id)) inputs.insert(operand);
    }
    for (const Rest::Cell& cell : step.cells) inputs.insert({cell.next, cell.delay});
    std::erase_if(inputs, [&step](ValueId id) { return !std::ranges::binary_search(step.before, id); });
    code_.work_out({inputs.begin(), inputs.end()});
    code_.settle_all();
  }

  void write_balance(const Rest::Step& step) {
    const std::vector<Rest::Cell>& cells = step.cells;
    write_inputs(step);
    Statements inner(&code_);
    std::vector<ValueId> next;
    Names delays;
    for (const Rest::Cell& cell : cells) {
      inner.define(cell.held, concat("held[", next.size(), "]"));
      next.push_back(cell.next);
      delays.push_back(code_.text_of(cell.delay));
    }
    inner.work_out(next);
    const std::string type = concat("std::array<double, ", cells.size(), ">");
    inner.line(concat("return ", type, "{", join(inner.use_all(next), ", "), "};"));
    const std::string name = code_.new_name(members_.labels.stem(program_[cells.front().held].origin));
    code_.line(
        concat("const ", type, " ", name, " = settle<", cells.size(), ">([&]([[maybe_unused]] const double* held) {"));
    code_.text += inner.text;
    const auto is_delayed = [this](const Rest::Cell& cell) {
      return program_[cell.delay].op != Op::constant || program_[cell.delay].number > 0;
    };
    code_.line(std::ranges::any_of(cells, is_delayed) ? concat("}, {", join(delays, ", "), "});") : "});");
    for (std::size_t i = 0; i < cells.size(); ++i) code_.define(cells[i].held, concat(name, "[", i, "]"));
  }

  /// A solver sets its own states.
  void write_results() {
    std::vector<ValueId> wanted = rest_.settlers;
    for (const auto& [state, level] : rest_.states) {
      if (members_.states.contains(state)) wanted.push_back(level);
    }
    for (const auto& [line, level] : rest_.lines) wanted.push_back(level);
    code_.work_out(wanted);
    for (const ValueId id : rest_.settlers) code_.line(concat("static_cast<void>(", code_.use(id), ");"));
    const auto result = [this](ValueId level) { return concat("tidy(", code_.use(level), ")"); };
    Names empty;
    for (const auto& [state, name] : members_.states) {
      if (rest_.states.contains(state)) {
        code_.line(concat(name, " = ", result(rest_.states.at(state)), ";"));
      } else {
        empty.push_back(name);
      }
    }
    if (!empty.empty()) code_.line(join(empty, " = ") + " = 0;");
    for (const auto& [line, past] : members_.pasts)
      code_.line(concat(past.name, ".fill(", rest_.lines.contains(line) ? result(rest_.lines.at(line)) : "0", ");"));
  }

  const Program& program_;
  const Members& members_;
  const Rest& rest_;
  Statements code_;
};

}  // namespace

std::string start_text(const Members& members, const Rest& rest, std::size_t indent) {
  return StartWriter(members, rest, indent).write();
}

}  // namespace patchfuse
