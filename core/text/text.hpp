#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

// Nothing here depends on the locale.
namespace patchfuse {

using Names = std::vector<std::string>;

/// The shortest text that reads back as the same number.
std::string format_number(double value);
std::string format_significant(double value, int digits);
std::string format_fixed(double value, int decimals);

inline void append(std::string& text, std::string_view piece) { text += piece; }
inline void append(std::string& text, char piece) { text += piece; }
inline void append(std::string& text, double piece) { text += format_number(piece); }
template <std::integral Integer>
void append(std::string& text, Integer piece) {
  text += std::to_string(piece);
}

template <class... Pieces>
std::string concat(const Pieces&... pieces) {
  std::string text;
  (append(text, pieces), ...);
  return text;
}

std::string lowercase(std::string_view text);
std::string_view trim(std::string_view text);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
std::vector<std::string_view> split(std::string_view text, std::string_view separator);
std::string join(const Names& items, std::string_view separator);
std::string pad_right(std::string text, std::size_t width);
bool contains(const Names& names, std::string_view name);
bool is_digit(char character);
bool is_letter(char character);
/// How many characters the UTF-8 text holds.
std::size_t character_count(std::string_view text);

/// The user's text in quotes, shortened and without control characters, for a message.
std::string quote(std::string_view text);
/// "a, b or c".
std::string list_of(const Names& items, std::string_view last_word = "or");
/// "; did you mean 'x'?" if a known name is close, and otherwise the known names if they are few.
std::string suggestion(std::string_view name, const Names& known);

}  // namespace patchfuse
