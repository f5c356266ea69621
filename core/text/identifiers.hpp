#pragma once

#include <set>

#include "core/text/text.hpp"

namespace patchfuse {

/// Hands out identifiers that differ from each other and from C++'s own words.
class Identifiers {
 public:
  void reserve(const std::string& identifier) { taken_.insert(identifier); }
  [[nodiscard]] bool is_free(const std::string& identifier) const;
  /// As close to `wanted` as it can be.
  std::string take(std::string_view wanted);

 private:
  std::set<std::string> taken_;
};

/// ASCII letters, digits and single underscores, starting with a letter.
std::string to_identifier(std::string_view text);

}  // namespace patchfuse
