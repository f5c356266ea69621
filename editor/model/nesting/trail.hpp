#pragma once

#include "editor/model/edits/edits.hpp"

// Looking at a patch inside a patch, and changing it there.
namespace patchfuse::editor {

/// The `patch` nodes that lead from the whole patch to one inside it.
using Trail = Names;

struct Inside {
  /// It stands alone, has a place for each node, and has the values that the nodes on the trail give its knobs.
  Patch patch;
  /// The first preset or other file on the trail. Nothing from there on can be changed.
  std::optional<std::filesystem::path> borrowed_from;
  std::size_t uses = 0;  ///< How many nodes of this file run it.
};

/// Throws if the trail leads nowhere.
Inside look_inside(const Patch& whole, const Trail& trail);
/// Whether one of the `patches` that the end of the trail can reach is on the trail, or uses one that is.
bool leads_to_trail(const Patch& whole, const Trail& trail, const std::string& use);
/// Replaces each preset or other file on the trail by a copy in `patches`.
void copy_borrowed(Patch& whole, const Trail& trail);

// Nothing on the trail may be borrowed for these. With an empty one, they change the whole. What refers to the
// patch's knobs from outside follows them, and each gives the moves of the whole's own knobs.

/// A knob that has its value from a node on the trail is changed on that node.
KnobMoves edit_inside(Patch& whole, const Trail& trail, const Edit& change);
KnobMoves rearrange_inside(Patch& whole, const Trail& trail, const Rearrangement& change);

}  // namespace patchfuse::editor
