#pragma once

#include "editor/look/drawing.hpp"

namespace patchfuse::editor {

struct Scale {
  double from = 0;
  double to = 1;
  bool logarithmic = false;

  /// From 0 at `from` to 1 at `to`.
  [[nodiscard]] double share_of(double value) const;
  [[nodiscard]] double value_at(double share) const;
};

struct Tick {
  double value;
  std::string label;
};

/// The area of a plot that holds its data.
struct Axes {
  QRectF area;
  Scale across;
  Scale up;

  [[nodiscard]] double x(double value) const { return area.left() + area.width() * across.share_of(value); }
  /// Held to the area.
  [[nodiscard]] double y(double value) const;
  [[nodiscard]] QPointF at(double along, double high) const { return {x(along), y(high)}; }
  [[nodiscard]] QRectF column(double from, double to) const {
    return {QPointF(x(from), area.top()), QPointF(x(to), area.bottom())};
  }

  void draw_grid(QPainter& painter, const std::vector<Tick>& along, const std::vector<Tick>& high) const;
};

struct Key {
  std::string label;
  QColor colour;
};

/// Draws a plot's backing, title and legend.
void draw_card(QPainter& painter, const QRectF& card, const std::string& title, const std::vector<Key>& legend);
/// What the title and the axes' labels leave of a card.
QRectF data_area(const QRectF& card);

}  // namespace patchfuse::editor
