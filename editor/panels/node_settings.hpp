#pragma once

#include "editor/panels/field_column.hpp"

// The parts of the inspector for nodes, beside the rows of one node's parameters.
namespace patchfuse::editor {

/// Those that the node's settings leave in use, and any that it states.
std::vector<const Parameter*> parameters_in_use(const Face& face);

/// What a shaper takes off, and a crossover's solo and mute switches.
void add_listening(FieldColumn& form, Workspace& workspace, const Face& face);
/// The type, the oversampling and the bypass.
void add_node_settings(FieldColumn& form, Workspace& workspace, const NodeSet& nodes);
/// A row for each parameter that two or more of the nodes have, then their settings.
void add_several_nodes(FieldColumn& form, Workspace& workspace, const NodeSet& nodes);

}  // namespace patchfuse::editor
