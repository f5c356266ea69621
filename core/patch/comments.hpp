#pragma once

#include <patchfuse/patch.hpp>

namespace patchfuse {

/// Gives each comment in a patch's text to the entry that it stands above or beside, so that saving keeps it.
/// `entries` holds the keys of `Patch::comments` by the line where each entry starts.
void attach_comments(std::string_view text, const std::map<int, std::string>& entries, Patch& patch);

std::string comment_key(const Node& node);
std::string comment_key(const Wire& wire);

}  // namespace patchfuse
