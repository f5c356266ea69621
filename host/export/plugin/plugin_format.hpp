#pragma once

#include <array>
#include <filesystem>
#include <map>

#include "core/text/text.hpp"

namespace patchfuse {

/// Files' bytes, by their places in a folder.
using SourceFiles = std::map<std::string, std::string>;

/// All that a shell or a plug-in from source needs to know of CLAP, VST3 or LV2.
struct PluginFormat {
  std::string_view name;  ///< The target's.
  std::string_view title;
  std::string notice;                      ///< That the licence of the format's headers asks for.
  std::vector<std::string_view> wrappers;  ///< The text of our headers for it, besides those that every format has.
  std::string_view header;                 ///< Its own, as it stands in an #include.
  std::string_view package;                ///< That has it.
  Names entry_points;
  std::string_view cmake_layout;  ///< Puts the binary where a host looks for it.
  std::string licence{};          ///< For headers that do not state their own.

  /// The whole folder of `header`, under "include". It is empty if that is not installed.
  [[nodiscard]] SourceFiles installed_headers() const;
  /// What a plug-in says of the code of others in it. One that MinGW has built adds `mingw_notices`.
  [[nodiscard]] std::string notices() const;
};

std::string mingw_notices();

const std::array<PluginFormat, 3>& plugin_formats();
const PluginFormat& plugin_format(std::string_view name);

/// Without a slash at its end. Throws unless it has the suffix.
std::filesystem::path plugin_path(const std::filesystem::path& path, std::string_view suffix);

}  // namespace patchfuse
