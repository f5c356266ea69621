#pragma once

#include <set>

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

/// Places every node in columns from left to right, with none overlapping.
void tidy(Patch& patch);
/// Gives a place to each node that has none, and moves no other.
void place_unplaced(Patch& patch);
/// Moves a node down until it overlaps no other.
void step_aside(Patch& patch, const std::string& name);
/// Moves nodes down together until none overlaps another node.
void step_aside_together(Patch& patch, const std::set<std::string>& names);
/// Moves what follows a node to the right, so that it fits between the two ends of the wire that it has split.
void make_room(Patch& patch, const std::string& name, const Wire& split);

/// The height at which a wire can run level past the nodes in its way, or nothing if none is in its way.
std::optional<double> detour_for(const Diagram& diagram, const Wire& wire);

}  // namespace patchfuse::editor
