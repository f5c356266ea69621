
#include <algorithm>

#include "host/library.hpp"
#include "host/os/process.hpp"

namespace patchfuse {

namespace fs = std::filesystem;

namespace {

fs::path find_preset_folder() {
  std::error_code ignored;
  fs::path place = library_file();
  if (place.empty()) return {};
  // The library is in the build folder, in lib, or in lib/ARCHITECTURE.
  for (int level = 0; level < 3; ++level) {
    place = place.parent_path();
    if (fs::is_directory(place / "share/patchfuse/patches", ignored))
      return fs::canonical(place / "share/patchfuse/patches", ignored);
  }
  return {};
}

/// Before the static objects of any program that uses the library, which may load patches.
[[gnu::constructor(101)]] void announce_preset_folder() { set_preset_folder(find_preset_folder()); }

}  // namespace

std::vector<std::string> preset_names() {
  Names names;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(preset_folder(), ignored)) {
    if (entry.path().extension() == ".yaml") names.push_back(entry.path().stem());
  }
  std::ranges::sort(names);
  return names;
}

fs::path find_patch(const fs::path& file_or_preset) {
  std::error_code ignored;
  const bool exists = fs::exists(file_or_preset, ignored);
  if (exists && !fs::is_directory(file_or_preset, ignored)) return file_or_preset;
  const Names presets = preset_names();
  const std::string name =
      lowercase((file_or_preset.extension() == ".yaml" ? file_or_preset.stem() : file_or_preset.filename()).string());
  if (!file_or_preset.has_parent_path() && contains(presets, name)) return preset_folder() / (name + ".yaml");
  if (exists) return file_or_preset;
  const std::string hint = file_or_preset.has_parent_path() ? "" : suggestion(name, presets);
  throw Error(file_or_preset.string(), concat("there is no such patch file or preset",
                                              hint.empty() ? "; 'patchfuse list presets' shows the presets" : hint));
}

}  // namespace patchfuse
