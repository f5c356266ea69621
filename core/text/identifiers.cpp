#include "core/text/identifiers.hpp"

#include <algorithm>

namespace patchfuse {
namespace {

// With the lower-case macros that standard headers and compilers define.
constexpr std::string_view keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class "
    "compl concept const const_cast consteval constexpr constinit continue co_await co_return co_yield decltype "
    "default delete do double dynamic_cast else enum explicit export extern false float for friend goto if inline "
    "int long mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register "
    "reinterpret_cast requires return short signed sizeof static static_assert static_cast struct switch template "
    "this thread_local throw true try typedef typeid typename typeof union unsigned using virtual void volatile "
    "wchar_t while xor xor_eq assert errno linux unix i386 stdin stdout stderr math_errhandling near far small std "
    "NULL EOF FILE NAN INFINITY ";

}  // namespace

bool Identifiers::is_free(const std::string& identifier) const {
  return !taken_.contains(identifier) && keywords.find(concat(" ", identifier, " ")) == std::string_view::npos;
}

std::string Identifiers::take(std::string_view wanted) {
  const std::string stem = to_identifier(wanted);
  std::string identifier = stem;
  for (int number = 2; !is_free(identifier); ++number) identifier = concat(stem, "_", number);
  reserve(identifier);
  return identifier;
}

std::string to_identifier(std::string_view text) {
  std::string identifier;
  for (const char character : text) {
    if (is_letter(character) || is_digit(character)) {
      identifier += character;
    } else if (!identifier.empty() && !identifier.ends_with('_')) {
      identifier += '_';
    }
  }
  if (identifier.ends_with('_')) identifier.pop_back();
  if (identifier.empty()) return "node";
  return is_digit(identifier.front()) ? "n" + identifier : identifier;
}

}  // namespace patchfuse
