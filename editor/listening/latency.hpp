#pragma once

#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

/// More than this is too late to play through.
inline constexpr double playable_latency = 0.025;

/// A choice that takes most of a node's latency away.
struct LatencyCure {
  Trail trail;
  Endpoint setting;
  std::string value;
};

/// Tries every choice of each node that is late, in the patch and in those inside it.
std::vector<LatencyCure> cures_for_latency(const Patch& whole);
/// As one undo step. A preset or a file that is used on the way becomes a copy.
void cure_latency(Document& document);

}  // namespace patchfuse::editor
