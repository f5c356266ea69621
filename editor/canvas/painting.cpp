#include "editor/canvas/painting.hpp"

#include <algorithm>
#include <cmath>

#include "editor/canvas/notes.hpp"
#include "editor/look/ring.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"

#include "editor/model/files/file_parameters.hpp"

namespace patchfuse::editor {
namespace {

constexpr double rounding = 7;

double zoom_of(const QPainter& painter) { return painter.worldTransform().m11(); }

QColor colour_of(const Face& face) {
  if (face.bypass || !face.heard) return theme().muted;
  return face.tint == Tint::audio && face.type != nullptr ? editor::colour_of(face.type->category)
                                                          : editor::colour_of(face.tint);
}

void paint_grid(QPainter& painter, const QRectF& visible) {
  double step = 28;
  while (step * zoom_of(painter) < 16) step *= 2;
  const QColor ink = blend(theme().canvas, theme().line, 0.45);
  const QPointF first(std::floor(visible.left() / step) * step, std::floor(visible.top() / step) * step);
  // On whole pixels, so that all the dots look alike.
  const QTransform view = painter.worldTransform();
  painter.resetTransform();
  for (int column = 0; column < visible.width() / step + 1; ++column) {
    for (int row = 0; row < visible.height() / step + 1; ++row) {
      painter.fillRect(QRect(view.map(first + QPointF(column, row) * step).toPoint(), QSize(2, 2)), ink);
    }
  }
  painter.setWorldTransform(view);
}

void paint_socket(QPainter& painter, QPointF centre, const QColor& colour, double radius) {
  painter.setPen(QPen(theme().canvas, 1.5));
  painter.setBrush(colour);
  painter.drawEllipse(centre, radius, radius);
}

void paint_cable(QPainter& painter, const QPainterPath& path, const QColor& colour, bool dashed, bool lit) {
  if (lit) painter.strokePath(path, QPen(faded(theme().accent, 0.45), 9, Qt::SolidLine, Qt::RoundCap));
  // Qt draws a pen of one pixel far faster than any other.
  QPen pen(colour, 2.4 * zoom_of(painter) < 1 ? 0 : 2.4);
  if (dashed) pen.setDashPattern({2, 2.2});
  painter.strokePath(path, pen);
  if (dashed) paint_socket(painter, path.currentPosition(), colour, 4.5);
}

void paint_thumbnail(QPainter& painter, const QRectF& box, const Curve* curve, const QColor& colour) {
  fill_rounded(painter, box, 4, theme().canvas);
  painter.setPen(QPen(faded(theme().line, 0.8), 0));
  painter.drawLine(QPointF(box.left(), box.center().y()), QPointF(box.right(), box.center().y()));
  painter.drawLine(QPointF(box.center().x(), box.top()), QPointF(box.center().x(), box.bottom()));
  if (curve == nullptr) return;
  double reach = 0.1;
  for (const float output : curve->outputs) reach = std::max<double>(reach, std::abs(output));
  const double step = (box.width() - 6) / static_cast<double>(curve->outputs.size() - 1);
  QPolygonF points;
  for (const float output : curve->outputs) {
    points << QPointF(box.left() + 3 + step * static_cast<double>(points.size()),
                      box.center().y() - output / reach * (box.height() / 2 - 6));
  }
  painter.setPen(QPen(colour, 2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.drawPolyline(points);
}

void paint_knobs(QPainter& painter, const Face& face) {
  for (std::size_t i = 0; i < face.knobs.size(); ++i) {
    const Parameter& knob = *face.knobs[i];
    const QRectF dial = qt(face.dial_box(i));
    const QRectF line(face.knob_box(i).x, dial.bottom() - 2, face.knob_box(i).width, 13);
    const double value = face.settings.number(knob.name);
    const DialScale scale(face, knob);
    draw_dial(painter, dial, scale.position_of(value), scale.position_of(0), colour_of(face));
    if (const Sweep* sweep = face.find_sweep(knob.name)) Ring(dial, scale, *sweep).draw(painter);
    const std::string title = title_of(face, knob);
    draw_text(painter, line, title, {theme().muted, title.size() > 11 ? 9 : 11, Qt::AlignHCenter});
    draw_text(painter, line.translated(0, 13), shown_value(face, knob), {theme().text, 12, Qt::AlignHCenter});
  }
}

void paint_ports(QPainter& painter, const Face& face) {
  const auto paint_port = [&](const std::string& port, QPointF at, Tint tint, Qt::Alignment side) {
    paint_socket(painter, at, editor::colour_of(tint), 5.5);
    if (face.is_terminal() && port == (face.ports.inputs.empty() ? "out" : "in")) return;
    const QRectF row(face.box.x + 9, at.y() - 8, face.box.width - 18, 15);
    draw_text(painter, row, port, {tint == face.tint ? theme().muted : editor::colour_of(tint), 11, side});
  };
  for (const std::string& port : face.ports.inputs) paint_port(port, qt(face.input_at(port)), face.tint, Qt::AlignLeft);
  for (const std::string& port : face.ports.outputs)
    paint_port(port, qt(face.output_at(port)), face.tint_of(port), Qt::AlignRight);
}

/// The type, and the settings that tell this node from others of it.
std::string subtitle_of(const Face& face) {
  if (face.bypass) return "bypassed";
  if (face.type == nullptr) return face.written.type;
  if (!face.heard) return "not wired to out";
  const std::string use = use_of(face.written);
  if (!use.empty()) return use == face.name() ? face.written.type : std::filesystem::path(use).filename().string();
  Names parts{face.written.type};
  if (const Assignment* oversample = face.written.find("oversample")) parts.push_back(oversample->value + "×");
  for (const Parameter& setting : face.type->parameters) {
    if (setting.kind == ParameterKind::knob || setting.kind == ParameterKind::integer ||
        setting.kind == ParameterKind::points)
      continue;
    const bool defining = parts.size() == 1 && !face.is(Category::clipper);
    const std::string value = shown_value(face, setting);
    if (names_a_file(setting) && !value.empty())
      return std::filesystem::path(replace_all(value, "preset:", "")).filename().string();
    if (value == "true" || value == "false") {
      if (!setting.choices.empty() && value != setting.choices.front())
        parts.push_back(setting.name == "antialias" ? "AA" : concat(value == "true" ? "" : "no ", setting.name));
      continue;
    }
    const bool says_nothing = value.empty() || value.starts_with("0 ");
    if (!says_nothing && (defining || face.written.find(setting.name) != nullptr)) parts.push_back(value);
  }
  return join(parts, " · ");
}

void paint_node(QPainter& painter, const Scene& scene, const Face& face, const std::optional<QColor>& outline) {
  const QRectF box = qt(face.box);
  const QRectF header(box.topLeft(), QSizeF(box.width(), Face::header_height));
  const QColor header_ink = blend(theme().card, colour_of(face), 0.24);
  if (scene.is_sketched()) {
    if (outline) painter.fillRect(box.adjusted(-7, -7, 7, 7), *outline);
    painter.fillRect(box, theme().card);
    painter.fillRect(header, blend(theme().card, colour_of(face), 0.7));
    return;
  }
  // A patch is drawn as a stack of cards.
  for (int card = use_of(face.written).empty() ? 0 : 2; card > 0; --card)
    fill_rounded(painter, box.adjusted(4 * card, -4 * card, -4 * card, 0), rounding,
                 blend(theme().canvas, colour_of(face), 0.5 - 0.14 * card));
  fill_rounded(painter, box.adjusted(0, 3, 0, 3), rounding, QColor(0, 0, 0, 36));
  fill_rounded(painter, box, rounding, theme().card);
  fill_rounded(painter, header, rounding, header_ink);
  painter.fillRect(header.adjusted(0, rounding * 2, 0, 0), header_ink);
  fill_rounded(painter, box, rounding, Qt::NoBrush,
               outline ? QPen(*outline, 2.5) : QPen(blend(theme().line, colour_of(face), 0.25), 0));

  painter.setOpacity(face.bypass ? 0.5 : 1);
  if (face.is_terminal()) {
    draw_text(painter, header, face.name(), {theme().text, 14, Qt::AlignHCenter, true});
  } else {
    draw_text(painter, header.adjusted(9, 3, -6, -15), face.name(), {theme().text, 13, Qt::AlignLeft, true});
    draw_text(painter, header.adjusted(9, 18, -6, -2), subtitle_of(face),
              {blend(colour_of(face), theme().text, 0.3), 11});
  }
  if (has_a_curve(face)) paint_thumbnail(painter, qt(face.curve_box()), scene.thumbnail(face), colour_of(face));
  paint_knobs(painter, face);
  painter.setOpacity(1);
  paint_ports(painter, face);
}

void paint_fault_mark(QPainter& painter, const Face& face, Severity severity) {
  const QPointF centre = qt(face.box).topRight() + QPointF(-4, 4);
  paint_socket(painter, centre, editor::colour_of(severity), 10);
  draw_text(painter, {centre - QPointF(10, 10), QSizeF(20, 20)}, "!", {theme().card, 14, Qt::AlignHCenter, true});
}

void paint_overlay(QPainter& painter, const Overlay& overlay) {
  if (overlay.rubber_band)
    fill_rounded(painter, *overlay.rubber_band, 2, faded(theme().accent, 0.12), QPen(theme().accent, 0));
  if (!overlay.loose_cable) return;
  const QColor colour = overlay.refusal.empty() ? editor::colour_of(overlay.loose_cable->tint) : theme().error;
  paint_cable(painter, curve_between(overlay.loose_ends.p1(), overlay.loose_ends.p2()), colour,
              overlay.loose_cable->into_knob, false);
  for (const QPointF end : {overlay.loose_ends.p1(), overlay.loose_ends.p2()}) paint_socket(painter, end, colour, 6.5);
}

}  // namespace

void paint_scene(QPainter& painter, const QRectF& visible, const Scene& scene, const Selection& selection,
                 const Diagnostics& diagnostics, const Overlay& overlay) {
  const auto paint_cables = [&](bool into_knobs) {
    for (const auto& [cable, path, bounds] : scene.routes) {
      if (cable.into_knob != into_knobs || cable.wire == overlay.lifted || !bounds.intersects(visible)) continue;
      paint_cable(painter, path, editor::colour_of(cable.tint), into_knobs,
                  cable.wire == selection.wire || cable.wire == overlay.drop_target);
    }
  };
  std::map<std::string, Severity> faults;
  for (const Diagnostic& found : diagnostics) faults[found.node] = std::max(faults[found.node], found.severity);

  paint_grid(painter, visible);
  painter.setRenderHint(QPainter::Antialiasing);
  for (std::size_t i = 0; i < scene.note_boxes.size(); ++i) {
    if (scene.note_boxes[i].intersects(visible))
      paint_note(painter, scene.diagram.notes[i], scene.note_boxes[i], selection.note == i);
  }
  paint_cables(false);
  for (const Face& face : scene.diagram.faces) {
    if (!qt(face.box).adjusted(-8, -8, 8, 8).intersects(visible)) continue;
    const bool at_fault = faults.contains(face.name());
    std::optional<QColor> outline;
    if (at_fault && faults[face.name()] == Severity::error) outline = theme().error;
    if (selection.nodes.contains(face.name()) || face.name() == overlay.drop_node) outline = theme().accent;
    paint_node(painter, scene, face, outline);
    if (at_fault) paint_fault_mark(painter, face, faults[face.name()]);
  }
  // A knob lies inside its node, so the wire to it goes over the top.
  paint_cables(true);
  paint_overlay(painter, overlay);
}

}  // namespace patchfuse::editor
