#include "host/export/plugin/plugin_compiler.hpp"
#include "host/export/plugin/plugin_maker.hpp"
#include "host/export/plugin/plugin_record.hpp"
#include "host/export/plugin/vst3_bundle.hpp"
#include "host/export/saved_songs.hpp"
#include "host/render/render.hpp"

// Each of these is one binary, which ends with its record and its checksum. Loaders pass over what follows a library's
// own bytes.
namespace patchfuse {
namespace {

namespace fs = std::filesystem;

std::string sealed_binary(const Patch& patch, const PluginFormat& format, const fs::path& plugin,
                          const ExportOptions& options) {
  const std::string id = plugin_id(patch, find_target(format.name), plugin, options);
  const PluginFacts facts(patch, options, id, id + ".mono");
  check_control_ids(facts);
  PluginMaker maker(format, facts, plugin, options);
  maker.measure_tail();
  const auto source = [&]() -> SourceFiles {
    const std::string command = concat("c++ ", plugin_flags, " -shared -isystem include plugin.cpp -o plugin.so");
    return {{"patch.hpp", maker.classes().header()},
            {"plugin.cpp", plugin_source(maker.facts(), maker.classes(), format, command)}};
  };
  try {
    return sealed(maker.binary(source) + record_text(record_of(id, patch, facts.knobs)));
  } catch (const BuildError& error) {
    throw Error(plugin.string(),
                concat("cannot build the plug-in: ", error.reason,
                       options.source_folder.empty() ? "" : "\nThe source is in " + options.source_folder.string()));
  }
}

[[noreturn]] void refuse_to_replace(const fs::path& plugin) {
  throw Error(plugin.string(), "it already exists, and is not an untouched export; use --force to replace it");
}

}  // namespace

void export_clap(const Patch& patch, const fs::path& file, const ExportOptions& options) {
  const fs::path plugin = plugin_path(file, ".clap");
  refuse_to_overwrite(patch.file, plugin);
  std::error_code ignored;
  if (fs::is_directory(plugin, ignored)) throw Error(plugin.string(), "this is a folder; move it away");
  if (fs::exists(plugin, ignored) && replacing(plugin, options) == Existing::keep) refuse_to_replace(plugin);
  const std::string binary = sealed_binary(patch, plugin_format("clap"), plugin, options);
  fs::create_directories(plugin.parent_path(), ignored);
  write_file(plugin, binary, replacing(plugin, options));
}

void export_vst3(const Patch& patch, const fs::path& bundle, const ExportOptions& options) {
  const fs::path plugin = plugin_path(bundle, ".vst3");
  if (std::error_code ignored; fs::exists(plugin, ignored)) {
    if (!fs::is_directory(plugin, ignored)) throw Error(plugin.string(), "this is a file; move it away");
    if (!options.force && !is_untouched_vst3(plugin)) refuse_to_replace(plugin);
  }
  const std::string binary = sealed_binary(patch, plugin_format("vst3"), plugin, options);
  write_vst3(plugin, options.platform, binary, patch);
}

}  // namespace patchfuse
