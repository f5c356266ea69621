#pragma once

#include <patchfuse/export.hpp>

// The folder NAME.vst3, which holds a binary for each platform.
namespace patchfuse {

/// The platform's own comes first, whether it exists or not.
std::vector<std::filesystem::path> vst3_binaries(const std::filesystem::path& bundle, ExportPlatform platform);

/// Whether it is empty, or all its binaries are untouched exports.
bool is_untouched_vst3(const std::filesystem::path& bundle);

/// Puts the binary in. Of what was there, only patchfuse's binaries for other platforms stay, and the patch's own
/// files.
void write_vst3(const std::filesystem::path& bundle, ExportPlatform platform, std::string_view binary,
                const Patch& patch);

}  // namespace patchfuse
