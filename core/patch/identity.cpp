#include "core/patch/identity.hpp"

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

bool starts_with_hex(std::string_view text, std::size_t digits) {
  return text.size() >= digits && text.find_first_not_of("0123456789abcdefABCDEF") >= digits;
}

}  // namespace

std::optional<std::string> fault_in_id(const std::string& id) {
  constexpr std::size_t longest_id = 200;
  bool fits = id.size() <= longest_id;
  for (std::size_t i = 0; fits && i < id.size(); ++i) {
    // An id that came from a file's name has that name's other bytes as %XX.
    fits = is_letter(id[i]) || is_digit(id[i]) || std::string_view(".-_:/#").find(id[i]) != std::string_view::npos ||
           (id[i] == '%' && starts_with_hex(std::string_view(id).substr(i + 1), 2));
  }
  if (fits) return std::nullopt;
  return concat(quote(id), " cannot be a plug-in's id; use up to ", longest_id,
                " ASCII letters, digits and . - _ : / #, as in com.example.fuzz");
}

std::optional<std::string> fault_in_colour(const std::string& colour) {
  constexpr std::size_t digits = 6;
  if (colour.empty() || (colour.size() == 1 + digits && colour[0] == '#' && starts_with_hex(colour.substr(1), digits)))
    return std::nullopt;
  return concat(quote(colour), R"( is not a colour; write "#rrggbb" in quotes, as in "#d9822b")");
}

}  // namespace patchfuse
