#pragma once

#include <filesystem>

// Each writes its files under the root of a source tree.
namespace patchfuse::docs {

void write_node_reference(const std::filesystem::path& root);
void write_curve_gallery(const std::filesystem::path& root);
void write_cabinet(const std::filesystem::path& root);

inline constexpr const char* generated_notice = "<!-- Written by `cmake --build build --target docs`. -->\n";

}  // namespace patchfuse::docs
