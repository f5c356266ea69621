#include "embedded/clap_layout.hpp"
#include "embedded/clap_notice.hpp"
#include "embedded/clap_wrapper.hpp"
#include "embedded/plugin_state.hpp"
#include "embedded/plugin_text.hpp"
#include "embedded/vst3_automation.hpp"
#include "embedded/vst3_controller.hpp"
#include "embedded/vst3_layout.hpp"
#include "embedded/vst3_notice.hpp"
#include "embedded/vst3_processor.hpp"
#include "embedded/vst3_support.hpp"
#include "embedded/vst3_wrapper.hpp"
#include "host/export/plugin/plugin_code.hpp"
#include "host/export/plugin/plugin_project.hpp"
#include "host/export/plugin/plugin_record.hpp"
#include "host/export/plugin/tail.hpp"
#include "host/export/plugin/vst3_bundle.hpp"
#include "host/export/saved_songs.hpp"
#include "host/render/render.hpp"

// Each of these is one binary, which ends with its record and its checksum. Loaders pass over what follows a library's
// own bytes.
namespace patchfuse {
namespace {

namespace fs = std::filesystem;

/// `format` is the target's name.
std::string sealed_binary(const Patch& patch, std::string_view format, Wrapper wrapper,
                          const PluginProject::Format& layout, const fs::path& plugin, const ExportOptions& options) {
  const std::string id = plugin_id(patch, find_target(format), plugin, options);
  PluginCode code(patch, options, id, id + ".mono");
  check_control_ids(code);
  code.tail_seconds = tail_seconds(patch, options);
  wrapper.headers.insert(wrapper.headers.begin(), {embedded::plugin_state, embedded::plugin_text});
  wrapper.command = concat("c++ ", plugin_flags, " -shared -isystem include plugin.cpp -o plugin.so");
  const PluginProject project(layout,
                              {{"patch.hpp", code.header()},
                               {"plugin.cpp", plugin_source(code, wrapper)},
                               {"NOTICES.txt", notices_text(wrapper)}},
                              plugin, options);
  try {
    return sealed(project.build() + record_text(record_of(id, patch, code.single.knobs)));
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
  const std::string notice = concat("CLAP, under the MIT License\n\n", embedded::clap_notice);
  const std::string licence =
      concat("The CLAP headers in this folder are under the MIT License.\n\n", embedded::clap_notice);
  const std::string binary = sealed_binary(
      patch, "clap", {"CLAP", notice, {embedded::clap_wrapper}},
      {"clap/plugin-factory.h", "dpf-source", {"clap_entry"}, embedded::clap_layout, licence}, plugin, options);
  fs::create_directories(plugin.parent_path(), ignored);
  write_file(plugin, binary, replacing(plugin, options));
}

void export_vst3(const Patch& patch, const fs::path& bundle, const ExportOptions& options) {
  const fs::path plugin = plugin_path(bundle, ".vst3");
  if (std::error_code ignored; fs::exists(plugin, ignored)) {
    if (!fs::is_directory(plugin, ignored)) throw Error(plugin.string(), "this is a file; move it away");
    if (!options.force && !is_untouched_vst3(plugin)) refuse_to_replace(plugin);
  }
  const std::string binary = sealed_binary(
      patch, "vst3",
      {"VST3",
       embedded::vst3_notice,
       {embedded::vst3_support, embedded::vst3_controller, embedded::vst3_automation, embedded::vst3_processor,
        embedded::vst3_wrapper}},
      {"travesty/factory.h", "dpf-source", {"GetPluginFactory", "ModuleEntry", "ModuleExit"}, embedded::vst3_layout},
      plugin, options);
  write_vst3(plugin, options.platform, binary, patch);
}

}  // namespace patchfuse
