#pragma once

#include <QPixmap>

#include "editor/canvas/drops.hpp"
#include "editor/canvas/messages.hpp"
#include "editor/canvas/prompts.hpp"

namespace patchfuse::editor {

/// The patch as boxes and wires. It paints them, and hands each event to a gesture or to one of its parts.
class Canvas final : public QWidget {
 public:
  explicit Canvas(Workspace& workspace);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  [[nodiscard]] const Overlay& overlay() const { return gesture_ ? gesture_->overlay : drop_overlay_; }
  void show_levels(const Levels& peaks);
  void redraw();

  std::function<void(QPoint)> on_menu;

 private:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dragMoveEvent(QDragMoveEvent* event) override;
  void dropEvent(QDropEvent* event) override;

  void follow(Change change);
  void cancel_gesture();
  void open_menu(QPointF point);

  Workspace& workspace_;
  Document& document_;
  Scene scene_;
  QPixmap picture_;  ///< All but the meters and messages, which change more often.
  bool picture_stale_ = true;
  Levels levels_;
  std::unique_ptr<Gesture> gesture_;
  Overlay drop_overlay_;
  bool panning_ = false;
  bool dragged_ = false;

 public:
  Viewport viewport{*this, scene_, [this] { redraw(); }};
  Messages messages{workspace_, scene_, viewport, [this] { redraw(); }};
  Prompts prompts{workspace_, *this, scene_, viewport};
  Drops drops{workspace_, scene_, viewport};
};

}  // namespace patchfuse::editor
