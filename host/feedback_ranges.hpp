#pragma once

#include "core/graph/graph.hpp"

namespace patchfuse {

/// Which knobs a player is taken to have. A patch with no `expose` gives them all, which matters only in an export.
enum class Offered { by_choice, all_exposed };

/// Warns of each heard feedback loop that those knobs, within their usual ranges, can take past a gain of 1.
void check_feedback_ranges(const Graph& graph, Offered offered, Report& report);

}  // namespace patchfuse
