#pragma once

#include <span>

#include "editor/model/nesting/trail.hpp"

// Changes to a copy of the patch that is only heard or measured. Each knob keeps its name.
namespace patchfuse::editor {

/// Makes these outputs all that reaches `out`, one for each side. The last serves any side that is left.
void send_to_out(Patch& patch, const std::vector<Endpoint>& outputs);

/// Where the outputs of a patch inside another go.
enum class Route { as_wired, straight_out };

/// Each node on the trail gets a patch of its own first, since others may run the same one. Throws if the trail leads
/// nowhere.
void change_own_copy(Patch& patch, std::span<const std::string> trail, Route route, const Edit& change);

}  // namespace patchfuse::editor
