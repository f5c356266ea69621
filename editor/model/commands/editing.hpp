#pragma once

#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

enum class Mood { news, loss, refusal };

/// A document, and the way from an edit of it to a message for the user. Nothing throws: a refusal goes to `complain`.
class Editing {
 public:
  /// False if it was refused.
  bool attempt(const std::function<void()>& action);
  /// It also says what the change could not keep, here or in the patch around this one.
  bool attempt_and_report(const std::function<Losses()>& change);
  bool edit(const std::string& label, const Edit& change);
  bool rearrange(const std::string& label, const Rearrangement& change);
  /// An edit of wires, which may close feedback around a clipper.
  bool rewire(const std::string& label, const Edit& change);

  void go_inside(const std::string& node);
  void edit_a_copy();
  /// Without `in` and `out`.
  [[nodiscard]] NodeSet selected_nodes() const;
  void select_all();

  void tell(const std::string& message) const { on_message(message, Mood::news); }
  void complain(const std::string& message) const { on_message(message, Mood::refusal); }

  Document document;
  std::function<void(const std::string&, Mood)> on_message = [](const std::string&, Mood) {};

 private:
  std::string held_losses_;  ///< Of an edit that waits for a copy to be made.
};

}  // namespace patchfuse::editor
