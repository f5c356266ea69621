#pragma once

#include <patchfuse/patch.hpp>

#include "host/os/atomic_file.hpp"

namespace patchfuse {

/// Copies a patch and every file that it needs, presets too, into one folder, and makes them name each other there.
/// It gives the files written, the patch first. If it throws, as for a missing file or a taken name, it wrote none.
std::vector<std::filesystem::path> pack_patch(const Patch& patch, const std::filesystem::path& folder,
                                              Existing existing = Existing::keep);

}  // namespace patchfuse
