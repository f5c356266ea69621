#pragma once

#include <QWidget>

#include "editor/model/reshaping/drawing.hpp"
#include "editor/plots/plots.hpp"
#include "editor/workspace.hpp"

namespace patchfuse::editor {

/// It lies over the curve plot while the selected node has points, and lets the mouse add, drag and remove them.
class CurvePen final : public QWidget {
 public:
  CurvePen(Workspace& workspace, QWidget* plots, std::function<void()> on_zoom);

  /// Catches up with the document. False if there is nothing to draw on.
  bool follow();
  /// In a frame that stays still under the mouse.
  [[nodiscard]] std::optional<Curve> trace() const;
  [[nodiscard]] Axes axes() const { return curve_axes(rect(), {.reach = reach_, .height = height_}); }

 private:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  void frame_points();
  [[nodiscard]] std::optional<std::size_t> point_near(QPointF place) const;
  [[nodiscard]] CurvePoint value_at(QPointF place) const;
  bool change(const std::function<void(Drawing&)>& edit);

  Workspace& workspace_;
  std::function<void()> on_zoom_;
  Endpoint parameter_;
  std::optional<Drawing> drawing_;
  double reach_ = 1;
  double height_ = 1;
  std::optional<std::size_t> held_;
  bool was_added_ = false;  ///< By the last press, so a double-click does not take it away again.
};

}  // namespace patchfuse::editor
