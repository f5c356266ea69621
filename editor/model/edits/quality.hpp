#pragma once

#include <array>

#include "editor/model/edits/edits.hpp"

// One choice that sets `oversample` and `antialias` together.
namespace patchfuse::editor {

struct Quality {
  std::string_view name;
  int oversample;
  bool antialias;
};

inline constexpr std::array<Quality, 5> qualities{
    {{"Raw", 1, false}, {"Light", 1, true}, {"Clean", 2, true}, {"High", 4, true}, {"Best", 8, true}}};

/// The nodes that distort, or that are oversampled beside those, among the selected or else in the whole patch. One
/// that states `oversample: 1` holds a ceiling, so it counts only if it is selected.
NodeSet nodes_with_quality(const Diagram& diagram, const NodeSet& selected);
/// Whether `antialias` can be set on any of them.
bool any_takes_antialias(const Diagram& diagram, const NodeSet& nodes);
/// Null unless the nodes are all as one of `qualities` would leave them.
const Quality* quality_of(const Diagram& diagram, const NodeSet& nodes);
void set_quality(Patch& patch, const NodeSet& nodes, const Quality& quality);

}  // namespace patchfuse::editor
