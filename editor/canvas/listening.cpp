#include "editor/canvas/listening.hpp"

namespace patchfuse::editor {
namespace {

void paint_band_button(QPainter& painter, const BandButton& button, const Audition& audition) {
  const bool solos = button.kind == BandSwitch::solo;
  const bool on = solos ? audition.is_soloed(button.band) : audition.is_muted(button.band);
  const QColor lit = solos ? theme().warning : theme().error;
  fill_rounded(painter, button.box, 3, on ? lit : blend(theme().card, theme().text, 0.08));
  draw_text(painter, button.box, solos ? "S" : "M", {on ? theme().card : theme().muted, 10, Qt::AlignHCenter, on});
}

/// The nodes of the band's own colour that its wires lead to.
void add_band_nodes(const Diagram& diagram, const Cable& cable, NodeSet& nodes) {
  const Face& target = *diagram.find(cable.wire.to.node);
  if (cable.into_knob || target.tint != cable.tint || !nodes.insert(target.name()).second) return;
  for (const Cable& onward : diagram.cables_from(target.name())) add_band_nodes(diagram, onward, nodes);
}

void dim_silenced_bands(QPainter& painter, const Scene& scene, const Audition& audition) {
  const QColor veil = faded(theme().canvas, 0.62);
  const auto is_silenced_band = [&](const Cable& cable) {
    const Face& source = *scene.diagram.find(cable.wire.from.node);
    return !source.splits().empty() && contains(source.main_outputs(), cable.wire.from.port) &&
           audition.is_silenced(cable.wire.from);
  };
  NodeSet nodes;
  for (const Cable& cable : scene.diagram.cables) {
    if (is_silenced_band(cable)) add_band_nodes(scene.diagram, cable, nodes);
  }
  for (const Scene::Route& route : scene.routes) {
    if (is_silenced_band(route.cable) || nodes.contains(route.cable.wire.from.node))
      painter.strokePath(route.path, QPen(veil, 4, Qt::SolidLine, Qt::FlatCap));
  }
  for (const std::string& name : nodes) fill_rounded(painter, qt(scene.diagram.find(name)->box), 7, veil);
}

void paint_listened(QPainter& painter, const Scene& scene, const Endpoint& output) {
  const Face* face = scene.diagram.find(output.node);
  if (face == nullptr) return;
  for (const Scene::Route& route : scene.routes) {
    if (route.cable.wire.from == output)
      painter.strokePath(route.path, QPen(faded(theme().warning, 0.4), 9, Qt::SolidLine, Qt::RoundCap));
  }
  // A pair of headphones.
  const QPointF centre = qt(face->output_at(output.port));
  painter.setPen(QPen(theme().canvas, 1.5));
  painter.setBrush(theme().warning);
  painter.drawEllipse(centre, 11, 11);
  painter.setPen(QPen(theme().card, 1.6));
  painter.drawArc(QRectF(centre - QPointF(5.5, 6), QSizeF(11, 13)), 0, 16 * 180);
  for (const double side : {-6.5, 3.0})
    fill_rounded(painter, {centre + QPointF(side, 0), QSizeF(3.5, 6)}, 1, theme().card);
}

/// Between the first ports. As on a compressor's own meter, the bar grows from the right.
void paint_reduction(QPainter& painter, const Face& face, double decibels) {
  constexpr double full_bar = 24;
  constexpr double as_good_as_shut = 90;
  const double width = std::min(face.box.width - 60, 56.0);
  const QRectF box(face.box.centre().x - width / 2, face.box.y + Face::header_height + 4, width, 15);
  fill_rounded(painter, box, 3, theme().canvas);
  fill_rounded(painter, box.adjusted(width * std::max(1 - decibels / full_bar, 0.0), 0, 0, 0), 3,
               blend(theme().canvas, theme().warning, 0.5));
  const Lettering lettering{decibels < 0.05 ? theme().muted : theme().text, 11, Qt::AlignHCenter};
  const std::string text = decibels < as_good_as_shut ? taken_off_text(decibels) : "shut";
  const bool has_room_for_unit = lettering.width_of("−00 dB") < width - 4;
  draw_text(painter, box, has_room_for_unit ? text : text.substr(0, text.find(' ')), lettering);
}

}  // namespace

std::vector<BandButton> band_buttons(const Face& face) {
  std::vector<BandButton> buttons;
  for (const std::string& band : face.splits().empty() || face.bypass ? Names() : face.main_outputs()) {
    const QRectF box(face.box.x + 27, face.output_at(band).y - 7.5, 19, 15);
    buttons.push_back({{face.name(), band}, BandSwitch::solo, box});
    buttons.push_back({{face.name(), band}, BandSwitch::mute, box.translated(21, 0)});
  }
  return buttons;
}

std::optional<BandButton> band_button_at(const Scene& scene, QPointF point) {
  const Face* face = scene.is_sketched() ? nullptr : scene.diagram.find(scene.hit(point, 0).at.node);
  for (const BandButton& button : face == nullptr ? std::vector<BandButton>() : band_buttons(*face)) {
    if (button.box.adjusted(-1, -1, 1, 1).contains(point)) return button;
  }
  return std::nullopt;
}

void paint_audition(QPainter& painter, const QRectF& visible, const Scene& scene, const Audition& audition) {
  if (!audition.summary().empty()) dim_silenced_bands(painter, scene, audition);
  for (const Face& face : scene.diagram.faces) {
    if (scene.is_sketched() || !qt(face.box).intersects(visible)) continue;
    for (const BandButton& button : band_buttons(face)) paint_band_button(painter, button, audition);
  }
  if (const std::optional<Endpoint> output = audition.listened()) paint_listened(painter, scene, *output);
}

void paint_readings(QPainter& painter, const QRectF& visible, const Scene& scene, const Readings& readings) {
  if (scene.is_sketched()) return;
  for (const Face& face : scene.diagram.faces) {
    if (!qt(face.box).intersects(visible)) continue;
    if (const auto taken = readings.taken_off.find(face.name()); taken != readings.taken_off.end() && !face.bypass) {
      // A rising curve leaves this corner of its picture empty.
      const QRectF corner(face.box.centre().x + 2, face.curve_box().bottom() - 15, face.box.width / 2 - 7, 14);
      draw_text(painter, corner, taken_off_text(taken->second),
                {taken->second < 0.05 ? theme().muted : theme().text, 12, Qt::AlignRight});
    }
    if (const auto cut = readings.reductions.find(face.name()); cut != readings.reductions.end() && !face.bypass)
      paint_reduction(painter, face, cut->second);
    for (std::size_t i = 0; i < face.knobs.size() && !readings.knobs.empty(); ++i) {
      const Parameter& knob = *face.knobs[i];
      const auto reading = readings.knobs.find(concat(face.name(), ".", knob.name));
      if (reading == readings.knobs.end()) continue;
      const auto& [low, high, now] = reading->second;
      const DialScale scale(face, knob);
      draw_modulation(painter, qt(face.dial_box(i)),
                      {scale.position_of(low), scale.position_of(high), scale.position_of(now)});
      const QRectF line(face.knob_box(i).x, face.dial_box(i).bottom() + 11, face.knob_box(i).width, 14);
      painter.fillRect(line, theme().card);
      draw_text(painter, line, value_text(knob, now, shown_value(face, knob)),
                {theme().modulation, 12, Qt::AlignHCenter});
    }
  }
}

std::optional<Endpoint> selected_output(const Document& document) {
  if (const std::optional<Wire>& wire = document.selection().wire) return wire->from;
  const Face* face = document.selected_face();
  if (face == nullptr || face->ports.outputs.empty()) return std::nullopt;
  return Endpoint{face->name(), face->ports.outputs.front()};
}

}  // namespace patchfuse::editor
