#pragma once

#include "host/export/plugin/plugin_record.hpp"

namespace patchfuse {

/// What can be told of a CLAP or VST3 that has no record, as one from an earlier release or a source folder has not.
/// Its id and forms are certain. Some of its controls may be missed, and all are if it is not for x86-64.
std::optional<PluginRecord> infer_record(std::string_view binary, const std::vector<KnobInfo>& knobs);

}  // namespace patchfuse
