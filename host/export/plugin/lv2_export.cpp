#include "host/export/plugin/lv2_turtle.hpp"
#include "host/export/plugin/plugin_compiler.hpp"
#include "host/export/plugin/plugin_maker.hpp"
#include "host/export/saved_songs.hpp"
#include "host/export/unbuilt_bundle.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

void check_replaceable(const fs::path& bundle) {
  std::error_code ignored;
  if (!fs::exists(bundle, ignored) || (fs::is_directory(bundle, ignored) && fs::is_empty(bundle, ignored))) return;
  if (is_untouched_export(bundle / "plugin.cpp") && is_untouched_export(bundle / "patch.hpp")) return;
  throw Error(bundle.string(),
              "it already exists, and is not an untouched export; move it away, or choose another name");
}

/// A bundle that works is worth more than one that does not, so the source then goes beside it.
[[noreturn]] void keep_source(AtomicFolder& staged, const fs::path& bundle, const std::string& reason) {
  std::error_code ignored;
  const bool works = fs::exists(bundle / "plugin.so", ignored) || fs::exists(bundle / "plugin.dll", ignored);
  const fs::path kept = works ? source_folder_beside(bundle) : bundle;
  if (works && fs::exists(kept, ignored)) {
    throw Error(bundle.string(), concat("cannot build the plug-in: ", reason, "\nThe new source is not kept, because ",
                                        kept.string(), " holds changes of yours."));
  }
  staged.commit(kept);
  fs::remove(kept / manifest_name, ignored);  // An earlier export may have left one that names no binary.
  throw Error(bundle.string(), concat("cannot build the plug-in: ", reason, "\nThe source is kept in ", kept.string(),
                                      ", and plugin.cpp says how to build it."));
}

}  // namespace

void export_lv2(const Patch& patch, const fs::path& bundle, const ExportOptions& options) {
  const fs::path folder = plugin_path(bundle, ".lv2");
  check_replaceable(folder);
  const std::string uri = plugin_id(patch, find_target("lv2"), folder, options);
  const PluginFormat& format = plugin_format("lv2");
  PluginMaker maker(format, PluginFacts(patch, options, uri + ":stereo", uri + ":mono"), folder, options);
  const PluginPlatform& platform = find_platform(options.platform);
  const std::string binary_name = platform.is_windows() ? "plugin.dll" : "plugin.so";
  const std::string header = maker.classes().header();
  const PluginFacts& facts = maker.facts();
  const std::string description = sealed(lv2_description(facts), Seal::hash);
  const std::string source = plugin_source(
      facts, maker.classes(), format,
      concat(platform.compiler, " ", plugin_flags, platform.is_windows() ? " -static" : "", " -shared plugin.cpp -o ",
             binary_name),
      "If there is a manifest.ttl.unbuilt, then rename it to manifest.ttl, which is what hosts look for. Let this "
      "folder take the place of any earlier NAME.lv2, because two bundles with one URI clash.");
  const auto project_files = [&]() -> SourceFiles {
    return {{"manifest.ttl.in", sealed(lv2_manifest(facts, "plugin.so"), Seal::hash)},
            {"plugin.ttl", description},
            {"patch.hpp", header},
            {"plugin.cpp", source}};
  };
  std::string binary;
  std::optional<std::string> failure;
  try {
    binary = maker.binary(project_files);
  } catch (const BuildError& error) {
    failure = error.reason;
  }

  // Until there is a binary, no host may take this folder for a bundle, even if we are killed.
  const std::string manifest = lv2_manifest(facts, binary_name);
  AtomicFolder staged(folder);
  if (failure) staged.write(unbuilt_manifest_name, manifest);
  staged.write("plugin.ttl", description);
  staged.write("patch.hpp", header);
  staged.write("plugin.cpp", source);
  remove_untouched_source(folder);
  if (failure) keep_source(staged, folder, *failure);
  staged.write(binary_name, binary);
  staged.write(manifest_name, manifest);
  staged.commit(folder);
  std::error_code ignored;
  fs::remove(folder / unbuilt_manifest_name, ignored);
}

}  // namespace patchfuse
