#include "host/export/plugin/plugin_format.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <cstdlib>

#include "embedded/clap_layout.hpp"
#include "embedded/clap_notice.hpp"
#include "embedded/clap_wrapper.hpp"
#include "embedded/lv2_layout.hpp"
#include "embedded/lv2_notice.hpp"
#include "embedded/lv2_wrapper.hpp"
#include "embedded/mingw_notice.hpp"
#include "embedded/plugin_state.hpp"
#include "embedded/plugin_text.hpp"
#include "embedded/vst3_automation.hpp"
#include "embedded/vst3_controller.hpp"
#include "embedded/vst3_layout.hpp"
#include "embedded/vst3_notice.hpp"
#include "embedded/vst3_processor.hpp"
#include "embedded/vst3_support.hpp"
#include "embedded/vst3_wrapper.hpp"
#include "host/os/descriptor.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> places_for_headers() {
  if (const char* chosen = std::getenv("PATCHFUSE_PLUGIN_HEADERS")) return {chosen};
  return {"/usr/include", "/usr/local/include", "/usr/share/dpf/distrho/src", "/usr/local/share/dpf/distrho/src"};
}

}  // namespace

SourceFiles PluginFormat::installed_headers() const {
  const fs::path wanted = header;
  SourceFiles files;
  for (const fs::path& place : places_for_headers()) {
    if (std::error_code ignored; !fs::is_regular_file(place / wanted, ignored)) continue;
    if (!licence.empty()) files["include" / wanted.parent_path() / "LICENSE"] = licence;
    for (const fs::directory_entry& file : fs::recursive_directory_iterator(place / wanted.parent_path())) {
      if (file.is_regular_file()) files["include" / file.path().lexically_relative(place)] = read_file(file);
    }
    break;
  }
  return files;
}

std::string PluginFormat::notices() const {
  return concat("This plug-in holds code by others, under these notices.\n\n", notice);
}

std::string mingw_notices() { return concat("\n", embedded::mingw_notice); }

const std::array<PluginFormat, 3>& plugin_formats() {
  static const std::array formats{
      PluginFormat{
          .name = "clap",
          .title = "CLAP",
          .notice = concat("CLAP, under the MIT License\n\n", embedded::clap_notice),
          .wrappers = {embedded::plugin_state, embedded::plugin_text, embedded::clap_wrapper},
          .header = "clap/plugin-factory.h",
          .package = "dpf-source",
          .entry_points = {"clap_entry"},
          .cmake_layout = embedded::clap_layout,
          .licence = concat("The CLAP headers in this folder are under the MIT License.\n\n", embedded::clap_notice)},
      PluginFormat{
          .name = "vst3",
          .title = "VST3",
          .notice = embedded::vst3_notice,
          .wrappers = {embedded::plugin_state, embedded::plugin_text, embedded::vst3_support, embedded::vst3_controller,
                       embedded::vst3_automation, embedded::vst3_processor, embedded::vst3_wrapper},
          .header = "travesty/factory.h",
          .package = "dpf-source",
          .entry_points = {"GetPluginFactory", "ModuleEntry", "ModuleExit"},
          .cmake_layout = embedded::vst3_layout},
      PluginFormat{.name = "lv2",
                   .title = "LV2",
                   .notice = embedded::lv2_notice,
                   .wrappers = {embedded::lv2_wrapper},
                   .header = "lv2/core/lv2.h",
                   .package = "lv2-dev",
                   .entry_points = {"lv2_descriptor"},
                   .cmake_layout = embedded::lv2_layout}};
  return formats;
}

const PluginFormat& plugin_format(std::string_view name) {
  return *std::ranges::find(plugin_formats(), name, &PluginFormat::name);
}

fs::path plugin_path(const fs::path& path, std::string_view suffix) {
  fs::path named = path.has_filename() ? path : path.parent_path();
  if (named.extension() == suffix) return named;
  throw Error(path.string(), concat("the plug-in's name must end in ", suffix));
}

}  // namespace patchfuse
