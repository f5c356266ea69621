#pragma once

#include <patchfuse/patch.hpp>

// A patch may come from anyone and name any file, so whatever passes its files on says which they are.
namespace patchfuse {

struct TakenFile {
  std::filesystem::path named{};  ///< Where the patch's words lead.
  std::filesystem::path found{};  ///< The whole path, past any links.
  bool is_outside = false;        ///< Of the patch's folder, and not one of patchfuse's presets either.
};

/// Each file that the patch names, wired or not, and that those name in turn.
std::vector<TakenFile> taken_files(const Patch& patch);

/// Its whole path, and the name of a link that led there.
std::string where_found(const TakenFile& file);

/// A warning for each that is outside.
Diagnostics outside_warnings(const Patch& patch, const std::vector<TakenFile>& files);

}  // namespace patchfuse
