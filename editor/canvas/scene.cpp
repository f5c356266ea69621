#include "editor/canvas/scene.hpp"

#include <algorithm>

#include "editor/canvas/notes.hpp"
#include "editor/model/diagram/layout.hpp"

namespace patchfuse::editor {
namespace {

void bend_to(QPainterPath& path, QPointF to, double leaving, double arriving) {
  path.cubicTo(path.currentPosition() + QPointF(leaving, 0), to - QPointF(arriving, 0), to);
}

/// The level runs of the wires that have been routed so far.
using Lanes = std::vector<QLineF>;

/// Moves a run a little up or down, so that it does not hide another.
double claim_lane(Lanes& taken, double left, double right, double wanted) {
  for (const double y : {wanted, wanted + 5, wanted - 5, wanted + 10, wanted - 10}) {
    const auto is_hidden = [&](const QLineF& lane) {
      return std::abs(lane.y1() - y) < 4 && lane.x1() < right && left < lane.x2();
    };
    if (std::ranges::any_of(taken, is_hidden)) continue;
    taken.emplace_back(left, y, right, y);
    return y;
  }
  return wanted;
}

QPainterPath route_to(const Diagram& diagram, const Cable& cable, QPointF to, Lanes& taken) {
  const Face& target = *diagram.find(cable.wire.to.node);
  const QPointF from = qt(diagram.find(cable.wire.from.node)->output_at(cable.wire.from.port));

  const std::optional<double> detour = detour_for(diagram, cable.wire);
  if (!detour) return curve_between(from, to);
  const double lane = claim_lane(taken, std::min(from.x(), to.x()), std::max(from.x(), to.x()), *detour);
  // The wire turns in the gaps beside its two nodes, and runs level between them.
  constexpr double turn = 34;
  const bool backwards = target.box.x - turn < from.x() + turn;
  const double inset = backwards ? 0 : turn;
  const double pull = backwards ? -turn : turn * 0.7;
  QPainterPath path(from);
  bend_to(path, {from.x() + inset, lane}, std::abs(pull), pull);
  path.lineTo(target.box.x - inset, lane);
  bend_to(path, to, pull, std::abs(pull));
  return path;
}

QPainterPath route_of(const Diagram& diagram, const Cable& cable, Lanes& taken) {
  const Face& target = *diagram.find(cable.wire.to.node);
  const QPointF socket = qt(target.input_at(cable.wire.to.port));
  if (socket.x() < target.box.centre().x) return route_to(diagram, cable, socket, taken);
  // A knob on the right is reached from below, up the gap between the two columns, so that no label is crossed.
  constexpr double radius = 8;
  const QPointF turn(target.box.centre().x, target.box.bottom() + radius);
  QPainterPath path = route_to(diagram, cable, {target.box.x, turn.y()}, taken);
  path.lineTo(turn - QPointF(radius, 0));
  path.quadTo(turn, turn - QPointF(0, radius));
  path.lineTo(turn.x(), socket.y() + radius);
  path.quadTo({turn.x(), socket.y()}, socket);
  return path;
}

double distance_to(const QPainterPath& path, QPointF point) {
  double least = INFINITY;
  for (const QPolygonF& points : path.toSubpathPolygons()) {
    for (qsizetype i = 1; i < points.size(); ++i) {
      const QPointF step = points[i] - points[i - 1];
      const double share = QPointF::dotProduct(point - points[i - 1], step) / (QPointF::dotProduct(step, step) + 1e-9);
      least = std::min(least, QLineF(point, points[i - 1] + step * std::clamp(share, 0.0, 1.0)).length());
    }
  }
  return least;
}

Hit port_near(const Diagram& diagram, QPointF point, double reach) {
  Hit nearest;
  const auto consider = [&](Hit::Part part, const Endpoint& port, Position position, double handicap) {
    const double distance = QLineF(point, qt(position)).length() * handicap;
    if (distance >= reach) return;
    reach = distance;
    nearest = {part, port};
  };
  for (const Face& face : diagram.faces) {
    if (!qt(face.box).adjusted(-reach, 0, reach, 0).contains(point)) continue;
    for (const std::string& port : face.ports.inputs)
      consider(Hit::Part::input, {face.name(), port}, face.input_at(port), 1);
    for (const std::string& port : face.ports.outputs)
      consider(Hit::Part::output, {face.name(), port}, face.output_at(port), 1);
  }
  // A wired knob's socket is small, so that it leaves the dial within reach.
  for (const Cable& cable : diagram.cables) {
    if (cable.into_knob)
      consider(Hit::Part::input, cable.wire.to, diagram.find(cable.wire.to.node)->input_at(cable.wire.to.port), 2);
  }
  return nearest;
}

Hit part_of(const Face& face, QPointF point) {
  for (const Sweep& sweep : face.sweeps) {
    const std::optional<Ring> ring = ring_of(face, sweep.knob->name);
    if (ring && ring->end_near(point)) return {Hit::Part::range_end, {face.name(), sweep.knob->name}};
  }
  for (std::size_t i = 0; i < face.knobs.size(); ++i) {
    if (!qt(face.knob_box(i)).contains(point)) continue;
    return {point.y() < face.dial_box(i).bottom() ? Hit::Part::dial : Hit::Part::value,
            {face.name(), face.knobs[i]->name}};
  }
  return {point.y() < face.box.y + Face::header_height ? Hit::Part::header : Hit::Part::body, {face.name()}};
}

}  // namespace

std::optional<Ring> ring_of(const Face& face, const std::string& knob) {
  const Sweep* sweep = face.find_sweep(knob);
  const auto shown = std::ranges::find(face.knobs, knob, &Parameter::name);
  if (sweep == nullptr || shown == face.knobs.end()) return std::nullopt;
  return Ring(qt(face.dial_box(static_cast<std::size_t>(shown - face.knobs.begin()))), DialScale(face, **shown),
              *sweep);
}

QPainterPath curve_between(QPointF from, QPointF to) {
  const double pull = std::clamp(std::abs(to.x() - from.x()) / 2 + std::abs(to.y() - from.y()) / 12, 16.0, 160.0);
  QPainterPath path(from);
  bend_to(path, to, pull, pull);
  return path;
}

void Scene::update() {
  routes.clear();
  Lanes taken;
  for (const Cable& cable : diagram.cables) {
    const QPainterPath path = route_of(diagram, cable, taken);
    routes.push_back({cable, path, path.controlPointRect().adjusted(-4, -4, 4, 4)});
  }
  note_boxes.clear();
  std::ranges::transform(diagram.notes, std::back_inserter(note_boxes), box_of);
}

Hit Scene::hit(QPointF point, double reach) const {
  if (Hit port = port_near(diagram, point, std::min(reach, 22.0)); port.part != Hit::Part::nothing) return port;
  for (std::size_t i = diagram.faces.size(); i-- > 0;) {
    const Face& face = diagram.faces[i];
    if (qt(face.box).contains(point)) return is_sketched() ? Hit{Hit::Part::body, {face.name()}} : part_of(face, point);
  }
  const std::optional<Wire> wire = wire_near(point, reach * 0.7);
  if (wire) return {Hit::Part::cable, {}, wire};
  for (std::size_t i = note_boxes.size(); i-- > 0;) {
    if (note_boxes[i].contains(point)) return {.part = Hit::Part::note, .note = i};
  }
  return {};
}

std::optional<Wire> Scene::wire_near(QPointF point, double reach) const {
  std::optional<Wire> nearest;
  for (const Route& route : routes) {
    if (!route.bounds.adjusted(-reach, -reach, reach, reach).contains(point)) continue;
    const double distance = distance_to(route.path, point);
    if (distance >= reach) continue;
    reach = distance;
    nearest = route.cable.wire;
  }
  return nearest;
}

const Curve* Scene::thumbnail(const Face& face) const {
  std::string key = face.written.type;
  for (const Assignment& given : face.written.parameters) key += concat("\n", given.name, "=", given.value);
  if (thumbnails_.size() > 2 * diagram.faces.size() + 100) thumbnails_.clear();
  if (!thumbnails_.contains(key)) thumbnails_[key] = shaper_curve(face.written, 65);
  const std::optional<Curve>& curve = thumbnails_[key];
  return curve ? &*curve : nullptr;
}

}  // namespace patchfuse::editor
