#pragma once

#include "core/text/text.hpp"

namespace patchfuse::cli::json {

inline std::string text(std::string_view value) {
  std::string result = "\"";
  for (const char byte : value) {
    constexpr std::string_view digits = "0123456789abcdef";
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte >= 0 && byte < ' ' ? concat("\\u00", digits[byte / 16], digits[byte % 16]) : std::string(1, byte);
  }
  return result + '"';
}

using Fields = std::vector<std::pair<std::string_view, std::string>>;

inline Names members(const Fields& fields) {
  Names all;
  for (const auto& [name, value] : fields) all.push_back(concat(text(name), ": ", value));
  return all;
}

/// The outermost object has a line for each field, and its arrays a line for each item.
inline std::string document(const Fields& fields) { return concat("{\n  ", join(members(fields), ",\n  "), "\n}\n"); }
inline std::string array(const Names& items) {
  return items.empty() ? "[]" : concat("[\n    ", join(items, ",\n    "), "\n  ]");
}
inline std::string object(const Fields& fields) { return concat("{", join(members(fields), ", "), "}"); }

}  // namespace patchfuse::cli::json
