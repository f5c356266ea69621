#pragma once

#include "editor/model/edits/edits.hpp"

// Where a new node goes, and how it is wired in.
namespace patchfuse::editor {

/// Wires that carry one sound: they all leave one output, or all meet at one input. Their ports are named.
using Harness = std::vector<Wire>;

struct Spot {
  Position centre{};
  std::vector<Harness> sides{};  ///< None, one, or a left and a right.
};

/// Where all that a node gives passes. For a null node, or one with no such place, that is just before `out`.
Spot spot_after(const Diagram& diagram, const Face* node);
/// Adds a node and gives its name.
using MakeNode = std::function<std::string(Patch&)>;
/// Makes a node, and inserts it if it has the ports. A node of one channel is made once for each side.
NodeSet place_node(Patch& patch, const MakeNode& make, const Spot& spot);

/// Whether a node has the ports to go into a wire, and no wires of its own.
bool can_insert(const Face& face);
void insert_into(Patch& patch, const std::string& name, const Wire& wire);
/// For a node that blends: leads to its free second input the sound that its first one started from.
void add_dry_wire(Patch& patch, const std::string& name);

/// The knob must take wires. The new modulator hears `in`, and moves the knob by about a quarter of its dial.
std::string add_modulator(Patch& patch, const NodeType& type, const Endpoint& knob);

NodeSet nodes_in_feedback(const Diagram& diagram);
/// Gives a clipper 2× oversampling with `antialias`, unless it states either or is in feedback.
void start_clean(Patch& patch, const std::string& name);
/// Takes that off again where feedback has closed around it, as it cannot work there. Gives what was taken off.
Losses leave_feedback_plain(Patch& patch, const NodeSet& in_feedback_before);

}  // namespace patchfuse::editor
