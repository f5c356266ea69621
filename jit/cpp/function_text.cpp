#include "jit/cpp/function_text.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "jit/cpp/expression_text.hpp"

namespace patchfuse {
namespace {

std::string_view type_text(Type type) {
  switch (type) {
    case Type::none: return "void";
    case Type::index: return "std::size_t";
    case Type::exact: return "double";
    case Type::single: return "float";
    case Type::vector: return "Frames<1>";
    case Type::quad: return "Quad";
  }
  return {};
}

/// Indices are unsigned, so a negative offset is taken away.
ExpressionText plus(const ExpressionText& index, double offset) {
  if (offset == 0) return index;
  return operation_text(offset < 0 ? Op::subtract : Op::add,
                        std::array{index, atom(format_fixed(std::abs(offset), 0))});
}

class CppPrinter {
 public:
  CppPrinter(const Function& function, const Surrounding& surrounding, Heat heat, std::size_t indent)
      : function_(function),
        surrounding_(surrounding),
        is_cold_(heat == Heat::cold),
        names_(surrounding.taken),
        stands_alone_(function.size()),
        indent_(indent) {}

  std::string print() {
    find_what_stands_alone();
    for (const Instruction& instruction : function_) {
      const Register id = static_cast<Register>(known_.size());
      ExpressionText value = value_of(instruction);
      if (!instruction.has_effect() && !is_short(instruction) &&
          (stands_alone_[id] || value.text.size() > longest_inlined))
        value = declared("const ", instruction, value);
      known_.add(std::move(value));
    }
    return text_;
  }

 private:
  struct OpenLoop {
    Names targets{};  ///< Where its next values go.
    std::string closing = "}";
  };

  /// It reads as well as a name would, and costs nothing to say again.
  [[nodiscard]] bool is_short(const Instruction& instruction) const {
    if (instruction.action == Action::load) {
      const Memory memory = instruction.array.memory;
      const bool never_written = memory == Memory::singles || memory == Memory::exacts || memory == Memory::table;
      return never_written && is_scalar(instruction.type) &&
             function_[instruction.operands[0]].action == Action::number;
    }
    return instruction.operands.empty() || instruction.action == Action::part;
  }

  /// A value goes inside the expression that uses it, unless it is used twice, in another loop, or by another node. So
  /// the reader can follow the patch, and nothing moves past a store.
  void find_what_stands_alone() {
    IdVector<Register, int> depths;
    IdVector<Register, int> uses(function_.size());
    int depth = 0;
    for (const Instruction& user : function_) {
      const Register id = depths.add(depth);
      if (user.action == Action::load || !user.text.empty()) stands_alone_[id] = true;
      for (const Register operand : user.operands) {
        const bool repeats_it = is_short(user) || user.action == Action::end || user.action == Action::loop;
        const bool ends_a_node = function_[operand].origin != user.origin && !is_scalar(function_[operand].type);
        if (++uses[operand] > 1 || depths[operand] != depth || repeats_it || ends_a_node) stands_alone_[operand] = true;
      }
      if (user.opens_a_loop()) ++depth;
      if (user.action == Action::end) --depth;
    }
  }

  void line(const std::string& code) { text_ += code_line(code, indent_); }

  std::string new_name(const Instruction& instruction) {
    if (!instruction.text.empty()) return names_.take(lowercase(instruction.text));
    return names_.take(instruction.type == Type::index ? "place" : lowercase(surrounding_.origins[instruction.origin]));
  }

  ExpressionText declared(std::string_view qualifier, const Instruction& instruction, const ExpressionText& value) {
    const std::string name = new_name(instruction);
    line(concat(qualifier, type_text(instruction.type), " ", name, " = ", value.text, ";"));
    return atom(name);
  }

  [[nodiscard]] std::vector<ExpressionText> operands_of(const Instruction& instruction) const {
    std::vector<ExpressionText> operands;
    operands.reserve(instruction.operands.size());
    for (const Register operand : instruction.operands) operands.push_back(known_[operand]);
    return operands;
  }

  [[nodiscard]] ExpressionText applied(const Instruction& instruction) const {
    std::vector<ExpressionText> x = operands_of(instruction);
    const Instruction& last = function_[instruction.operands.back()];
    if (instruction.type == Type::index && instruction.op == Op::add && last.action == Action::number)
      return plus(x[0], last.number);
    const auto compares = [&](std::size_t operand) { return is_scalar(function_[instruction.operands[operand]].type); };
    if (instruction.op == Op::if_less && compares(0) && compares(1))
      return atom(concat("(", x[0].text, " < ", x[1].text, " ? ", x[2].text, " : ", x[3].text, ")"));
    if (instruction.type == Type::index && instruction.op == Op::min) return call_text("minimum<std::size_t>", x);
    return operation_text(instruction.op, x);
  }

  [[nodiscard]] std::string array_text(Array array) const {
    if (array.memory == Memory::table) return surrounding_.tables[array.which];
    return concat(array.memory == Memory::input    ? concat("in[", array.which, "]")
                  : array.memory == Memory::output ? concat("out[", array.which, "]")
                                                   : concat(name_of(array.memory), is_cold_ ? "_" : ""));
  }

  [[nodiscard]] std::string element_text(const Instruction& access) const {
    const bool is_fixed = function_[access.operands[0]].action == Action::number;
    const auto slot =
        surrounding_.slots.find({access.array.memory, is_fixed ? static_cast<std::size_t>(access.number) : 0});
    const std::string index = !is_fixed                          ? plus(known_[access.operands[0]], access.number).text
                              : slot != surrounding_.slots.end() ? slot->second
                                                                 : format_fixed(access.number, 0);
    return concat(array_text(access.array), "[", index, "]");
  }

  /// An address, and how many lanes to touch if that is limited.
  [[nodiscard]] std::string extent_text(const Instruction& access, std::size_t limit) const {
    return concat("&", element_text(access),
                  limit < access.operands.size() ? ", " + known_[access.operands[limit]].text : "");
  }

  void store(const Instruction& instruction) {
    const ExpressionText& value = known_[instruction.operands[1]];
    line(is_scalar(function_[instruction.operands[1]].type)
             ? concat(element_text(instruction), " = ", value.text, ";")
             : concat(as_atom(value), ".store(", extent_text(instruction, 2), ");"));
  }

  ExpressionText open_loop(const Instruction& instruction) {
    const std::vector<ExpressionText> x = operands_of(instruction);
    const std::string count = new_name(instruction);
    line(concat("for (std::size_t ", count, " = ", x[0].text, "; ", count, " < ", x[1].text, "; ", count,
                " += ", x[2].text, ") {"));
    indent_ += 2;
    // The fence makes no code. Without it, a compiler turns the branch into a select, which waits.
    if (instruction.number == 1) line("std::atomic_signal_fence(std::memory_order_seq_cst);");
    open_.push_back({std::exchange(waiting_, {})});
    return atom(count);
  }

  /// The last turn is on the solution, so the variables are left with that.
  void open_balance() {
    line(concat("settler_.settle(", waiting_.size(), ", ", doubles_text(waiting_),
                ", [&](const double* held, double* next) {"));
    indent_ += 2;
    OpenLoop balance{.closing = "});"};
    for (const std::string& variable : std::exchange(waiting_, {})) {
      line(concat(variable, " = held[", balance.targets.size(), "];"));
      balance.targets.push_back(concat("next[", balance.targets.size(), "]"));
    }
    open_.push_back(std::move(balance));
  }

  [[nodiscard]] std::string source_text(const Instruction& source) const {
    if (source.op == Op::sample_rate) return "sample_rate_";
    return concat("knob(Param::", surrounding_.params[static_cast<std::size_t>(source.number)],
                  source.op == Op::knob ? ").target" : ").stepped");
  }

  void close_loop(const Instruction& instruction) {
    // All variables move on at once, so one that is another's next value is copied first.
    std::vector<ExpressionText> next = operands_of(instruction);
    for (std::size_t i = 0; i < next.size(); ++i) {
      const Instruction& value = function_[instruction.operands[i]];
      if (value.action == Action::carry) next[i] = declared("const ", value, next[i]);
    }
    for (std::size_t i = 0; i < next.size(); ++i) line(concat(open_.back().targets[i], " = ", next[i].text, ";"));
    indent_ -= 2;
    line(open_.back().closing);
    open_.pop_back();
  }

  ExpressionText value_of(const Instruction& instruction) {
    const std::vector<ExpressionText> x = operands_of(instruction);
    Names texts(x.size());
    std::ranges::transform(x, texts.begin(), &ExpressionText::text);
    const std::uint32_t insert = instruction.array.which;
    const double number = instruction.number;
    const std::string_view type = type_text(instruction.type);
    switch (instruction.action) {
      case Action::number:
        if (instruction.type == Type::index) return atom(format_fixed(number, 0));
        return atom(instruction.type == Type::exact ? double_literal(number) : float_literal(number));
      case Action::lanes: return atom("lanes");
      case Action::argument: return atom(std::string(name_of(static_cast<Argument>(number))));
      case Action::apply: return applied(instruction);
      case Action::multiply_add:
        return operation_text(Op::add, std::array{x[2], operation_text(Op::multiply, std::span(x).first(2))});
      case Action::low_bits: return call_text("low_bits", x);
      case Action::shift_down: return atom(concat("(", as_atom(x[0]), " >> ", number, "U)"));
      case Action::piece: return call_text("piece_of", x);
      case Action::convert: return call_text(is_scalar(instruction.type) ? concat("static_cast<", type, ">") : type, x);
      case Action::load:
        return atom(is_scalar(instruction.type) ? element_text(instruction)
                                                : concat(type, "::load(", extent_text(instruction, 1), ")"));
      case Action::store: store(instruction); return {};
      case Action::part: return atom(concat("part_of(", x[0].text, ", ", number, ")"));
      case Action::join: return call_text("joined", x);
      case Action::to_dealt: return call_text("to_dealt", x);
      case Action::to_time: return call_text("to_time", x);
      case Action::later: return call_text(concat("later<", number, ">"), x);
      case Action::lane: return call_text("lane_of", x);
      case Action::carry:
        return atom(waiting_.emplace_back(declared(is_cold_ ? "[[maybe_unused]] " : "", instruction, x[0]).text));
      case Action::loop: return open_loop(instruction);
      case Action::end: close_loop(instruction); return {};
      case Action::remark: text_ += comment(instruction.text, std::string(indent_, ' ')); return {};
      case Action::source: return atom(source_text(instruction));
      case Action::balance: open_balance(); return {};
      case Action::design:
        line(concat(instruction.text, "(", doubles_text(texts), ", &singles_[", format_fixed(number, 0), "]);"));
        return {};
      case Action::fill:
        line(concat("fill_at_rest(&lines_[", texts[0], "], ", texts[1], ", ", texts[2], ");"));
        return {};
      case Action::open: line(surrounding_.inserts.open(insert, texts)); return {};
      case Action::tune: line(surrounding_.inserts.tune(insert, texts)); return {};
      case Action::rest:
        return declared(
            "[[maybe_unused]] const ", instruction,
            atom(concat(surrounding_.inserts.members.at(insert), ".rest_at(", texts[0], ", ", number, ")")));
    }
    return {};
  }

  const Function& function_;
  const Surrounding& surrounding_;
  bool is_cold_;
  Identifiers names_;
  IdVector<Register, bool> stands_alone_;
  IdVector<Register, ExpressionText> known_;
  Names waiting_;  ///< The variables of the next loop.
  std::vector<OpenLoop> open_;
  std::size_t indent_;
  std::string text_;
};

}  // namespace

std::string function_text(const Function& function, const Surrounding& surrounding, Heat heat, std::size_t indent) {
  return CppPrinter(function, surrounding, heat, indent).print();
}

}  // namespace patchfuse
