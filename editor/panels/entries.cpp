#include "editor/panels/entries.hpp"

#include <algorithm>

#include "editor/model/commands/message.hpp"
#include "editor/model/files/patch_files.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

/// In lower case, and parted at each space or mark.
Names words_in(std::string_view text) {
  std::string plain = lowercase(text);
  std::ranges::replace_if(plain, [](char byte) { return byte >= 0 && !is_letter(byte) && !is_digit(byte); }, ' ');
  Names words;
  for (const std::string_view word : split(plain, " ")) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

/// A short word must start one of them, or "eq" would find "frequency".
bool mentions(const Names& words, std::string_view wanted) {
  if (wanted.size() > 3 && wanted.ends_with('s')) wanted.remove_suffix(1);
  return std::ranges::any_of(words, [wanted](const std::string& word) {
    return wanted.size() > 3 ? word.find(wanted) != std::string::npos : word.starts_with(wanted);
  });
}

bool holds_in_order(const Names& words, const Names& wanted) {
  std::size_t found = 0;
  for (const std::string& word : words) found += found < wanted.size() && word == wanted[found] ? 1 : 0;
  return found == wanted.size();
}

/// Lower is better, and nothing is no match.
std::optional<int> rank_of(const Entry& entry, const Names& wanted) {
  const std::string key = entry.file.empty() ? entry.key : entry.file.stem().string();
  const std::string names = concat(key, " ", entry.title);
  const std::string tags = join(entry.tags, " ");
  const auto has_all = [&wanted](const std::string& text) {
    const Names words = words_in(text);
    return std::ranges::all_of(wanted, [&](const std::string& word) { return mentions(words, word); });
  };
  if (!has_all(concat(names, " ", tags, " ", entry.description))) return std::nullopt;
  if (words_in(key) == wanted) return 0;
  if (join(words_in(key), " ").starts_with(join(wanted, " "))) return 1;
  if (holds_in_order(words_in(entry.title), wanted)) return 2;
  if (std::ranges::find(entry.tags, wanted, words_in) != entry.tags.end()) return 3;
  if (has_all(names)) return 4;
  return has_all(concat(names, " ", tags)) ? 5 : 6;
}

Entry file_entry(const std::string& key, const std::filesystem::path& file) {
  try {
    const Patch patch = read_for_editing(file);
    return {key, title_of(patch), patch.description, std::nullopt, patch.tags, file};
  } catch (const Error& error) {
    return {key, file.stem().string(), message_of(error), std::nullopt, {}, file};
  }
}

}  // namespace

std::string heading_of(const Entry& entry) { return entry.tags.empty() ? "" : entry.tags.front(); }

std::vector<Entry> preset_entries() {
  std::vector<Entry> entries;
  for (const std::string& name : preset_names())
    entries.push_back(file_entry(name, preset_folder() / (name + ".yaml")));
  std::ranges::stable_sort(entries, {}, heading_of);
  return entries;
}

// A copy of a preset has the preset's title and description, so only its file tells it apart.
Entry own_patch_entry(const std::filesystem::path& file) {
  Entry entry = file_entry(file.string(), file);
  const std::string name = file.stem().string();
  if (entry.title != name) entry.description = trim(concat(entry.title, ". ", entry.description));
  entry.title = name;
  entry.tags.insert(entry.tags.begin(), "your patches");
  return entry;
}

std::vector<Entry> node_entries() {
  std::vector<Entry> entries;
  for (const NodeType* type : node_types().types()) {
    Names tags = type->keywords;
    tags.emplace(tags.begin(), name_of(type->category));
    entries.push_back({type->name, type->name, type->summary, type->category, tags});
  }
  std::ranges::stable_sort(entries, {},
                           [](const Entry& entry) { return std::pair(!distorts(*entry.category), *entry.category); });
  return entries;
}

std::vector<Entry> inner_patch_entries(const Patch& patch) {
  std::vector<Entry> entries;
  for (const InnerPatch& inner : patch.patches) {
    Names nodes;
    for (const Node& node : inner.patch.nodes) nodes.push_back(node.name);
    const std::string& description = inner.patch.description;
    entries.push_back({inner.name,
                       inner.name,
                       description.empty() ? join(nodes, ", ") : description,
                       std::nullopt,
                       {"in this patch"}});
  }
  return entries;
}

std::vector<std::size_t> search_entries(const std::vector<Entry>& entries, std::string_view query) {
  const Names wanted = words_in(query);
  std::multimap<int, std::size_t> ranked;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (const std::optional<int> rank = wanted.empty() ? 0 : rank_of(entries[i], wanted)) ranked.emplace(*rank, i);
  }
  std::vector<std::size_t> found;
  found.reserve(ranked.size());
  for (const auto& [rank, index] : ranked) found.push_back(index);
  return found;
}

}  // namespace patchfuse::editor
