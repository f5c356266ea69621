#pragma once

#include <optional>

#include "core/patch/yaml_tree.hpp"

namespace patchfuse {

/// A key of a YAML map, and its value.
struct Entry {
  std::string key;
  Location location;
  const YamlItem* value;
};

enum class KeyCase { kept, ignored };

/// Takes YAML items apart, and reports those that have the wrong form.
class EntryReader {
 protected:
  using Kind = YamlItem::Kind;

  explicit EntryReader(Report& report) : report_(report) {}

  /// Reports an error that ends the reading.
  void fail(Location location, std::string message);
  std::vector<Entry> entries(const YamlItem& map, KeyCase key_case, std::string_view what);
  const std::vector<YamlItem>& list(const Entry& entry, std::string_view example);
  std::optional<std::string> scalar(const Entry& entry);
  std::string optional_text(const Entry& entry);
  /// The same, but empty if `fault_in` has something against it, which is reported.
  std::string checked_text(const Entry& entry, std::optional<std::string> (*fault_in)(const std::string&));

  Report& report_;
};

}  // namespace patchfuse
