#pragma once

#include "editor/sound/studio.hpp"
#include "host/os/atomic_file.hpp"

namespace patchfuse::editor {

/// Draws all the plots to one file: SVG if its name ends so, and otherwise PNG. Throws if the patch is not valid.
void write_picture(const Patch& patch, const Sound& sound, const std::filesystem::path& file, Existing existing,
                   const std::optional<Sound>& sidechain = {});

}  // namespace patchfuse::editor
