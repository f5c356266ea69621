#pragma once

#include "core/text/text.hpp"
#include "host/export/targets.hpp"

// What an export means for the songs that use the plug-in which it replaces. Ask before exporting: nothing here builds,
// writes, or runs the earlier plug-in. They throw an `Error` for a bad patch or id.
namespace patchfuse {

/// The options' id, else the patch's, else that of the plug-in which is there, else one from the file's name. It is
/// empty for a target that is no plug-in.
std::string plugin_id(const Patch& patch, const ExportTarget& target, const std::filesystem::path& path,
                      const ExportOptions& options);

/// That id, if it comes from the plug-in which is there, and an export to a new place would have another.
std::optional<std::string> inherited_id(const Patch& patch, const ExportTarget& target,
                                        const std::filesystem::path& path, const ExportOptions& options);

/// All that they would lose, as a sentence each with its remedy: the id, the mono form, a control, part of a range.
Names song_losses(const Patch& patch, const ExportTarget& target, const std::filesystem::path& path,
                  const ExportOptions& options);

}  // namespace patchfuse
