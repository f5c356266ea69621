#include "editor/canvas/viewport.hpp"

#include "editor/look/drawing.hpp"

namespace patchfuse::editor {
namespace {

constexpr double least_zoom = 0.02;
constexpr double most_zoom = 3;

}  // namespace

void Viewport::fit() {
  QRectF bounds = qt(scene_.diagram.bounds());
  for (const Scene::Route& route : scene_.routes) bounds |= route.bounds;
  for (const QRectF& note : scene_.note_boxes) bounds |= note;
  const double zoom = std::clamp(
      std::min((widget_.width() - 28) / bounds.width(), (widget_.height() - 24) / bounds.height()), least_zoom, 1.15);
  const QPointF offset = QRectF(widget_.rect()).center() - bounds.center() * zoom;
  view_ = QTransform(zoom, 0, 0, zoom, offset.x(), offset.y());
  view_chosen_ = false;
  redraw_();
}

void Viewport::zoom_by(double factor, QPointF fixed) {
  const QPointF point = pointer_at(fixed).at;
  const double scale = std::clamp(view_.m11() * factor, least_zoom, most_zoom) / view_.m11();
  view_.scale(scale, scale);
  pan_by(fixed - view_.map(point));
}

void Viewport::pan_by(QPointF offset) {
  view_ *= QTransform::fromTranslate(offset.x(), offset.y());
  view_chosen_ = true;
  redraw_();
}

void Viewport::keep_in_view() {
  if (!view_chosen_ && !visible().contains(qt(scene_.diagram.bounds()))) fit();
}

void Viewport::follow_resize() {
  if (!view_chosen_) fit();
}

void Viewport::reveal(const NodeSet& nodes) {
  QRectF bounds;
  for (const std::string& name : nodes) bounds |= qt(scene_.diagram.find(name)->box);
  if (bounds.isNull() || visible().intersects(bounds)) return;
  pan_by(QRectF(widget_.rect()).center() - view_.map(bounds.center()));
}

Pointer Viewport::pointer_at(QPointF point, Qt::KeyboardModifiers modifiers) const {
  return {view_.inverted().map(point), view_.m11(), modifiers};
}

Hit Viewport::hit_at(QPointF point) const { return scene_.hit(pointer_at(point).at, pointer_at(point).reach()); }

QPointF Viewport::pointer_or_centre() const {
  return widget_.underMouse() ? pointer_at(last_point).at : visible().center();
}

}  // namespace patchfuse::editor
