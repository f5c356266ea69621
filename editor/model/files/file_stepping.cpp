#include "editor/model/files/file_stepping.hpp"

#include <algorithm>
#include <set>

#include "editor/model/files/file_parameters.hpp"

namespace patchfuse::editor {
namespace {

/// Each run of digits is led by its length, so that numbers sort by size.
std::string sorting_key(const std::string& name) {
  const std::string text = lowercase(name);
  std::string key;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
    if (digits > 0) key += concat('0', static_cast<char>(digits));
    key += text.substr(at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return key;
}

}  // namespace

std::filesystem::path neighbour_of(const std::filesystem::path& file, const Parameter& parameter, int steps) {
  using Entry = std::pair<std::string, std::string>;
  const auto entry_for_name = [](const std::string& name) { return Entry(sorting_key(name), name); };
  const std::filesystem::path folder = file.has_parent_path() ? file.parent_path() : ".";
  // It has its place even if it has gone.
  std::set<Entry> sorted{entry_for_name(file.filename())};
  std::error_code failure;
  for (std::filesystem::directory_iterator entry(folder, failure), end; !failure && entry != end;
       entry.increment(failure)) {
    const std::string name = entry->path().filename();
    std::error_code ignored;
    if (!name.starts_with('.') && entry->is_regular_file(ignored) &&
        contains(endings_of(parameter), lowercase(entry->path().extension().string())))
      sorted.insert(entry_for_name(name));
  }
  if (sorted.size() == 1) throw Error(concat("There is no other such file in ", folder.string(), "."));
  const std::ptrdiff_t count = std::ssize(sorted);
  const std::ptrdiff_t place = std::distance(sorted.begin(), sorted.find(entry_for_name(file.filename()))) + steps;
  return folder / std::next(sorted.begin(), (place % count + count) % count)->second;
}

}  // namespace patchfuse::editor
