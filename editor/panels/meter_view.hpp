#pragma once

#include <QWidget>

#include "editor/sound/meter.hpp"
#include "engine/live/block.hpp"

namespace patchfuse::editor {

/// Two bars, with the held peak, the true peak and the loudness below them.
class MeterView final : public QWidget {
 public:
  /// A click calls `reset`.
  MeterView(std::string label, std::string meaning, std::function<void()> reset);

  void show_peaks(Frame peaks, bool limited);
  void show_reading(const MeterReading& reading);

 private:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

  std::string label_;
  std::string meaning_;
  std::function<void()> reset_;
  Frame bars_{};
  int lit_ticks_ = 0;
  MeterReading reading_;
};

}  // namespace patchfuse::editor
