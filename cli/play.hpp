#pragma once

#include <filesystem>

namespace patchfuse::cli {

/// Plays a file as it is on the default device, and returns at its end.
void play_file(const std::filesystem::path& file);

}  // namespace patchfuse::cli
