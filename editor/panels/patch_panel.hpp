#pragma once

#include "editor/panels/field_column.hpp"

namespace patchfuse::editor {

/// Puts the rows for a patch's macros and exposed knobs into a form. Each unfolds to show its label and its ranges.
class PatchPanel {
 public:
  /// `refresh` must refresh the form that is showing.
  PatchPanel(Workspace& workspace, std::function<void()> refresh)
      : workspace_(workspace), document_(workspace.document), refresh_(std::move(refresh)) {}

  void add_macro(FieldColumn& form, const Macro& macro);
  void add_exposed(FieldColumn& form, const Endpoint& knob);
  void fold() { unfolded_.clear(); }

 private:
  /// What is under the fold is made when it is first shown.
  void add_fold(FieldColumn& form, QHBoxLayout& row, const std::string& key,
                const std::function<void(FieldColumn&)>& fill);
  void keep_unfolded(const std::string& old_name, const std::string& name);
  void add_symbol(FieldColumn& form, const Endpoint& control);
  void add_macro_details(FieldColumn& form, const std::string& name);
  void add_target(FieldColumn& form, const Endpoint& knob);
  void add_exposed_details(FieldColumn& form, const Endpoint& knob);
  void add_ends(FieldColumn& form, QHBoxLayout& row, const Endpoint& knob, const std::function<Ends()>& read,
                void (*write)(Patch&, const Endpoint&, End, const std::string&));

  [[nodiscard]] const Macro& macro_called(const std::string& name) const;

  Workspace& workspace_;
  Document& document_;
  std::function<void()> refresh_;
  std::string unfolded_;  ///< A macro's name or a knob's. One at a time is open.
};

}  // namespace patchfuse::editor
