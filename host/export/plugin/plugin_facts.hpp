#pragma once

#include <deque>

#include "engine/payload/plugin_description.hpp"
#include "host/export/cpp_export.hpp"

// What a plug-in of any format says of itself, however it is made.
namespace patchfuse {

struct PluginForm {
  std::string id;
  int channels = 2;
};

struct PluginFacts {
  /// `mono_id` is not used for a stereo patch. Throws an `Error` that lists the patch's faults.
  PluginFacts(const Patch& original, const ExportOptions& options, const std::string& stereo_id,
              const std::string& mono_id);

  [[nodiscard]] std::string name_of(const PluginForm& form) const;

  Patch patch;  ///< With the options' credits.
  std::string title;
  std::vector<KnobInfo> knobs;    ///< Those that are exposed.
  Names symbols;                  ///< Of those knobs.
  std::vector<PluginForm> forms;  ///< Stereo first.
  bool has_sidechain = false;     ///< It is known once the patch is compiled.
  double tail_seconds = 0;
};

/// The facts as the wrappers take them, with the texts that they point to.
class DescribedPlugin {
 public:
  explicit DescribedPlugin(const PluginFacts& facts, const std::string& notices = "");
  DescribedPlugin(const DescribedPlugin&) = delete;
  DescribedPlugin& operator=(const DescribedPlugin&) = delete;

  plugin::Description description;

 private:
  const char* kept(std::string text);

  std::deque<std::string> texts_;
};

/// Whether a control for it is logarithmic.
bool turns_by_ratio(const KnobInfo& knob);

/// Throws if two controls would have one id.
void check_control_ids(const PluginFacts& facts);

}  // namespace patchfuse
