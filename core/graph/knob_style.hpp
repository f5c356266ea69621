#pragma once

#include "core/graph/outline.hpp"

// What decides how a knob's value is shown, in the editor and on a web page. Each looks into the patch that a node
// runs.
namespace patchfuse {

/// Where a value is written: on the node, or else inside. Null if it is written nowhere.
const Assignment* assignment_of(const NodeOutline& node, const std::string& parameter);

/// Whether the knob is a blend or a macro.
bool is_share(const NodeOutline& node, const std::string& parameter);

/// Whether a patch's knob or macro is a share, or is written as a percentage.
bool reads_in_percent(const Outline& outline, const Endpoint& knob);

}  // namespace patchfuse
