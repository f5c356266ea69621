#pragma once

#include <patchfuse/node.hpp>

namespace patchfuse::editor {

/// The file that is `steps` on from `file` among those in its folder that suit the parameter, round and round. They are
/// in a file manager's order: letter case does not count, and 2 comes before 10. Throws if there is no other.
std::filesystem::path neighbour_of(const std::filesystem::path& file, const Parameter& parameter, int steps);

}  // namespace patchfuse::editor
