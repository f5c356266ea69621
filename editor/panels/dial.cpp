#include "editor/panels/dial.hpp"

#include <QMouseEvent>

namespace patchfuse::editor {
namespace {

constexpr int dial_steps = 10000;
constexpr int diameter = 30;

}  // namespace

Dial::Dial(Document& document, const Parameter& parameter) : scale_(parameter, parameter.initial) {
  const bool whole = parameter.kind == ParameterKind::integer;
  setRange(0, dial_steps);
  setSingleStep(whole ? qRound(dial_steps / (parameter.maximum - parameter.minimum)) : dial_steps / 100);
  setPageStep(std::max(singleStep(), dial_steps / 10));
  setFixedSize(diameter + 2 * Ring::margin, diameter);
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
  connect(this, &Dial::sliderPressed, this, [&document] { document.begin_gesture(); });
  connect(this, &Dial::sliderReleased, this, [&document] { document.end_gesture(); });
  connect(this, &Dial::valueChanged, this,
          [this](int step) { on_turn(scale_.value_at(static_cast<double>(step) / dial_steps), std::string(style_)); });
}

void Dial::show_reading(const Reading& reading) {
  const QSignalBlocker quiet(this);
  if (!isSliderDown()) {
    scale_ = reading.scale;
    style_ = reading.style;
  }
  tint_ = reading.tint;
  setFixedHeight(diameter + (reading.sweep ? 2 * Ring::margin : 0));
  ring_ = reading.sweep ? std::optional(Ring(face(), scale_, *reading.sweep)) : std::nullopt;
  setValue(qRound(dial_steps * scale_.position_of(reading.value)));
  update();
}

void Dial::show_modulation(const KnobReading* reading) {
  std::optional<Excursion> now;
  if (reading != nullptr)
    now = {scale_.position_of(reading->low), scale_.position_of(reading->high), scale_.position_of(reading->now)};
  if (now != std::exchange(excursion_, now)) update();
}

QRectF Dial::face() const { return {Ring::margin, (height() - diameter) / 2.0, diameter, diameter}; }

std::optional<End> Dial::end_near(QPointF point) const { return ring_ ? ring_->end_near(point) : std::nullopt; }

void Dial::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  if (hasFocus()) fill_rounded(painter, rect(), 6, faded(theme().accent, 0.15));
  draw_dial(painter, face(), static_cast<double>(value()) / dial_steps, scale_.position_of(0),
            tint_ == Tint::audio ? theme().accent : colour_of(tint_));
  if (excursion_) draw_modulation(painter, face(), *excursion_);
  if (ring_) ring_->draw(painter);
}

void Dial::mousePressEvent(QMouseEvent* event) {
  last_ = event->position();
  dragged_to_ = value();
  held_end_ = end_near(last_);
  setSliderDown(event->button() == Qt::LeftButton);
}

void Dial::mouseMoveEvent(QMouseEvent* event) {
  if (!isSliderDown()) return setCursor(end_near(event->position()) ? Qt::PointingHandCursor : Qt::SizeVerCursor);
  if (held_end_ && ring_) return on_end_moved(*held_end_, ring_->value_towards(event->position()));
  dragged_to_ +=
      dial_steps * dial_travel(event->position() - std::exchange(last_, event->position()), event->modifiers());
  dragged_to_ = std::clamp<double>(dragged_to_, 0, dial_steps);
  setValue(qRound(dragged_to_));
}

void Dial::mouseReleaseEvent(QMouseEvent* /*event*/) { setSliderDown(false); }

void Dial::mouseDoubleClickEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton) on_reset();
}

// The wheel is left to scroll the panel, unless this dial has been chosen.
void Dial::wheelEvent(QWheelEvent* event) { hasFocus() ? QAbstractSlider::wheelEvent(event) : event->ignore(); }

}  // namespace patchfuse::editor
