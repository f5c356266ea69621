#pragma once

#include "editor/model/edits/edits.hpp"

// Turning nodes into an inner patch, and back. The sound stays the same, or else the edit is refused.
namespace patchfuse::editor {

struct Regrouped {
  NodeSet added;  ///< The nodes that stand where the old ones stood.
  KnobMoves moves;
};

Regrouped group_nodes(Patch& patch, const NodeSet& names);
Regrouped ungroup_node(Patch& patch, const std::string& name);

/// Moves the nodes into a new inner patch, which has the wires of `inner`, and puts an unwired node of about that name
/// in their place. Their macros and exposed knobs follow. The wires that touch them are the caller's to change.
Regrouped enclose(Patch& patch, const NodeSet& names, Patch inner, const std::string& wanted_name);

/// The box around some nodes.
Box bounds_of(const Diagram& diagram, const NodeSet& names);

}  // namespace patchfuse::editor
