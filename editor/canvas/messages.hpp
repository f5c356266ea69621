#pragma once

#include <QTimer>

#include "editor/canvas/bubbles.hpp"
#include "editor/canvas/viewport.hpp"

namespace patchfuse::editor {

/// What the canvas says: messages, the error that stops the patch, and tips.
class Messages {
 public:
  Messages(Workspace& workspace, const Scene& scene, const Viewport& viewport, std::function<void()> redraw);

  /// Shows a message for a few seconds. The next edit ends one about trouble.
  void say(const std::string& message, Mood mood = Mood::news);
  [[nodiscard]] const std::string& message() const { return message_; }
  void note_edit(Change change);
  /// `gesture` is the one that is going on, or null.
  void place_bubbles(const QRectF& canvas, const Gesture* gesture);
  [[nodiscard]] const Bubbles& bubbles() const { return bubbles_; }
  [[nodiscard]] std::string tip_at(QPointF point) const;

 private:
  Workspace& workspace_;
  const Document& document_;
  const Scene& scene_;
  const Viewport& viewport_;
  std::function<void()> redraw_;
  std::string message_;
  Mood mood_ = Mood::news;
  QTimer message_timer_;
  Bubbles bubbles_;
  std::optional<Names> standing_errors_;  ///< After an edit, until the diagnostics have caught up with it.
};

}  // namespace patchfuse::editor
