#pragma once

#include <deque>

#include "editor/model/nesting/trail.hpp"

namespace patchfuse::editor {

struct Version {
  Patch patch;
  std::string yaml;
  std::string label;  ///< Of the edit that led to it.
  Trail trail{};      ///< Where that edit was made.
};

/// The version of a patch that stands, and those that undo and redo lead to. All that a gesture adds is one step.
class History {
 public:
  explicit History(Version first = {}) : now(std::move(first)) {}

  void add(Version next) { keep_for_undo(std::exchange(now, std::move(next))); }
  /// Within a gesture, before `now` is changed in place.
  void keep_before_changing();
  /// Makes all of this history one step at the end of another.
  void continue_from(History earlier, const std::string& label);
  void change_every_version(const std::function<void(Version&)>& change);

  void begin_gesture() { gesture_ = Gesture::begun; }
  [[nodiscard]] bool in_gesture() const { return gesture_ != Gesture::none; }
  /// Whether its edits have led back to where it began.
  [[nodiscard]] bool is_gesture_in_vain() const { return gesture_ == Gesture::edited && past_.back().yaml == now.yaml; }
  /// Each is false if the gesture made no edit.
  bool end_gesture();
  bool cancel_gesture();

  /// The version whose edit would be undone or redone, or null.
  [[nodiscard]] const Version* to_undo() const { return past_.empty() ? nullptr : &now; }
  [[nodiscard]] const Version* to_redo() const { return future_.empty() ? nullptr : &future_.back(); }
  /// There must be such a step. Each gives where its edit was made.
  Trail undo();
  Trail redo();

  Version now;

 private:
  enum class Gesture { none, begun, edited };

  void keep_for_undo(Version version);

  std::deque<Version> past_;
  std::deque<Version> future_;
  Gesture gesture_ = Gesture::none;
};

}  // namespace patchfuse::editor
