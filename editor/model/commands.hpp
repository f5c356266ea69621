#pragma once

#include "editor/model/document.hpp"
#include "editor/model/placing.hpp"

namespace patchfuse::editor {

enum class Mood { news, loss, refusal };

/// A wire that has been drawn from a port to nowhere.
struct LooseEnd {
  Endpoint anchor;
  bool from_output;
  Position at;
};

/// The document, and the edits that the panels share. None throws: a refusal goes to `complain`.
class Commands {
 public:
  /// False if it was refused.
  bool attempt(const std::function<void()>& action);
  bool edit(const std::string& label, const Document::Edit& change);
  bool rearrange(const std::string& label, const Rearrangement& change);
  /// An edit of wires, which may close feedback around a clipper.
  bool rewire(const std::string& label, const Edit& change);

  /// `style` is the value's text from before the gesture, whose unit is kept.
  void turn(const Endpoint& parameter, double value, std::string_view style);
  /// With no value, the parameter goes back to its default.
  bool set(const Endpoint& parameter, const std::optional<std::string>& value);
  /// The same on several nodes, as one step. A knob that a macro turns is left to it.
  bool set_on_all(const NodeSet& nodes, const std::string& parameter, const std::optional<std::string>& value);
  /// Gives a node a file that it has a parameter for.
  void give_file(const Endpoint& parameter, const std::filesystem::path& file);
  /// Gives it the file that is `steps` on in the same folder, and has its type level that.
  bool step_file(const Endpoint& parameter, int steps);
  /// Moves one end of the range that a macro turns a knob through.
  void move_end(const Endpoint& knob, End end, double value);
  void rename(const std::string& node, const std::string& new_name);
  /// Each gives the name that the macro has afterwards. One with a made-up name, which no song knows, follows its
  /// label.
  std::string rename_macro(const std::string& macro, const std::string& new_name);
  std::string label_macro(const std::string& macro, const std::string& label);
  void retype(const std::string& node, const std::string& type) { retype_all({node}, type); }
  void retype_all(const NodeSet& nodes, const std::string& type);

  void set_channels(Channels channels);
  void go_inside(const std::string& node);
  void edit_a_copy();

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
  /// With no index it adds a note at the position. With no text it removes one.
  void write_note(std::optional<std::size_t> index, const std::string& text, Position position);
  void paste(const std::string& yaml, Position corner);

  // These act on the selection.
  [[nodiscard]] NodeSet selected_nodes() const;
  void remove(Heal heal);
  void duplicate();
  void group();
  void ungroup();
  void toggle_bypass();
  void nudge(Position offset);
  void select_all();

  void tell(const std::string& message) const { on_message(message, Mood::news); }
  void complain(const std::string& message) const { on_message(message, Mood::refusal); }

  Document document;
  std::function<void(const std::string&, Mood)> on_message = [](const std::string&, Mood) {};

 private:
  [[nodiscard]] Spot where_heard() const;
  void add_type(const std::string& type, const Spot& spot);
  void add_use(const std::string& use, const Spot& spot);
  /// Makes an edit that gives the nodes that it adds, and selects those.
  void add_nodes(const std::string& label, const std::function<NodeSet(Patch&)>& change);
  void start_clean_here(Patch& patch, const std::string& name) const;
  /// Makes an edit, and says what it could not keep, here or in the patch around this one.
  bool attempt_and_report(const std::function<Losses()>& change);

  std::string held_losses_;  ///< Of an edit that waits for a copy to be made.
};

}  // namespace patchfuse::editor
