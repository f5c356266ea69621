#include "jit/cpp/expression_text.hpp"

#include <patchfuse/error.hpp>

#include <map>

namespace patchfuse {
namespace {

using Binding = ExpressionText::Binding;

std::string at_least(Binding binding, const ExpressionText& operand) {
  return operand.binding >= binding ? operand.text : concat("(", operand.text, ")");
}

/// Floating-point sums and products do not regroup, so the right side keeps its brackets.
ExpressionText infix(std::string_view symbol, Binding binding, std::span<const ExpressionText> x) {
  return {concat(at_least(binding, x[0]), " ", symbol, " ",
                 at_least(binding == Binding::sum ? Binding::product : Binding::unary, x[1])),
          binding};
}

}  // namespace

ExpressionText atom(std::string text) {
  const Binding binding = text.starts_with('-') ? Binding::unary : Binding::atom;
  return {std::move(text), binding};
}

std::string as_atom(const ExpressionText& expression) { return at_least(Binding::atom, expression); }

ExpressionText call_text(std::string_view function, std::span<const ExpressionText> arguments) {
  Names texts;
  for (const ExpressionText& argument : arguments) texts.push_back(argument.text);
  return {concat(function, "(", join(texts, ", "), ")")};
}

ExpressionText operation_text(Op op, std::span<const ExpressionText> operands) {
  const std::string_view spelling = operation(op).in_cpp;
  if (spelling.empty()) throw Error(concat("a fault in the compiler: C++ has no ", operation(op).name));
  if (is_letter(spelling.front())) return call_text(spelling, operands);
  if (operands.size() == 1) return {concat(spelling, as_atom(operands[0])), Binding::unary};
  return infix(spelling, spelling == "+" || spelling == "-" ? Binding::sum : Binding::product, operands);
}

ExpressionText standard_text(Op op, std::span<const ExpressionText> x) {
  const auto is_number = [](const ExpressionText& operand) {
    return operand.binding >= Binding::unary && is_digit(operand.text[operand.text.starts_with('-') ? 1 : 0]);
  };
  // Ours give the second operand for NaN, and the library's the first.
  if (op == Op::min || op == Op::max) return call_text(op == Op::min ? "std::min" : "std::max", std::array{x[1], x[0]});
  static const std::map<Op, std::string_view> functions{{Op::abs, "std::abs"},
                                                        {Op::floor, "std::floor"},
                                                        {Op::sqrt, "std::sqrt"},
                                                        {Op::power_of_two, "std::exp2"},
                                                        {Op::exponent, "std::logb"}};
  if (functions.contains(op)) return call_text(functions.at(op), x);
  if (op == Op::times_sign)
    return infix("*", Binding::product, std::array{x[0], call_text("std::copysign", std::array{atom("1.0"), x[1]})});
  if (op == Op::if_less) {
    const auto part = [&x](std::size_t i) { return at_least(Binding::sum, x[i]); };
    const std::string test = is_number(x[0]) ? concat(part(1), " > ", part(0)) : concat(part(0), " < ", part(1));
    return {concat(test, " ? ", part(2), " : ", part(3)), Binding::choice};
  }
  if ((op == Op::add || op == Op::subtract) && x[1].binding >= Binding::product && x[1].text.starts_with('-')) {
    const ExpressionText positive{x[1].text.substr(1), x[1].binding};
    return infix(op == Op::add ? "-" : "+", Binding::sum, std::array{x[0], positive});
  }
  return operation_text(op, x);
}

}  // namespace patchfuse
