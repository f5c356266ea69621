#include "editor/listening/snapshots.hpp"

namespace patchfuse::editor {

void Snapshots::show(Slot slot) {
  if (std::exchange(shown_, slot) == slot) return;
  const Document::Session outgoing = document_.session();
  std::optional<Document::Session> incoming = std::exchange(hidden_, outgoing);
  if (!incoming) return;
  // Either may have been saved to their one file since they parted.
  if (incoming->history.now.patch.file == outgoing.history.now.patch.file) {
    incoming->known_symbols.insert(outgoing.known_symbols.begin(), outgoing.known_symbols.end());
    incoming->saved_yaml = outgoing.saved_yaml;
    incoming->file_differs = outgoing.file_differs;
  }
  studio_.swap_to(std::move(*incoming));
}

void Snapshots::copy_to_hidden() {
  Document::Session copy = document_.session();
  if (hidden_ && hidden_->history.now.patch.file == copy.history.now.patch.file) {
    copy.history.continue_from(std::move(hidden_->history), "Copy");
  } else if (hidden_ && hidden_->modified()) {
    throw Error(concat(shown_ == Slot::a ? "B" : "A", " holds unsaved changes to ",
                       quote(title_of(hidden_->history.now.patch)), ". Save or undo them first."));
  }
  hidden_ = std::move(copy);
  studio_.forget_other_trim();
}

}  // namespace patchfuse::editor
