#pragma once

#include <QWidget>

#include "editor/canvas/gestures.hpp"

namespace patchfuse::editor {

/// Which part of a scene a widget shows, and where the pointer is in it.
class Viewport {
 public:
  Viewport(const QWidget& widget, const Scene& scene, std::function<void()> redraw)
      : widget_(widget), scene_(scene), redraw_(std::move(redraw)) {}

  void fit();
  void zoom_by(double factor, QPointF fixed);
  void pan_by(QPointF offset);
  /// Until the user pans or zooms, the whole patch is kept in view.
  void keep_in_view();
  void follow_resize();
  void reveal(const NodeSet& nodes);

  /// From the patch's coordinates to the widget's.
  [[nodiscard]] const QTransform& view() const { return view_; }
  [[nodiscard]] QRectF visible() const { return view_.inverted().mapRect(QRectF(widget_.rect())); }
  /// Where a point of the patch is on the screen.
  [[nodiscard]] QPoint on_screen(QPointF point) const { return widget_.mapToGlobal(view_.map(point).toPoint()); }
  [[nodiscard]] Pointer pointer_at(QPointF point, Qt::KeyboardModifiers modifiers = {}) const;
  [[nodiscard]] Hit hit_at(QPointF point) const;
  /// Where the pointer is in the patch, or the middle of the view if it is outside.
  [[nodiscard]] QPointF pointer_or_centre() const;

  QPointF last_point;  ///< Of the pointer, in the widget.

 private:
  const QWidget& widget_;
  const Scene& scene_;
  std::function<void()> redraw_;
  QTransform view_;
  bool view_chosen_ = false;
};

}  // namespace patchfuse::editor
