#pragma once

#include "editor/model/edits/edits.hpp"

// Changing a patch between `channels: mono` and `channels: stereo`.
namespace patchfuse::editor {

/// To stereo, the nodes become an inner patch that runs on both sides, and the sound stays. To mono, it stays if
/// `has_like_sides`. Otherwise what led to the left output is kept, and the one input feeds it.
KnobMoves set_channels(Patch& patch, Channels channels);
/// Whether a stereo patch does the same to each side, and nothing between them.
bool has_like_sides(const Patch& patch);
/// Mends a node whose inner patch has changed to these channels.
void follow_channels(Patch& host, const std::string& name, Channels channels);

}  // namespace patchfuse::editor
