#pragma once

#include <span>

#include "core/text/text.hpp"
#include "engine/code/op.hpp"

namespace patchfuse {

/// A C++ expression, and how tightly it binds.
struct ExpressionText {
  enum class Binding { choice, sum, product, unary, atom };

  std::string text;
  Binding binding = Binding::atom;
};

/// A short value that is used once is written where it is used.
inline constexpr std::size_t longest_inlined = 64;

ExpressionText atom(std::string text);
/// In brackets, if it needs them.
std::string as_atom(const ExpressionText& expression);
ExpressionText call_text(std::string_view function, std::span<const ExpressionText> arguments);
ExpressionText operation_text(Op op, std::span<const ExpressionText> operands);
/// The same in the words of the standard library, for `double`s, and with the same result for NaN.
ExpressionText standard_text(Op op, std::span<const ExpressionText> x);

}  // namespace patchfuse
