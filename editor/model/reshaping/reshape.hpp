#pragma once

#include "editor/model/edits/edits.hpp"

// The edits that can change a node's ports and knobs. Each keeps whatever still has a meaning, and gives the rest.
namespace patchfuse::editor {

struct Retyped {
  std::string name;  ///< A node that had its type's name has the new type's.
  KnobMoves moves;
  Losses lost;
};

Retyped retype_node(Patch& patch, const std::string& name, const NodeType& type);
/// With no value, the parameter goes back to its default.
Losses set_parameter(Patch& patch, const Endpoint& parameter, const std::optional<std::string>& value);

}  // namespace patchfuse::editor
