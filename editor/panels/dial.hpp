#pragma once

#include <QAbstractSlider>

#include "editor/look/ring.hpp"
#include "editor/model/document/document.hpp"
#include "editor/sound/readings.hpp"

namespace patchfuse::editor {

/// A dial in a panel. Its slider's value is its place along the taper. A drag is one of the document's gestures.
class Dial final : public QAbstractSlider {
 public:
  /// What it shows.
  struct Reading {
    DialScale scale;
    double value;
    std::string style;  ///< The value as text, whose unit a turn keeps.
    Tint tint = Tint::audio;
    std::optional<Sweep> sweep{};
  };

  Dial(Document& document, const Parameter& parameter);
  /// A drag keeps the scale and the style that it began with.
  void show_reading(const Reading& reading);
  /// Null while no wire moves the knob.
  void show_modulation(const KnobReading* reading);

  std::function<void(double value, const std::string& style)> on_turn;
  std::function<void(End end, double value)> on_end_moved;
  std::function<void()> on_reset;

 private:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

  [[nodiscard]] QRectF face() const;
  [[nodiscard]] std::optional<End> end_near(QPointF point) const;

  DialScale scale_;
  std::string style_;
  Tint tint_ = Tint::audio;
  std::optional<Ring> ring_;
  std::optional<Excursion> excursion_;
  std::optional<End> held_end_;
  QPointF last_;
  double dragged_to_ = 0;
};

}  // namespace patchfuse::editor
