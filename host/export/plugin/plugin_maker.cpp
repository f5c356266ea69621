#include "host/export/plugin/plugin_maker.hpp"

#include "engine/payload/payload.hpp"
#include "host/export/plugin/plugin_project.hpp"
#include "host/export/plugin/shell_file.hpp"
#include "host/export/plugin/shells.hpp"
#include "host/export/plugin/tail.hpp"
#include "host/library.hpp"

namespace patchfuse {

PluginMaker::PluginMaker(const PluginFormat& format, PluginFacts facts, std::filesystem::path plugin,
                         const ExportOptions& options)
    : format_(format), facts_(std::move(facts)), plugin_(std::move(plugin)), options_(options) {
  const PluginPlatform& platform = find_platform(options.platform);
  const bool is_x86 = platform.architecture == "x86_64";
  if (!options.from_source && (is_x86 || platform.architecture == "aarch64"))
    shell_ = find_shell(format, platform, options.progress);
  if (!shell_) return;
  compiling_ = std::async(std::launch::async | std::launch::deferred, portable_images, std::cref(facts_.patch),
                          options.oversample, options.antialias, is_x86 ? Architecture::x86_64 : Architecture::aarch64);
}

void PluginMaker::measure_tail() { facts_.tail_seconds = tail_seconds(facts_.patch, options_); }

const PluginClasses& PluginMaker::classes() {
  if (!classes_) classes_.emplace(facts_.patch, options_);
  return *classes_;
}

void PluginMaker::wait_for_images() {
  do {
    if (options_.progress) options_.progress(std::nullopt);
  } while (compiling_.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout);
  try {
    images_ = compiling_.get();
    facts_.has_sidechain = read_images(images_).front().hears_sidechain;
  } catch (const BadImage&) {
    shell_.reset();  // The patch has a filter design that only its source carries.
  }
}

const PluginFacts& PluginMaker::facts() {
  if (compiling_.valid()) wait_for_images();
  if (!shell_) facts_.has_sidechain = classes().single.has_sidechain;
  return facts_;
}

std::string PluginMaker::binary(const std::function<SourceFiles()>& source) {
  const bool is_windows = find_platform(options_.platform).is_windows();
  const DescribedPlugin described(facts(), format_.notices() + (is_windows ? mingw_notices() : ""));
  if (!shell_) return PluginProject(format_, source(), plugin_, options_).build();
  std::string filled = filled_shell(*shell_, plugin::write_payload(described.description, images_));
  if (!options_.source_folder.empty()) PluginProject(format_, source(), plugin_, options_).write_source_folder();
  return filled;
}

}  // namespace patchfuse
