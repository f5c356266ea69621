#pragma once

#include "host/export/platforms.hpp"
#include "host/export/plugin/plugin_format.hpp"

namespace patchfuse {

/// The bytes of a ready-made plug-in with no patch in it, or nothing if there is none to be had. The native ones are
/// installed beside the library. Another platform's are built when one is first asked for, and kept in the user's
/// cache.
std::optional<std::string> find_shell(const PluginFormat& format, const PluginPlatform& platform,
                                      const ExportProgress& progress);

}  // namespace patchfuse
