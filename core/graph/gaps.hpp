#pragma once

#include "core/graph/graph.hpp"

namespace patchfuse {

/// How much longer than its `memory` a patch with no input may be silent, and then sound again. An echo goes on unheard
/// while a tremolo, a gate or a ducker is shut.
struct Gaps {
  /// A bound. It is infinite if an oscillator or a side-chain is heard, since those may open at any time.
  double longest_seconds = 0;
  /// What finds most of them: a turn of each oscillator, if there is feedback to keep a sound going.
  double usual_seconds = 0;
};

/// For the knobs as the patch has them.
Gaps gaps_of(const Graph& graph);

}  // namespace patchfuse
