#pragma once

#include "editor/panels/form.hpp"

namespace patchfuse::editor {

/// Puts the rows for a patch's macros and exposed knobs into a form. Each unfolds to show its label and its ranges.
class PatchPanel {
 public:
  /// `refresh` must refresh the form that is showing.
  PatchPanel(Workspace& workspace, std::function<void()> refresh)
      : workspace_(workspace), document_(workspace.document), refresh_(std::move(refresh)) {}

  void add_macro(Form& form, const Macro& macro);
  void add_exposed(Form& form, const Endpoint& knob);
  void fold() { unfolded_.clear(); }

 private:
  /// What is under the fold is made when it is first shown.
  void add_fold(Form& form, QHBoxLayout& row, const std::string& key, const std::function<void(Form&)>& fill);
  void keep_unfolded(const std::string& old_name, const std::string& name);
  void add_symbol(Form& form, const Endpoint& control);
  void add_macro_details(Form& form, const std::string& name);
  void add_target(Form& form, const Endpoint& knob);
  void add_exposed_details(Form& form, const Endpoint& knob);
  void add_ends(Form& form, QHBoxLayout& row, const Endpoint& knob, const std::function<Ends()>& read,
                void (*write)(Patch&, const Endpoint&, End, const std::string&));

  [[nodiscard]] const Macro& macro_called(const std::string& name) const;

  Workspace& workspace_;
  Document& document_;
  std::function<void()> refresh_;
  std::string unfolded_;  ///< A macro's name or a knob's. One at a time is open.
};

}  // namespace patchfuse::editor
