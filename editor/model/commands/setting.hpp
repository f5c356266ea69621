#pragma once

#include "editor/model/commands/editing.hpp"

namespace patchfuse::editor {

/// The commands that give nodes' parameters their values.
class Setting {
 public:
  explicit Setting(Editing& editing) : editing_(editing), document_(editing.document) {}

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
  /// Of the selected nodes.
  void toggle_bypass();

 private:
  Editing& editing_;
  Document& document_;
};

}  // namespace patchfuse::editor
