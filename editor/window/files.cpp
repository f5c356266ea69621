#include "editor/window/files.hpp"

#include <QApplication>
#include <QSettings>
#include <QWidget>

#include "core/patch/patch_file.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

void remember(const fs::path& file) {
  if (is_preset(file)) return;
  QSettings settings;
  QStringList names = settings.value("recent").toStringList();
  names.removeAll(qt_path(file));
  names.prepend(qt_path(file));
  settings.setValue("recent", names.mid(0, 8));
}

Recovery::Decision ask_to_restore(QWidget* parent, const std::string& question) {
  return static_cast<Recovery::Decision>(ask(parent, question, {"&Restore", "&Discard", "&Later"}));
}

}  // namespace

Files::Files(Workspace& workspace, QWidget* parent)
    : workspace_(workspace), document_(workspace.document), parent_(parent) {
  workspace.recorder.notes = recovery_folder();
  document_.listen([this](Change change) {
    if (change == Change::selected || change == Change::turned) return;
    // Files are watched from when they are first read, so that no change falls before the next poll.
    watch_.watch(needed_files(document_.whole(), node_types()));
    const fs::path before = std::exchange(known_file_, document_.whole().file);
    if (change != Change::opened) return;
    // Work that comes back may be of a file that has changed meanwhile, which the next poll must notice.
    earlier_bytes_[before] = known_bytes_;
    const bool is_back = earlier_bytes_.contains(known_file_);
    known_bytes_ = is_back ? earlier_bytes_.at(known_file_) : bytes_on_disk();
    if (known_bytes_) remember(document_.whole().file);
  });
}

std::optional<std::string> Files::bytes_on_disk() const {
  try {
    if (std::error_code ignored; !fs::is_regular_file(document_.whole().file, ignored)) return std::nullopt;
    return read_patch_bytes(document_.whole().file);
  } catch (const Error&) {
    return std::nullopt;
  }
}

std::vector<fs::path> Files::recent() const {
  std::vector<fs::path> files;
  for (const QString& name : QSettings().value("recent").toStringList()) files.push_back(path_of(name));
  return files;
}

void Files::finish_typing() {
  if (QWidget* focused = parent_->focusWidget();
      focused != nullptr && (focused->inherits("QLineEdit") || focused->objectName() == "note"))
    parent_->setFocus();  // With none, the first list in the toolbar would get it after a dialog.
}

bool Files::may_discard() {
  finish_typing();
  if (!document_.modified()) return true;
  const int answer = ask(parent_, concat("Save your changes to ", quote(title_of(document_.whole())), "?"),
                         {"&Save", "&Discard", "Cancel"});
  return answer == 0 ? save() : answer == 1;
}

void Files::start_new() {
  if (may_discard()) document_.open(empty_patch());
}

void Files::open(const fs::path& file) {
  // It is read before the question, so that a bad file asks nothing, and after, since saving may have changed it.
  workspace_.attempt([&] {
    read_for_editing(file);
    if (!may_discard()) return;
    document_.open(read_for_editing(file));
    known_bytes_ = bytes_on_disk();
  });
}

void Files::browse(const fs::path& file) {
  finish_typing();
  workspace_.attempt([&] {
    const std::string edited = document_.modified() ? title_of(document_.whole()) : "";
    document_.browse(read_for_editing(file));
    known_bytes_ = bytes_on_disk();
    workspace_.tell(edited.empty() ? "" : concat("Undo brings back your changes to ", quote(edited), "."));
  });
}

void Files::ask_and_open() {
  if (const std::optional<fs::path> file = ask_for_patch(parent_)) open(*file);
}

bool Files::save() {
  finish_typing();
  const fs::path file = document_.whole().file;
  if (file.empty() || is_preset(file)) return save_as();
  const std::optional<std::string> bytes = bytes_on_disk();
  if (bytes && bytes != known_bytes_ &&
      ask(parent_, concat("Another program has changed ", file.string(), ". Replace it?"), {"&Replace", "Cancel"}) !=
          0) {
    return false;
  }
  return save_to(file);
}

bool Files::save_as() {
  finish_typing();
  const Patch& patch = document_.whole();
  const bool copy = is_preset(patch.file);
  const fs::path suggestion =
      patch.file.empty() || copy ? fs::path(concat(copy ? "my-" : "", file_stem_of(patch), ".yaml")) : patch.file;
  const std::optional<fs::path> file = ask_where_to_save(parent_, copy ? "Save a Copy of the Preset" : "Save the Patch",
                                                         suggestion, "Patches (*.yaml *.yml)");
  return file && save_to(*file);
}

bool Files::save_to(const fs::path& file) {
  try {
    document_.save(file);
  } catch (const std::exception& error) {
    ask(parent_, "The patch was not saved.\n\n" + message_of(error), {"OK"});
    return false;
  }
  known_bytes_ = document_.yaml();
  recovery_.forget();
  remember(document_.whole().file);
  workspace_.tell("Saved " + file.string());
  return true;
}

bool Files::close() {
  if (!may_discard() || !may_discard_hidden_work()) return false;
  recovery_.forget();
  for (Recovery& recovery : hidden_recoveries_) recovery.forget();
  return true;
}

std::vector<const Version*> Files::hidden_work() const {
  std::vector<const Version*> work;
  const std::string shown = document_.yaml();
  const auto add = [&](const Document::Session& session) {
    if (session.modified() && session.history.now.yaml != shown) work.push_back(&session.history.now);
  };
  std::ranges::for_each(document_.set_aside(), add);
  std::ranges::for_each(document_.undone(), add);
  if (const std::optional<Document::Session>& other = workspace_.snapshots.hidden()) add(*other);
  return work;
}

bool Files::may_discard_hidden_work() {
  Names titles;
  for (const Version* version : hidden_work()) {
    const std::string title = quote(title_of(version->patch));
    if (!contains(titles, title)) titles.push_back(title);
  }
  const std::string question = concat("There are unsaved changes to ", list_of(titles, "and"),
                                      ", which Undo, Redo or A/B brings back. Quit anyway?");
  return titles.empty() || ask(parent_, question, {"&Discard", "Cancel"}, Default::last) == 0;
}

void Files::keep_hidden_work() {
  const std::vector<const Version*> work = hidden_work();
  while (hidden_recoveries_.size() < work.size()) hidden_recoveries_.emplace_back();
  for (std::size_t i = 0; i < hidden_recoveries_.size(); ++i)
    i < work.size() ? hidden_recoveries_[i].keep(work[i]->patch.file, work[i]->yaml) : hidden_recoveries_[i].forget();
}

void Files::offer_recovery() {
  workspace_.attempt([this] {
    recovery_.offer(document_, [this](const Patch& patch) {
      const std::string question =
          concat("patchfuse ended with unsaved work on ", quote(title_of(patch)), ". Restore it?");
      return ask_to_restore(parent_, question);
    });
  });
}

void Files::offer_takes() {
  for (const LeftTake& take : LeftTake::find_all(recovery_folder())) {
    const Recovery::Decision decision =
        ask_to_restore(parent_, concat("patchfuse ended while recording ", take.files().output.string(), ", and ",
                                       format_fixed(take.seconds(), 1), " s of it were kept. Restore the take?"));
    if (decision == Recovery::Decision::discard) take.files().remove();
    if (decision != Recovery::Decision::restore) continue;
    workspace_.attempt([&] {
      fs::path output;
      run_with_progress(parent_, "Restoring…", Cancel::impossible, [&](const Progress&) { output = take.restore(); });
      workspace_.tell(concat("Restored ", output.string(), ", with the input in ",
                             dry_file_beside(output).filename().string(), "."));
    });
  }
}

void Files::poll() {
  workspace_.attempt([this] {
    keep_hidden_work();
    recovery_.keep(document_);
  });
  const bool busy = document_.in_gesture() || QApplication::activeModalWidget() != nullptr ||
                    QApplication::activePopupWidget() != nullptr;
  if (busy) return;
  workspace_.attempt([this] { follow_disk(); });
  workspace_.attempt([this] { follow_used_files(); });
}

void Files::follow_used_files() {
  Names names;
  for (const fs::path& file : watch_.take_changed()) names.push_back(file.filename().string());
  if (names.empty()) return;
  document_.reread_files();
  workspace_.tell(concat("Reloaded ", list_of(names, "and"), ", which another program changed."));
}

void Files::follow_disk() {
  const std::optional<std::string> bytes = bytes_on_disk();
  if (bytes == std::exchange(known_bytes_, bytes)) return;
  const fs::path file = document_.whole().file;
  // Until it has been reloaded, the only good copy may be the one in this window.
  if (!bytes) {
    document_.mark_unsaved();
    return workspace_.tell(file.string() + " is gone. Save to write it again.");
  }
  finish_typing();
  const bool edited = document_.has_unsaved_edits();
  document_.mark_unsaved();
  const Patch patch = read_for_editing(file);
  const std::string question =
      concat("Another program has changed ", file.string(), ". Reload it, or keep your unsaved edits?");
  if (edited && ask(parent_, question, {"&Reload", "&Keep Mine"}) != 0) return;
  document_.reload(patch);
  workspace_.tell(concat("Reloaded ", file.filename().string(), ", which another program changed."));
}

}  // namespace patchfuse::editor
