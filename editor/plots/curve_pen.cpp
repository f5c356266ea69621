#include "editor/plots/curve_pen.hpp"

#include <QMenu>
#include <QMouseEvent>
#include <cmath>

namespace patchfuse::editor {
namespace {

/// From 1.5 up, in steps that make round labels.
double frame_for(double value) {
  for (const double frame : {1.5, 2.0, 3.0, 4.0}) {
    if (value < frame) return frame;
  }
  return 6;
}

}  // namespace

CurvePen::CurvePen(Workspace& workspace, QWidget* plots, std::function<void()> on_zoom)
    : QWidget(plots), workspace_(workspace), on_zoom_(std::move(on_zoom)) {
  setAccessibleName("Curve points");
  setToolTip("Click to add a point, drag to move it, and double-click to remove it. The wheel zooms.");
  setMouseTracking(true);
  hide();
}

bool CurvePen::follow() {
  const Face* face = workspace_.document.selected_face();
  const Parameter* parameter = face == nullptr ? nullptr : points_parameter(face->type);
  drawing_.reset();
  const Endpoint before = std::exchange(parameter_, {});
  if (parameter != nullptr && !face->settings.entry(parameter->name).points.empty()) {
    parameter_ = {face->name(), parameter->name};
    drawing_.emplace(face->settings.entry(parameter->name).points);
    if (parameter_ != before) frame_points();
  }
  if (held_ && (parameter_ != before || *held_ >= drawing_->shown().size())) held_.reset();
  setVisible(drawing_.has_value());
  return drawing_.has_value();
}

// Points far out only state a slope, and would crowd the others together.
void CurvePen::frame_points() {
  reach_ = height_ = frame_for(0);
  for (const CurvePoint point : drawing_->shown()) {
    if (std::abs(point.x) > 3) continue;
    reach_ = std::max(reach_, frame_for(std::abs(point.x)));
    height_ = std::max(height_, frame_for(std::abs(point.y)));
  }
}

std::optional<Curve> CurvePen::trace() const {
  std::optional<Curve> curve = shaper_curve(workspace_.document.selected_face()->written, curve_points, reach_);
  if (curve) curve->height = height_;
  return curve;
}

void CurvePen::paintEvent(QPaintEvent* /*event*/) {
  if (!drawing_) return;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const Axes frame = axes();
  const std::vector<CurvePoint> points = drawing_->shown();
  painter.setPen(QPen(theme().accent, 1.5));
  for (const CurvePoint& point : points) {
    if (std::abs(point.x) > reach_) continue;
    const bool is_image = drawing_->is_mirrored() && point.x <= 0;
    painter.setBrush(is_image ? theme().plot : theme().accent);
    painter.drawEllipse(frame.at(point.x, point.y), 3.5, 3.5);
  }
  if (!held_) return;
  draw_text(painter, QRectF(frame.area.left(), frame.area.bottom() - 15, frame.area.width() - 4, 14),
            concat(points[*held_].x, " → ", points[*held_].y), {theme().text, 10, Qt::AlignRight});
}

std::optional<std::size_t> CurvePen::point_near(QPointF place) const {
  const std::vector<CurvePoint> points = drawing_->shown();
  std::optional<std::size_t> nearest;
  double least = 8;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double distance = QLineF(place, axes().at(points[i].x, points[i].y)).length();
    if (distance > least) continue;
    least = distance;
    nearest = i;
  }
  return nearest;
}

CurvePoint CurvePen::value_at(QPointF place) const {
  const Axes frame = axes();
  // No finer than the mouse can mean.
  const double steps = std::pow(10, std::ceil(2 - std::log10(reach_)));
  const auto along = [steps](const Scale& scale, double share) {
    return std::round(scale.value_at(std::clamp(share, 0.0, 1.0)) * steps) / steps;
  };
  return {along(frame.across, (place.x() - frame.area.left()) / frame.area.width()),
          along(frame.up, (frame.area.bottom() - place.y()) / frame.area.height())};
}

bool CurvePen::change(const std::function<void(Drawing&)>& edit) {
  if (!drawing_) return false;
  Drawing changed = *drawing_;
  return workspace_.attempt([&] { edit(changed); }) && workspace_.setting.set(Endpoint(parameter_), changed.text());
}

void CurvePen::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || !drawing_) return;
  std::optional<std::size_t> point = point_near(event->position());
  was_added_ = !point;
  if (was_added_ && !axes().area.contains(event->position())) return;
  workspace_.document.begin_gesture();
  if (was_added_) change([&](Drawing& drawing) { point = drawing.add(value_at(event->position())); });
  if (drawing_ && point < drawing_->shown().size()) held_ = point;
  update();
}

void CurvePen::mouseDoubleClickEvent(QMouseEvent* event) {
  const std::optional<std::size_t> point = drawing_ ? point_near(event->position()) : std::nullopt;
  if (event->button() != Qt::LeftButton || !point || was_added_) return mousePressEvent(event);
  change([&](Drawing& drawing) { drawing.remove(*point); });
}

void CurvePen::mouseMoveEvent(QMouseEvent* event) {
  if (held_) {
    change([&](Drawing& drawing) { drawing.move(*held_, value_at(event->position())); });
  } else if (drawing_) {
    setCursor(point_near(event->position()) ? Qt::SizeAllCursor : Qt::CrossCursor);
  }
}

void CurvePen::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  held_.reset();
  workspace_.document.end_gesture();
  update();
}

void CurvePen::contextMenuEvent(QContextMenuEvent* event) {
  if (!drawing_ || held_) return;
  QMenu* menu = new QMenu(this);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  if (const std::optional<std::size_t> point = point_near(event->pos()))
    menu->addAction("Remove Point", this, [this, point] { change([&](Drawing& drawing) { drawing.remove(*point); }); });
  QAction* alike = menu->addAction("Both Halves Alike", this, [this] {
    change([](Drawing& drawing) { drawing.set_mirrored(!drawing.is_mirrored()); });
  });
  alike->setCheckable(true);
  alike->setChecked(drawing_->is_mirrored());
  menu->popup(event->globalPos());
}

void CurvePen::wheelEvent(QWheelEvent* event) {
  const double zoom = std::clamp(reach_ * std::exp2(-event->angleDelta().y() / 240.0), 0.02, 2000.0) / reach_;
  reach_ *= zoom;
  height_ *= zoom;
  on_zoom_();
}

}  // namespace patchfuse::editor
