#pragma once

#include <patchfuse/error.hpp>

#include "core/report.hpp"

namespace patchfuse {

/// A YAML document as plain text values with their places. Unlike yaml-cpp's own tree, it keeps duplicate keys.
struct YamlItem {
  enum class Kind { empty, scalar, list, map };

  Kind kind = Kind::empty;
  Location location{};  ///< Of a scalar's first character, inside any quotes.
  std::string text{};
  std::vector<YamlItem> items{};  ///< A map's keys and values alternate.
};

/// Throws on bad syntax, and on a document past the limits.
YamlItem parse_yaml(const std::string& text, Report& report);

}  // namespace patchfuse
