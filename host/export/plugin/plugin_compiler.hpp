#pragma once

#include "host/export/build_folder.hpp"
#include "host/export/platforms.hpp"
#include "host/export/plugin/plugin_format.hpp"

// How a platform's compiler is run, for a shell and for a plug-in from source.
namespace patchfuse {

/// With hidden symbols, two plug-ins whose classes share a name can load in one host.
inline constexpr std::string_view plugin_flags = "-std=c++17 -O3 -fPIC -fvisibility=hidden";
/// They follow the user's flags. Optimising at link time could mix the engines' code.
inline constexpr std::string_view last_plugin_flags = "-fno-fast-math -fno-lto";
/// MinGW's GCC does not align wide vectors on the stack, yet moves them as if it did.
inline constexpr std::string_view unaligned_vectors = "-Wa,-muse-unaligned-vector-move";

Compiler compiler_for(const PluginPlatform& platform);

/// Links objects in the folder, in their order, into a library that shows only the format's entry points.
BuildStep link_step(BuildFolder& folder, const Names& objects, const PluginFormat& format,
                    const PluginPlatform& platform);

void add_words(Names& words, const Names& more);

}  // namespace patchfuse
