#pragma once

#include "editor/model/commands/editing.hpp"
#include "editor/model/edits/placing.hpp"

namespace patchfuse::editor {

/// A wire that has been drawn from a port to nowhere.
struct LooseEnd {
  Endpoint anchor;
  bool from_output;
  Position at;
};

/// As `start_clean`, unless the patch that is shown runs inside the feedback of one around it.
void start_clean_in(const Document& document, Patch& patch, const std::string& name);

/// The commands that add nodes, and select them.
class Adding {
 public:
  explicit Adding(Editing& editing) : editing_(editing), document_(editing.document) {}

  /// Inserts the node into the wire, if there is one and the node has the ports for it.
  void add(const std::string& type, Position centre, const std::optional<Wire>& wire);
  /// The same for a node that runs one of `patches`, a preset or a file.
  void add_patch(const std::string& use, Position centre, const std::optional<Wire>& wire);
  /// The same for a node of a type that takes the file, such as a netlist.
  void add_for_file(const NodeType& type, const std::filesystem::path& file, Position centre,
                    const std::optional<Wire>& wire);
  /// Into the selected wire, or after the selected node, or else just before `out`.
  void add_where_heard(const std::string& type);
  void add_patch_where_heard(const std::string& use);
  /// Adds a node at the end of the wire.
  void add_at(const std::string& type, const LooseEnd& end);
  /// Adds a modulator of this type, wired to the knob.
  void modulate(const Endpoint& knob, const std::string& type);
  void paste(const std::string& yaml, Position corner);
  /// The selected nodes.
  void duplicate();

 private:
  [[nodiscard]] Spot where_heard() const;
  void add_type(const std::string& type, const Spot& spot);
  void add_use(const std::string& use, const Spot& spot);
  /// Makes an edit that gives the nodes that it adds, and selects those.
  void add_nodes(const std::string& label, const std::function<NodeSet(Patch&)>& change);

  Editing& editing_;
  Document& document_;
};

}  // namespace patchfuse::editor
