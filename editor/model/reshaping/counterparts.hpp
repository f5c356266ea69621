#pragma once

#include "editor/model/diagram/diagram.hpp"

// What each part of a node becomes when its type or a setting changes.
namespace patchfuse::editor {

/// By their old names. A parameter that is not listed has no counterpart.
using ParameterPairs = std::map<std::string, std::string>;

/// Pairs the parameters that mean the same, such as one clipper's `sat` and another's `threshold`.
ParameterPairs pair_parameters(const NodeType& old_type, const NodeType& type);
/// Whether the knob is a level that should be heard the same in another type, even if it was left at its default.
bool is_level(const NodeType& type, const Parameter& knob);

struct Heirs {
  Names ports{};              ///< Each takes over the old port's wires.
  std::string merged_into{};  ///< If none does, the band that now holds the old band's sound.
};

Heirs heirs_of_input(const Face& was, const Face& now, const std::string& input);
/// `wired` are the old outputs that had wires.
Heirs heirs_of_output(const Face& was, const Face& now, const std::string& output, const Names& wired);

}  // namespace patchfuse::editor
