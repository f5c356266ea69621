#pragma once

#include "editor/model/edits/edits.hpp"

// Carrying nodes from one patch to another.
namespace patchfuse::editor {

/// `wanted`, numbered if a node has that name. Throws if the patch has no room for another node.
std::string free_name(const Patch& patch, const std::string& wanted);

/// The nodes, the wires between them, and the macros and inner patches that they need, as the text of a patch.
std::string copy_nodes(const Patch& patch, const NodeSet& names);
/// Adds the nodes in a patch's text, with their top left at `corner` or at the first free place below it, and gives
/// their names.
NodeSet paste_nodes(Patch& patch, std::string_view yaml, Position corner);

}  // namespace patchfuse::editor
