#pragma once

#include "editor/model/document/history.hpp"
#include "editor/model/document/symbols.hpp"
#include "editor/model/document/turning.hpp"
#include "editor/model/files/patch_files.hpp"
#include "editor/model/reshaping/reshape.hpp"

namespace patchfuse::editor {

/// `turned` is one move of a knob, so its listeners must neither copy the patch nor write it out. An `edited` follows
/// when the knob is let go. `navigated` shows another patch of the same whole.
enum class Change { opened, edited, turned, selected, saved, navigated };

struct Selection {
  NodeSet nodes{};
  std::optional<Wire> wire{};  ///< With both ports named.
  std::optional<std::size_t> note{};

  bool operator==(const Selection&) const = default;
};

/// The patch being edited, with its undo history and its selection.
class Document {
 public:
  /// A patch with its history, to come back to.
  struct Session {
    History history;
    Patch as_opened;
    std::string saved_yaml;
    bool file_differs = false;
    Symbols known_symbols{};

    [[nodiscard]] bool modified() const { return file_differs || history.now.yaml != saved_yaml; }
  };

  Document();

  /// Starts afresh, with no history.
  void open(Patch patch);
  /// The same, but unsaved work is set aside. Undo brings it back once this patch has no steps left.
  void browse(Patch patch);
  [[nodiscard]] const std::vector<Session>& set_aside() const { return set_aside_; }
  /// The patches that such an undo has left, which redo brings back.
  [[nodiscard]] const std::vector<Session>& undone() const { return undone_; }
  Session session();
  /// As `open`, but with the history.
  void resume(Session session);
  /// Writes the file atomically, and makes it the document's. Throws for a preset's file.
  void save(const std::filesystem::path& file);

  /// What is saved and heard.
  [[nodiscard]] const Patch& whole() const { return now().patch; }
  /// What is shown and edited: the whole, or a patch inside it.
  [[nodiscard]] const Patch& patch() const { return inside_ ? inside_->patch : now().patch; }
  [[nodiscard]] const Diagram& diagram() const { return diagram_; }
  /// An inner patch is as it was on entering.
  [[nodiscard]] const Patch& as_opened() const { return inside_ ? as_entered_ : session_.as_opened; }
  [[nodiscard]] std::string yaml() const { return turning_ ? to_yaml(now().patch) : now().yaml; }
  /// Whether closing would lose anything. While a knob is being turned, it is taken to.
  [[nodiscard]] bool modified() const { return session_.file_differs || has_unsaved_edits(); }
  [[nodiscard]] bool has_unsaved_edits() const { return turning_ || now().yaml != session_.saved_yaml; }
  /// Takes up what another program has written to the file, as a step that can be undone.
  void reload(Patch patch);
  /// The file no longer holds this patch.
  void mark_unsaved();
  /// Opens a patch that no file holds.
  void restore(Patch patch);

  /// Songs may come to know the controls as they are now, so later edits keep their symbols. Opening and saving do
  /// this.
  void publish_symbols();
  /// Whether that has happened to a control of the whole.
  [[nodiscard]] bool is_published(const Endpoint& control) const;

  /// A file that the patch names has changed.
  void reread_files();
  /// Rises with each `reread_files`.
  [[nodiscard]] int files_version() const { return files_version_; }

  [[nodiscard]] const Trail& trail() const { return trail_; }
  /// Throws if the node runs no patch that can be shown.
  void go_inside(const std::string& node);
  /// Keeps that many steps of the trail, and selects the node that led further.
  void go_out_to(std::size_t depth);
  /// How many nodes of this file run the patch that is shown.
  [[nodiscard]] std::size_t uses() const { return inside_ ? inside_->uses : 1; }
  /// The preset or other file that the shown patch is part of. An edit is then held back, and `on_read_only` is called.
  [[nodiscard]] std::optional<std::filesystem::path> borrowed_from() const {
    return inside_ ? inside_->borrowed_from : std::nullopt;
  }
  /// Puts a copy of what is borrowed in `patches`, with the edit that was held back.
  void edit_a_copy();
  void forget_held_edit() { held_.reset(); }
  std::function<void()> on_read_only = [] {};

  /// One undo step, unless it changes nothing. If it throws, the document stays as it was.
  void edit(const std::string& label, const Edit& change);
  /// The same, for a patch that need not be the one shown. Nothing on the trail may be borrowed.
  void edit_at(const Trail& trail, const std::string& label, const Edit& change);
  /// The same, for an edit whose knobs must be followed by the patches around this one.
  void rearrange(const std::string& label, const Rearrangement& change);
  std::function<void(const KnobMoves&)> on_knobs_moved = [](const KnobMoves&) {};
  /// An edit of one parameter, which with no value goes back to its default. A knob is changed in place.
  void set(const Endpoint& parameter, const std::optional<std::string>& value);
  /// Turns a macro in place. `set` comes here for a knob that a macro turns.
  void set_macro(const std::string& name, const std::string& value);
  /// What the last `Change::turned` moved: a knob, and any that follow it.
  [[nodiscard]] const std::vector<KnobValue>& turned() const { return turned_; }
  /// Until the gesture ends, all edits make one step.
  void begin_gesture();
  void end_gesture();
  /// Takes back the gesture's edits, and leaves no step.
  void cancel_gesture();
  /// Whether a knob is on its way. `Change::edited` follows when it stops.
  [[nodiscard]] bool is_turning() const { return turning_; }
  [[nodiscard]] bool in_gesture() const { return session_.history.in_gesture(); }

  void undo();
  void redo();
  /// Empty if there is no such step.
  [[nodiscard]] std::string undo_label() const;
  [[nodiscard]] std::string redo_label() const;

  [[nodiscard]] const Selection& selection() const { return selection_; }
  /// Null unless exactly one node is selected.
  [[nodiscard]] const Face* selected_face() const;
  void select(Selection selection);

  /// The listener must last as long as the document is used.
  void listen(std::function<void(Change)> listener) { listeners_.push_back(std::move(listener)); }

 private:
  [[nodiscard]] const Version& now() const { return session_.history.now; }
  /// False if it would take more than a turn in place.
  bool turn(const std::string& label, const Endpoint& control, const std::string& value);
  void note_saved();
  void finish_turning();
  void change_whole(const std::string& label, const Rearrangement& change);
  void apply(const Rearrangement& change, Patch& whole) const;
  void commit(Version next);
  void go_to(Trail trail);
  void show_step(const Trail& trail);
  void step_between(std::vector<Session>& from, std::vector<Session>& to);
  void follow_trail();
  void announce(Change change);

  Session session_;
  Patch as_entered_;
  std::optional<Version> held_;
  Trail trail_;
  std::optional<Inside> inside_;  ///< Of `now().patch`, unless the trail is empty.
  int files_version_ = 0;
  std::vector<Session> set_aside_;
  std::vector<Session> undone_;
  bool turning_ = false;  ///< `now().yaml` is behind `now().patch`. Only within a gesture.
  std::vector<KnobValue> turned_;
  Diagram diagram_;
  Selection selection_;
  std::vector<std::function<void(Change)>> listeners_;
};

}  // namespace patchfuse::editor
