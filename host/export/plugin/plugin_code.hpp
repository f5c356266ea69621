#pragma once

#include "host/export/plugin/plugin_facts.hpp"
#include "host/export/plugin/plugin_format.hpp"

// A plug-in as C++.
namespace patchfuse {

struct PluginClasses {
  PluginClasses(const Patch& patch, const ExportOptions& options);

  /// patch.hpp.
  [[nodiscard]] std::string header() const;

  CppExport single;
  std::optional<CppExport> pair;  ///< For both channels of a mono patch, if two of `single` will not do.
};

/// plugin.cpp, which includes patch.hpp. The command that builds it and any note are for the comment at its top.
std::string plugin_source(const PluginFacts& facts, const PluginClasses& classes, const PluginFormat& format,
                          const std::string& command, const std::string& note = "");

}  // namespace patchfuse
