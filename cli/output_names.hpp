#pragma once

#include <filesystem>

#include "core/text/text.hpp"

namespace patchfuse::cli {

/// Where each input goes. `destination` is a file, a folder, "-" or empty. No two are the same.
std::vector<std::filesystem::path> output_names(const Names& inputs, const std::string& destination,
                                                const std::string& patch_name);

}  // namespace patchfuse::cli
