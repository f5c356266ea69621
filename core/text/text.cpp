#include "core/text/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

namespace patchfuse {
namespace {

template <class... Format>
std::string to_text(double value, Format... format) {
  std::array<char, 400> buffer{};
  return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

/// Edits needed to turn one word into the other. Swapped neighbours count as one.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string format_number(double value) {
  const bool plain = value == 0 || (std::abs(value) >= 1e-5 && std::abs(value) < 1e15);
  return plain ? to_text(value, std::chars_format::fixed) : to_text(value);
}

std::string format_significant(double value, int digits) {
  const std::string rounded = to_text(value, std::chars_format::scientific, digits - 1);
  std::from_chars(rounded.data(), rounded.data() + rounded.size(), value);
  return format_number(value + 0.0);  // Adding zero drops the sign of -0.
}

std::string format_fixed(double value, int decimals) {
  const bool rounds_to_zero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
  return to_text(rounds_to_zero ? 0.0 : value, std::chars_format::fixed, decimals);
}

std::string lowercase(std::string_view text) {
  std::string result(text);
  for (char& character : result) {
    if (character >= 'A' && character <= 'Z') character = static_cast<char>(character - 'A' + 'a');
  }
  return result;
}

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return text.substr(0, 0);
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + separator.size());
  }
  parts.push_back(text);
  return parts;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t end = text.find(from); end != std::string_view::npos; end = text.find(from)) {
    result.append(text.substr(0, end)).append(to);
    text.remove_prefix(end + from.size());
  }
  return result.append(text);
}

std::string join(const Names& items, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) text.append(i > 0 ? separator : "").append(items[i]);
  return text;
}

std::string pad_right(std::string text, std::size_t width) {
  text.append(width - std::min(width, character_count(text)), ' ');
  return text;
}

bool contains(const Names& names, std::string_view name) { return std::ranges::find(names, name) != names.end(); }

bool is_digit(char character) { return character >= '0' && character <= '9'; }

bool is_letter(char character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

std::size_t character_count(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 100);
  while (length < text.size() && length > 0 && is_continuation(text[length])) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(shown, [](char byte) { return static_cast<unsigned char>(byte) < ' ' || byte == 127; }, ' ');
  return concat("'", shown, length < text.size() ? "...'" : "'");
}

std::string list_of(const Names& items, std::string_view last_word) {
  if (items.size() < 2) return join(items, "");
  return concat(join({items.begin(), items.end() - 1}, ", "), " ", last_word, " ", items.back());
}

std::string suggestion(std::string_view name, const Names& known) {
  constexpr std::size_t longest_compared = 32;
  const std::string wanted = lowercase(name.substr(0, longest_compared));
  const std::string* best = nullptr;
  const std::size_t too_far = 2 + wanted.size() / 4;
  std::size_t best_distance = too_far;
  for (const std::string& candidate : known) {
    const std::string lowered = lowercase(std::string_view(candidate).substr(0, longest_compared));
    std::size_t distance = edit_distance(wanted, lowered);
    if (wanted.size() >= 3 && lowered.starts_with(wanted)) distance = std::min(distance, too_far - 1);
    if (distance < best_distance && distance < wanted.size()) {
      best = &candidate;
      best_distance = distance;
    }
  }
  if (best != nullptr) return concat("; did you mean ", quote(*best), "?");
  return known.empty() || known.size() > 12 ? "" : concat("; use ", list_of(known));
}

}  // namespace patchfuse
