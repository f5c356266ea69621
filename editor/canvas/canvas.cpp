#include "editor/canvas/canvas.hpp"

#include <QMouseEvent>
#include <QToolTip>
#include <cmath>

#include "editor/canvas/listening.hpp"
#include "editor/look/plain.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/panels/knob_menu.hpp"

namespace patchfuse::editor {
namespace {

Qt::CursorShape cursor_for(Hit::Part part) {
  if (part == Hit::Part::input || part == Hit::Part::output) return Qt::CrossCursor;
  if (part == Hit::Part::dial || part == Hit::Part::value) return Qt::SizeVerCursor;
  return part == Hit::Part::cable || part == Hit::Part::range_end ? Qt::PointingHandCursor : Qt::ArrowCursor;
}

}  // namespace

Canvas::Canvas(Workspace& workspace)
    : workspace_(workspace), document_(workspace.document), scene_(document_.diagram()) {
  setAccessibleName("Patch canvas");
  setAttribute(Qt::WA_OpaquePaintEvent);
  setFocusPolicy(Qt::StrongFocus);
  setContextMenuPolicy(Qt::PreventContextMenu);
  setMouseTracking(true);
  setAcceptDrops(true);
  setMinimumSize(240, 160);
  document_.listen([this](Change change) { follow(change); });
}

void Canvas::follow(Change change) {
  if (change != Change::selected && change != Change::turned) scene_.update();
  if (change == Change::opened || change == Change::navigated) {
    levels_.clear();
    gesture_.reset();
    viewport.fit();
  }
  messages.note_edit(change);
  if (change == Change::selected && !gesture_) viewport.reveal(document_.selection().nodes);
  if (change == Change::edited && !document_.in_gesture()) viewport.keep_in_view();
  redraw();
}

void Canvas::redraw() {
  scene_.zoom = viewport.view().m11();
  picture_stale_ = true;
  update();
}

void Canvas::show_levels(const Levels& peaks) {
  if (peaks.empty() && levels_.empty()) return;
  for (auto& [node, level] : levels_) level = fallen(level, 0);
  for (const auto& [node, peak] : peaks) levels_[node] = std::max(levels_[node], peak);
  std::erase_if(levels_, [](const Levels::value_type& level) { return level.second == 0; });
  update();
}

void Canvas::paintEvent(QPaintEvent* /*event*/) {
  const QRectF shown = viewport.visible();
  if (picture_.size() != size() * devicePixelRatio()) {
    picture_ = QPixmap(size() * devicePixelRatio());
    picture_.setDevicePixelRatio(devicePixelRatio());
    picture_stale_ = true;
  }
  if (std::exchange(picture_stale_, false)) {
    picture_.fill(theme().canvas);
    QPainter painter(&picture_);
    painter.setTransform(viewport.view());
    paint_scene(painter, shown, scene_, document_.selection(), workspace_.studio.analyst.diagnostics(), overlay());
    paint_audition(painter, shown, scene_, workspace_.studio.audition);
    messages.place_bubbles(rect(), gesture_.get());
  }
  QPainter painter(this);
  painter.drawPixmap(0, 0, picture_);
  painter.setRenderHint(QPainter::Antialiasing);
  for (const Face& face : scene_.diagram.faces) {
    const QRectF meter = qt(face.meter_box());
    if (meter.intersects(shown))
      draw_meter(painter, viewport.view().mapRect(meter), levels_.contains(face.name()) ? levels_[face.name()] : 0);
  }
  painter.setTransform(viewport.view());
  paint_readings(painter, shown, scene_, workspace_.studio.readings());
  painter.resetTransform();
  if (document_.patch().nodes.empty()) {
    draw_text(painter, QRectF(rect()).adjusted(8, height() * 0.6, -8, -8),
              "Double-click the wire to add a node, or drag one in from Nodes", {theme().muted, 13, Qt::AlignHCenter});
  }
  messages.bubbles().paint(painter);
}

bool Canvas::event(QEvent* event) {
  if (event->type() == QEvent::ToolTip) {
    const QHelpEvent& help = *static_cast<QHelpEvent*>(event);
    QToolTip::showText(help.globalPos(), plain_tip(messages.tip_at(help.pos())), this);
    return true;
  }
  if (event->type() == QEvent::Resize) viewport.follow_resize();
  if (event->type() == QEvent::FocusOut) cancel_gesture();
  if (event->type() == QEvent::DragLeave) drop_overlay_ = {};
  if (event->type() == QEvent::DragLeave || event->type() == QEvent::PaletteChange) redraw();
  return QWidget::event(event);
}

void Canvas::cancel_gesture() {
  if (!std::exchange(gesture_, nullptr)) return;
  document_.cancel_gesture();
  redraw();
}

void Canvas::mousePressEvent(QMouseEvent* event) {
  if (gesture_) return cancel_gesture();
  viewport.last_point = event->position();
  dragged_ = false;
  panning_ = event->button() != Qt::LeftButton || event->modifiers().testFlag(Qt::AltModifier);
  if (panning_) return;
  if (const std::optional<BandButton> button = band_button_at(scene_, viewport.pointer_at(viewport.last_point).at)) {
    Audition& audition = workspace_.studio.audition;
    return button->kind == BandSwitch::solo ? audition.toggle_solo(button->band) : audition.toggle_mute(button->band);
  }
  gesture_ = press(workspace_, scene_, viewport.pointer_at(viewport.last_point, event->modifiers()));
  document_.begin_gesture();
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
  const QPointF movement = event->position() - viewport.last_point;
  if ((gesture_ || panning_) && !dragged_ && movement.manhattanLength() < 4) return;
  viewport.last_point = event->position();
  dragged_ = true;
  if (panning_) {
    viewport.pan_by(movement);
  } else if (gesture_) {
    gesture_->drag(viewport.pointer_at(viewport.last_point, event->modifiers()));
    redraw();
  } else {
    const bool on_button = band_button_at(scene_, viewport.pointer_at(viewport.last_point).at).has_value();
    setCursor(on_button ? Qt::PointingHandCursor : cursor_for(viewport.hit_at(viewport.last_point).part));
  }
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) {
  if (std::exchange(panning_, false) && !dragged_ && event->button() == Qt::RightButton) open_menu(event->position());
  const std::unique_ptr<Gesture> gesture = std::exchange(gesture_, nullptr);
  if (!gesture) return;
  if (dragged_) gesture->drop();
  document_.end_gesture();
  viewport.keep_in_view();
  redraw();
  if (gesture->loose_end) prompts.pick_node_at(*gesture->loose_end);
}

void Canvas::open_menu(QPointF point) {
  const Hit hit = viewport.hit_at(point);
  if (!document_.selection().nodes.contains(hit.at.node)) document_.select({{hit.at.node}, hit.wire, hit.note});
  if (scene_.diagram.has_knob(hit.at)) {
    return open_knob_menu(this, mapToGlobal(point.toPoint()), workspace_, hit.at,
                          {[this, hit] { prompts.ask_for_value(hit.at); },
                           [this, hit] { workspace_.setting.set(hit.at, std::nullopt); }});
  }
  if (on_menu) on_menu(mapToGlobal(point.toPoint()));
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
  const Hit hit = viewport.hit_at(event->position());
  if (event->button() != Qt::LeftButton || band_button_at(scene_, viewport.pointer_at(event->position()).at))
    return mousePressEvent(event);
  if (hit.note) return prompts.ask_for_note(hit.note, scene_.diagram.notes[*hit.note].position);
  if (hit.at.node.empty()) return prompts.pick_node(viewport.pointer_at(event->position()).at);
  const bool on_card = hit.part == Hit::Part::header || hit.part == Hit::Part::body;
  if (on_card && !use_of(scene_.diagram.find(hit.at.node)->written).empty()) return workspace_.go_inside(hit.at.node);
  if (hit.part == Hit::Part::header) return prompts.rename_selected();
  if (hit.part == Hit::Part::dial) return static_cast<void>(workspace_.setting.set(hit.at, std::nullopt));
  hit.part == Hit::Part::value ? prompts.ask_for_value(hit.at) : mousePressEvent(event);
}

void Canvas::wheelEvent(QWheelEvent* event) {
  const QPointF turn = event->angleDelta();
  if (event->modifiers().testFlag(Qt::ShiftModifier) || std::abs(turn.x()) > std::abs(turn.y()))
    return viewport.pan_by({(turn.x() + turn.y()) / 2, 0});
  viewport.zoom_by(std::exp2(turn.y() / 600), event->position());
}

void Canvas::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Escape && gesture_) return cancel_gesture();
  const std::map<int, QPointF> steps{
      {Qt::Key_Left, {-8, 0}}, {Qt::Key_Right, {8, 0}}, {Qt::Key_Up, {0, -8}}, {Qt::Key_Down, {0, 8}}};
  if (gesture_ || !steps.contains(event->key()) || event->modifiers().testFlag(Qt::ControlModifier))
    return QWidget::keyPressEvent(event);
  if (document_.selection().nodes.empty() && !document_.selection().note)
    return viewport.pan_by(steps.at(event->key()) * -5);
  workspace_.arranging.nudge(position_at(steps.at(event->key())));
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) { event->setAccepted(Drops::may_take(*event->mimeData())); }

void Canvas::dragMoveEvent(QDragMoveEvent* event) {
  drop_overlay_ = drops.overlay_for(*event);
  event->acceptProposedAction();
  redraw();
}

void Canvas::dropEvent(QDropEvent* event) {
  drop_overlay_ = {};
  if (!drops.take(*event)) static_cast<QObject*>(window())->event(event);  // Qt passes no drop on to a parent.
  event->acceptProposedAction();
  setFocus();
  redraw();
}

}  // namespace patchfuse::editor
