#include "core/patch/entries.hpp"

#include <map>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// YAML reads `{amount: 2,5}` as the value 2 and a key 5 with no value.
bool is_stray_decimals(const YamlItem& map, std::size_t key) {
  const std::string& before = key >= 2 ? map.items[key - 1].text : map.text;
  return map.items[key + 1].kind == YamlItem::Kind::empty && is_digit(map.items[key].text[0]) && !before.empty() &&
         is_digit(before.back()) && std::ranges::none_of(before, is_letter);
}

}  // namespace

void EntryReader::fail(Location location, std::string message) {
  report_.error(location, std::move(message));
  report_.throw_if_failed();
}

std::vector<Entry> EntryReader::entries(const YamlItem& map, KeyCase key_case, std::string_view what) {
  if (map.kind != Kind::map && map.kind != Kind::empty) {
    report_.error(map.location, concat(what, " must be written as 'name: value' pairs"));
    return {};
  }
  std::vector<Entry> found;
  std::map<std::string, int> first_lines;
  for (std::size_t i = 0; i + 1 < map.items.size(); i += 2) {
    const YamlItem& key = map.items[i];
    const std::string name = key_case == KeyCase::ignored ? lowercase(trim(key.text)) : std::string(trim(key.text));
    if (name.empty()) {
      report_.error(key.location, "a key is missing here, or is not plain text");
    } else if (is_stray_decimals(map, i)) {
      const std::string& whole = map.items[i - 1].text;
      report_.error(map.items[i - 1].location,
                    concat(quote(whole + "," + key.text), " has a decimal comma or a thousands separator; write ",
                           whole, ".", key.text, " or ", whole, key.text));
    } else if (const auto [first, added] = first_lines.emplace(name, key.location.line); !added) {
      report_.error(key.location, concat("duplicate key ", quote(name), ", first given on line ", first->second,
                                         "; remove or rename one"));
    } else {
      found.push_back({name, key.location, &map.items[i + 1]});
    }
  }
  return found;
}

const std::vector<YamlItem>& EntryReader::list(const Entry& entry, std::string_view example) {
  static const std::vector<YamlItem> none;
  if (entry.value->kind == Kind::list || entry.value->kind == Kind::empty) return entry.value->items;
  report_.error(entry.location, concat(quote(entry.key), " must be a list, such as ", example));
  return none;
}

std::optional<std::string> EntryReader::scalar(const Entry& entry) {
  if (entry.value->kind == Kind::scalar) return entry.value->text;
  if (entry.value->kind != Kind::empty) {
    report_.error(entry.location,
                  concat(quote(entry.key), " takes one value; put text with brackets or ': ' in quotes"));
  } else {
    report_.error(entry.location,
                  concat(quote(entry.key), " has no value; write 'key: value', and put a value with commas in quotes"));
  }
  return std::nullopt;
}

std::string EntryReader::optional_text(const Entry& entry) {
  return entry.value->kind == Kind::empty ? entry.value->text : scalar(entry).value_or("");
}

std::string EntryReader::checked_text(const Entry& entry, std::optional<std::string> (*fault_in)(const std::string&)) {
  std::string text = optional_text(entry);
  const std::optional<std::string> fault = text.empty() ? std::nullopt : fault_in(text);
  if (!fault) return text;
  report_.error(entry.value->location, *fault);
  return "";
}

}  // namespace patchfuse
