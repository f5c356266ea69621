#pragma once

#include <QWidget>

#include "editor/sound/analyst.hpp"
#include "editor/sound/playback.hpp"

namespace patchfuse::editor {

/// The whole sound with its playhead. A click seeks, and a drag makes a loop or moves one of its ends.
class Timeline final : public QWidget {
 public:
  Timeline(Playback& playback, const Analyst& analyst);

  void tick();
  [[nodiscard]] double x_of(double second) const;

 private:
  struct Drag {
    double pressed_x = 0;
    double anchor = 0;  ///< The end that stays, in seconds.
    std::optional<Stretch> loop{};
  };
  /// All that the picture depends on, but for the waveform.
  struct Look {
    int playhead = 0;
    std::string time{};
    std::optional<Stretch> loop{};
    Stretch plotted{};

    bool operator==(const Look&) const = default;
  };

  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;

  [[nodiscard]] QRectF track() const;
  [[nodiscard]] double second_at(double x) const;
  /// The loop's other end, if this is near one.
  [[nodiscard]] std::optional<double> anchor_for(double x) const;
  void draw_waveform(QPainter& painter) const;

  const Analyst& analyst_;
  Playback& playback_;
  std::optional<Drag> drag_;
  Look look_;
  std::vector<Overview::Column> columns_;
  int ticks_ = 0;
};

}  // namespace patchfuse::editor
