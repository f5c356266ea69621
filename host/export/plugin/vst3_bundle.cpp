#include "host/export/plugin/vst3_bundle.hpp"

#include <algorithm>

#include "host/export/platforms.hpp"
#include "host/export/plugin/plugin_record.hpp"
#include "host/export/seal.hpp"
#include "host/os/atomic_folder.hpp"
#include "host/taken_files.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

std::string place_in_bundle(const fs::path& bundle, ExportPlatform id) {
  const PluginPlatform& platform = find_platform(id);
  return concat("Contents/", platform.architecture, platform.is_windows() ? "-win/" : "-linux/", bundle.stem().string(),
                platform.is_windows() ? ".vst3" : ".so");
}

/// Links are removed, and never followed.
void remove_all_but(const std::vector<fs::path>& kept, const fs::path& folder) {
  std::error_code ignored;
  const std::vector<fs::path> entries(fs::directory_iterator(folder, ignored), fs::directory_iterator{});
  for (const fs::path& entry : entries) {
    const auto leads_to = [&entry](const fs::path& file) {
      return std::ranges::mismatch(entry, file).in1 == entry.end();
    };
    if (std::ranges::none_of(kept, leads_to)) {
      fs::remove_all(entry, ignored);
    } else if (fs::is_directory(fs::symlink_status(entry, ignored))) {
      remove_all_but(kept, entry);
    }
  }
}

/// A host believes a moduleinfo.json before the binary, so one that is left from another plug-in would hide this one.
void remove_stale_files(const fs::path& bundle, ExportPlatform platform, const Patch& patch) {
  std::error_code ignored;
  const fs::path folder = fs::canonical(bundle, ignored);
  std::vector<fs::path> kept{folder / place_in_bundle(bundle, platform), fs::weakly_canonical(patch.file, ignored)};
  for (const TakenFile& file : taken_files(patch)) kept.push_back(file.found);
  for (const fs::path& binary : vst3_binaries(bundle, platform)) {
    if (binary.stem() != bundle.stem() || !(is_untouched_export(binary) || read_binary_record(binary, {}))) continue;
    kept.push_back(folder / binary.lexically_relative(bundle));
    if (binary.parent_path().filename() == "MacOS") kept.push_back(folder / "Contents" / "Info.plist");
  }
  remove_all_but(kept, folder);
}

}  // namespace

std::vector<fs::path> vst3_binaries(const fs::path& bundle, ExportPlatform platform) {
  std::vector<fs::path> binaries{bundle / place_in_bundle(bundle, platform)};
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(bundle / "Contents", ignored)) {
    const fs::path& file = entry.path();
    const bool is_binary =
        file.extension() == ".so" || file.extension() == ".vst3" || file.parent_path().filename() == "MacOS";
    if (is_binary && file != binaries.front()) binaries.push_back(file);
  }
  std::sort(binaries.begin() + 1, binaries.end());
  return binaries;
}

bool is_untouched_vst3(const fs::path& bundle) {
  std::error_code ignored;
  std::vector<fs::path> binaries = vst3_binaries(bundle, ExportPlatform::native);
  // No export writes one for macOS, so that has no checksum.
  std::erase_if(binaries, [&ignored](const fs::path& file) {
    return !fs::exists(file, ignored) || file.parent_path().filename() == "MacOS";
  });
  return binaries.empty() ? fs::is_empty(bundle, ignored) : std::ranges::all_of(binaries, is_untouched_export);
}

void write_vst3(const fs::path& bundle, ExportPlatform platform, std::string_view binary, const Patch& patch) {
  std::error_code is_new;
  const fs::file_time_type before = fs::last_write_time(bundle, is_new);
  AtomicFolder staged(bundle);
  staged.write(place_in_bundle(bundle, platform), binary);
  staged.commit(bundle);
  if (is_new) return;
  remove_stale_files(bundle, platform, patch);
  // JUCE's hosts scan a bundle again only if its own time has changed, and count in whole seconds.
  constexpr std::chrono::seconds tick(1);
  const fs::file_time_type now = fs::file_time_type::clock::now();
  std::error_code ignored;
  fs::last_write_time(bundle, std::chrono::abs(now - before) < 2 * tick ? std::max(now, before + tick) : now, ignored);
}

}  // namespace patchfuse
