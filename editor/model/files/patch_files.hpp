#pragma once

#include <patchfuse/patch.hpp>

namespace patchfuse::editor {

/// Reads a file or a preset for editing. It may be half-made, but throws for a fault that saving would turn into a
/// loss.
Patch read_for_editing(const std::filesystem::path& file_or_preset);
bool is_preset(const std::filesystem::path& file);
bool is_named_as_patch(const std::filesystem::path& file);
/// The patch's name, or else its file's.
std::string title_of(const Patch& patch);
/// What to call a file that is made from the patch.
std::string file_stem_of(const Patch& patch);

}  // namespace patchfuse::editor
