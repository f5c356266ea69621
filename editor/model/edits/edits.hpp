#pragma once

#include <set>

#include "editor/model/edits/losses.hpp"

// Each edit that the editor can make. One that is refused throws an `Error`.
namespace patchfuse::editor {

using NodeSet = std::set<std::string>;
/// Where each knob has gone, by its old "node.knob". Nothing means that it is lost, and a knob not listed has stayed.
using KnobMoves = std::map<std::string, std::optional<Endpoint>>;
using Edit = std::function<void(Patch&)>;
/// An edit that gives knobs new names.
using Rearrangement = std::function<KnobMoves(Patch&)>;

/// Keeps a comment with an entry whose key has changed.
void move_comment(Patch& patch, const std::string& key, const std::string& new_key);

/// `in -> out`.
Patch empty_patch();

/// Throws if there is none.
const NodeType& type_called(const std::string& name);
/// Throws if the patch has no such node, as for `in` and `out`.
Node& node_called(Patch& patch, const std::string& name);
/// Gives a node what its type suggests for each parameter that it does not state.
void take_suggestions(Node& node, const NodeType& type);
/// Gives the new node's name.
std::string add_node(Patch& patch, const NodeType& type, Position corner);
/// A node that runs one of `patches`, a file or a preset.
std::string add_patch_node(Patch& patch, const std::string& use, Position corner);

enum class Heal { no, yes };
/// Healing joins what fed the nodes to what they fed. It gives what else went with them.
Losses remove_nodes(Patch& patch, const NodeSet& names, Heal heal);
void rename_node(Patch& patch, const std::string& name, const std::string& new_name);
void set_bypass(Patch& patch, const NodeSet& names, bool bypass);
/// For each clipper and shaper that does not state its own.
void set_oversampling(Patch& patch, int factor);
/// For each curve that does not state its own.
void set_antialiasing(Patch& patch);

/// The messages of those that do not depend on the sample rate.
Names errors_in(const Patch& patch);
/// Why the wire cannot be added, or an empty string if it can.
std::string why_not(const Patch& patch, const Wire& wire);
void connect(Patch& patch, const Wire& wire);
void disconnect(Patch& patch, const Wire& wire);
/// Removes the wires, the exposed knobs and the targets of macros that name something which is not there.
void remove_loose_ends(Patch& patch);

}  // namespace patchfuse::editor
