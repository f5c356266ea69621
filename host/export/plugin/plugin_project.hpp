#pragma once

#include "host/export/build_folder.hpp"
#include "host/export/plugin/plugin_format.hpp"

namespace patchfuse {

/// All the files from which a plug-in is built, here or by CMake elsewhere.
class PluginProject {
 public:
  /// Throws if the options name a source folder that may not be written.
  PluginProject(const PluginFormat& format, SourceFiles files, const std::filesystem::path& plugin,
                const ExportOptions& options);

  /// Gives the binary, or throws a `BuildError`. Either way it writes any source folder, unless it is cancelled.
  [[nodiscard]] std::string build() const;
  /// If the options name one.
  void write_source_folder() const;

 private:
  void check_source_folder(const std::filesystem::path& plugin) const;
  [[nodiscard]] std::string missing_headers() const;
  [[nodiscard]] std::string compile_and_link() const;

  const PluginFormat& format_;
  SourceFiles files_;
  const ExportOptions& options_;
  bool has_headers_;
};

}  // namespace patchfuse
