#pragma once

#include <patchfuse/signal.hpp>

#include <map>
#include <string>
#include <string_view>
#include <variant>

namespace patchfuse::nodes {

struct ExpressionFault {
  std::string message;
  std::size_t offset = 0;  ///< In characters from the start of the expression.
};

using Variables = std::map<std::string, Signal>;

/// Builds the value of an expression in Praat's formula syntax.
std::variant<Signal, ExpressionFault> parse_expression(std::string_view text, const Variables& variables);

}  // namespace patchfuse::nodes
