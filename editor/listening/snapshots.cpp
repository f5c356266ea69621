#include "editor/listening/snapshots.hpp"

namespace patchfuse::editor {

void Snapshots::show(Slot slot) {
  if (std::exchange(shown_, slot) == slot) return;
  const Document::Session outgoing = document_.session();
  std::optional<Document::Session> incoming = std::exchange(hidden_, outgoing);
  if (!incoming) return;
  // Either may have been saved to their one file since they parted.
  if (incoming->now.patch.file == outgoing.now.patch.file) {
    incoming->known_symbols.insert(outgoing.known_symbols.begin(), outgoing.known_symbols.end());
    incoming->saved_yaml = outgoing.saved_yaml;
    incoming->file_differs = outgoing.file_differs;
  }
  studio_.swap_to(std::move(*incoming));
}

void Snapshots::copy_to_hidden() {
  Document::Session copy = document_.session();
  if (hidden_ && hidden_->now.patch.file == copy.now.patch.file) {
    copy.past = std::move(hidden_->past);
    copy.past.push_back(std::move(hidden_->now));
    copy.future.clear();
    copy.now.label = "Copy";
    copy.now.trail.clear();
  } else if (hidden_ && hidden_->modified()) {
    throw Error(concat(shown_ == Slot::a ? "B" : "A", " holds unsaved changes to ", quote(title_of(hidden_->now.patch)),
                       ". Save or undo them first."));
  }
  hidden_ = std::move(copy);
  studio_.forget_other_trim();
}

}  // namespace patchfuse::editor
