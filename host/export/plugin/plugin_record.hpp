#pragma once

#include <filesystem>
#include <optional>

#include "jit/cpp/class_interface.hpp"

// All that songs rely on in a plug-in. A later export reads it from the files, and never runs them.
namespace patchfuse {

struct ControlRecord {
  std::string symbol{};  ///< Empty if only the label is known.
  std::string knob{};    ///< Its name in the patch, if that is known.
  std::string label{};
  std::optional<UsualRange> range{};  ///< Absent if all that is known is that it was not the present one.
  std::optional<bool> by_ratio{};
};

struct PluginRecord {
  std::string id{};  ///< The stereo form's, or in LV2, the URI that both forms add to.
  bool has_mono_form = false;
  std::vector<ControlRecord> controls{};
};

ControlRecord record_of(const KnobInfo& knob, const std::string& symbol);
/// `knobs` are those that are exposed.
PluginRecord record_of(const std::string& id, const Patch& patch, const std::vector<KnobInfo>& knobs);

/// What an export puts after a CLAP's or a VST3's own bytes.
std::string record_text(const PluginRecord& record);

// Each gives nothing unless the plug-in is patchfuse's. `knobs` are all those of the patch that is to replace it, which
// help with a binary that has no record.
std::optional<PluginRecord> read_binary_record(const std::filesystem::path& binary, const std::vector<KnobInfo>& knobs);
std::optional<PluginRecord> read_lv2_record(const std::filesystem::path& bundle);

}  // namespace patchfuse
