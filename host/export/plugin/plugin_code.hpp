#pragma once

#include "host/export/cpp_export.hpp"

// What a plug-in of any format says of itself, and its C++.
namespace patchfuse {

struct PluginForm {
  std::string id;
  int channels = 2;
};

struct PluginCode {
  /// `mono_id` is not used for a stereo patch.
  PluginCode(const Patch& original, const ExportOptions& options, const std::string& stereo_id,
             const std::string& mono_id);

  [[nodiscard]] std::string name_of(const PluginForm& form) const;
  [[nodiscard]] std::string header() const;

  Patch patch;  ///< With the options' credits.
  CppExport single;
  std::optional<CppExport> pair;  ///< For both channels of a mono patch, if two of `single` will not do.
  std::vector<PluginForm> forms;  ///< Stereo first.
  double tail_seconds = 0;
};

struct Wrapper {
  std::string format;
  std::string_view notice;                ///< That the licence of the format's headers asks for.
  std::vector<std::string_view> headers;  ///< Of `wrappers/`, besides those that every format has.
  std::string command{};                  ///< For the comment at the top.
  std::string note{};
};

/// Whether a control for it is logarithmic.
bool turns_by_ratio(const KnobInfo& knob);

/// plugin.cpp, which includes the header as patch.hpp.
std::string plugin_source(const PluginCode& code, const Wrapper& wrapper);

/// Throws if two controls would have one id.
void check_control_ids(const PluginCode& code);

/// NOTICES.txt, for a project that may be built on any platform.
std::string notices_text(const Wrapper& wrapper);

/// Without a slash at its end. Throws unless it has the suffix.
std::filesystem::path plugin_path(const std::filesystem::path& path, std::string_view suffix);

}  // namespace patchfuse
