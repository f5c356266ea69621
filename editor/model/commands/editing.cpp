#include "editor/model/commands/editing.hpp"

#include "editor/model/commands/message.hpp"
#include "editor/model/edits/placing.hpp"

namespace patchfuse::editor {

bool Editing::attempt(const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const std::exception& error) {
    complain(message_of(error));
    return false;
  }
}

bool Editing::attempt_and_report(const std::function<Losses()>& change) {
  const std::optional<Patch> outer = document.trail().empty() ? std::nullopt : std::optional(document.whole());
  Losses lost;
  if (!attempt([&] { lost = change(); })) return false;
  for (const std::string& outside : outer ? lost_between(*outer, document.whole()) : Losses())
    lost.push_back(outside + " outside");
  held_losses_ = document.borrowed_from() ? sentence_of(lost) : "";
  if (!lost.empty() && held_losses_.empty()) on_message(sentence_of(lost), Mood::loss);
  return true;
}

bool Editing::edit(const std::string& label, const Edit& change) {
  return attempt_and_report([&] {
    document.edit(label, change);
    return Losses();
  });
}

bool Editing::rewire(const std::string& label, const Edit& change) {
  return attempt_and_report([&] {
    Losses lost;
    const NodeSet before = nodes_in_feedback(document.diagram());
    document.edit(label, [&](Patch& patch) {
      change(patch);
      lost = leave_feedback_plain(patch, before);
    });
    return lost;
  });
}

bool Editing::rearrange(const std::string& label, const Rearrangement& change) {
  return attempt([&] { document.rearrange(label, change); });
}

void Editing::go_inside(const std::string& node) {
  attempt([&] { document.go_inside(node); });
}

void Editing::edit_a_copy() {
  if (attempt([this] { document.edit_a_copy(); }))
    tell(std::string(trim("This is now a copy, which is saved in your patch. " + std::exchange(held_losses_, ""))));
}

NodeSet Editing::selected_nodes() const {
  NodeSet names = document.selection().nodes;
  names.erase("in");
  names.erase("out");
  return names;
}

void Editing::select_all() {
  Selection all;
  for (const Face& face : document.diagram().faces) all.nodes.insert(face.name());
  document.select(all);
}

}  // namespace patchfuse::editor
