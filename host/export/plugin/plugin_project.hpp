#pragma once

#include <map>

#include "host/export/build_folder.hpp"

namespace patchfuse {

/// All the files from which a plug-in is built, here or by CMake elsewhere.
class PluginProject {
 public:
  struct Format {
    std::string_view header;   ///< As it stands in an #include. Its whole folder is taken.
    std::string_view package;  ///< That has it.
    Names entry_points;
    std::string_view cmake_layout;  ///< Puts the binary where a host looks for it.
    std::string_view licence{};     ///< For headers that do not state their own.
  };

  /// Throws if the options name a source folder that may not be written.
  PluginProject(Format format, std::map<std::string, std::string> files, const std::filesystem::path& plugin,
                const ExportOptions& options);

  /// Gives the binary, or throws a `BuildError`. Either way it writes any source folder, unless it is cancelled.
  [[nodiscard]] std::string build() const;

 private:
  void add_format_headers();
  void check_source_folder(const std::filesystem::path& plugin) const;
  [[nodiscard]] std::string missing_headers() const;
  void write_source_folder() const;
  [[nodiscard]] std::string compile_and_link() const;

  Format format_;
  std::map<std::string, std::string> files_;
  const ExportOptions& options_;
  bool has_headers_ = false;
};

/// With hidden symbols, two plug-ins whose classes share a name can load in one host.
inline constexpr std::string_view plugin_flags = "-std=c++17 -O3 -fPIC -fvisibility=hidden";

}  // namespace patchfuse
