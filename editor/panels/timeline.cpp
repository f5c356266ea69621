#include "editor/panels/timeline.hpp"

#include <QMouseEvent>

#include "editor/look/drawing.hpp"

namespace patchfuse::editor {
namespace {

constexpr double clock_width = 112;
constexpr double grip_pixels = 5;

}  // namespace

Timeline::Timeline(Playback& playback, const Analyst& analyst) : analyst_(analyst), playback_(playback) {
  setAccessibleName("Timeline");
  setToolTip(
      "Click to go there, and drag to loop. A click outside the loop ends it.\nThe plots are of the underlined part.");
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  setMinimumSize(220, 28);
  setMouseTracking(true);
}

QRectF Timeline::track() const { return QRectF(rect()).adjusted(0, 0, -clock_width, 0); }

double Timeline::x_of(double second) const {
  return track().width() * std::clamp(second / playback_.overview().seconds(), 0.0, 1.0);
}

double Timeline::second_at(double x) const {
  return playback_.overview().seconds() * std::clamp(x / track().width(), 0.0, 1.0);
}

void Timeline::tick() {
  if (!isVisible()) return;
  if (ticks_++ % 4 == 0) {
    std::vector<Overview::Column> columns = playback_.overview().columns(static_cast<std::size_t>(track().width()));
    if (columns != columns_) update();
    columns_ = std::move(columns);
  }
  const double now = playback_.position();
  const Look look{qRound(x_of(now)), concat(clock_text(now), " / ", clock_text(playback_.overview().seconds())),
                  drag_ && drag_->loop ? drag_->loop : playback_.loop(), analyst_.plotted()};
  const Look last = std::exchange(look_, look);
  if (look.loop != last.loop || look.plotted != last.plotted) update();
  if (look.time != last.time) update(rect().adjusted(qRound(track().right()), 0, 0, 0));
  if (look.playhead == last.playhead) return;
  for (const int x : {last.playhead, look.playhead}) update(x - 2, 0, 4, height());
}

void Timeline::draw_waveform(QPainter& painter) const {
  const QRectF area = track().adjusted(0, 2, 0, -3);
  float peak = 1e-3F;
  for (const Overview::Column& column : columns_) peak = std::max({peak, column.high, -column.low});
  const double scale = area.height() / 2 / peak;
  const QRect wanted = painter.clipBoundingRect().toAlignedRect();
  for (int x = std::max(wanted.left(), 0); x <= wanted.right() && x < std::ssize(columns_); ++x) {
    const auto& [low, high] = columns_[static_cast<std::size_t>(x)];
    painter.fillRect(QRectF(x, area.center().y() - scale * high, 1, std::max(scale * (high - low), 1.0)),
                     theme().original);
  }
}

void Timeline::paintEvent(QPaintEvent* event) {
  QPainter painter(this);
  painter.setClipRect(event->rect());
  const auto span_of = [this](const Stretch& stretch) {
    return QRectF(x_of(stretch.from), 0, std::max(x_of(stretch.to) - x_of(stretch.from), 2.0), height());
  };
  painter.fillRect(track(), theme().plot);
  if (look_.loop) painter.fillRect(span_of(*look_.loop), faded(theme().accent, 0.25));
  draw_waveform(painter);
  painter.fillRect(span_of(look_.plotted).adjusted(0, height() - 2, 0, 0), theme().processed);
  if (look_.loop) {
    const QRectF loop = span_of(*look_.loop);
    for (const double x : {loop.left(), loop.right() - 2}) painter.fillRect(QRectF(x, 0, 2, height()), theme().accent);
  }
  painter.fillRect(QRectF(std::max(look_.playhead - 1, 0), 0, 2, height()), theme().text);
  draw_text(painter, {track().right(), 0, clock_width, 1.0 * height()}, look_.time,
            {theme().text, 11, Qt::AlignHCenter});
}

std::optional<double> Timeline::anchor_for(double x) const {
  const std::optional<Stretch>& loop = playback_.loop();
  if (!loop) return std::nullopt;
  const double from_start = std::abs(x - x_of(loop->from));
  const double from_end = std::abs(x - x_of(loop->to));
  if (std::min(from_start, from_end) > grip_pixels) return std::nullopt;
  return from_start < from_end ? loop->to : loop->from;
}

void Timeline::mousePressEvent(QMouseEvent* event) {
  const double x = event->position().x();
  if (event->button() == Qt::RightButton && !drag_) playback_.set_loop(std::nullopt);
  if (event->button() == Qt::LeftButton && x <= track().right()) drag_ = Drag{x, anchor_for(x).value_or(second_at(x))};
}

void Timeline::mouseMoveEvent(QMouseEvent* event) {
  const double x = event->position().x();
  if (!drag_) return setCursor(anchor_for(x) ? Qt::SplitHCursor : Qt::ArrowCursor);
  if (drag_->loop || std::abs(x - drag_->pressed_x) > 3)
    drag_->loop = Stretch{std::min(drag_->anchor, second_at(x)), std::max(drag_->anchor, second_at(x))};
}

void Timeline::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  if (const std::optional<Drag> drag = std::exchange(drag_, std::nullopt))
    drag->loop ? playback_.set_loop(drag->loop) : playback_.seek(second_at(drag->pressed_x));
}

}  // namespace patchfuse::editor
