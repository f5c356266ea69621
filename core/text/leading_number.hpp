#pragma once

#include <charconv>

#include "core/text/text.hpp"

namespace patchfuse {

/// The number that the text starts with, after any spaces, or else 0. The locale does not matter.
template <class Number>
Number leading_number(std::string_view text) {
  text = trim(text);
  Number number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

}  // namespace patchfuse
