#pragma once

#include "editor/look/drawing.hpp"
#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {

/// A macro's range, drawn round a dial, with a handle at each end.
class Ring {
 public:
  /// How far it reaches beyond the dial's box.
  static constexpr int margin = 6;

  Ring(const QRectF& dial, const DialScale& scale, const Sweep& sweep);

  void draw(QPainter& painter) const;
  /// The handle that a press here takes hold of.
  [[nodiscard]] std::optional<End> end_near(QPointF point) const;
  /// The value that lies in a point's direction from the centre.
  [[nodiscard]] double value_towards(QPointF point) const;

 private:
  [[nodiscard]] QPointF place_of(double position) const;

  QPointF centre_;
  double radius_;
  DialScale scale_;
  double from_;
  double to_;
};

}  // namespace patchfuse::editor
