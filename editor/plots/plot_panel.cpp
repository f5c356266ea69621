#include "editor/plots/plot_panel.hpp"

#include <QMouseEvent>

#include "editor/model/diagram/values.hpp"

namespace patchfuse::editor {

PlotPanel::PlotPanel(Workspace& workspace)
    : workspace_(workspace), pen_(new CurvePen(workspace, this, [this] { refresh(); })) {
  setAccessibleName("Plots");
  setMouseTracking(true);
  setMinimumHeight(160);
  workspace.document.listen([this](Change change) { follow(change); });
}

// Only the curve and the bands can follow at once. The other plots wait for the analysis.
void PlotPanel::follow(Change change) {
  const Document& document = workspace_.document;
  const Face* selected = document.selected_face();
  if (change == Change::turned) {
    drawn_for_.clear();
  } else {
    const std::string wanted =
        to_yaml({.name = selected == nullptr ? "" : selected->name(), .nodes = document.patch().nodes});
    if (wanted == std::exchange(drawn_for_, wanted)) return;
  }
  curve_is_stale_ = true;
  const std::vector<Split> splits = std::exchange(bands_, bands_of(document.diagram(), selected)).splits;
  const bool was_drawing = !pen_->isHidden();
  if (pen_->follow() != was_drawing || splits != bands_.splits) update();
  pen_->setGeometry(curve_card().toRect());
  for (const QRectF& card : {cards().curve, cards().bands}) update(card.toAlignedRect());
}

void PlotPanel::refresh() {
  bands_ = bands_of(workspace_.document.diagram(), workspace_.document.selected_face());
  curve_is_stale_ = true;
  pen_->follow();
  pen_->setGeometry(curve_card().toRect());
  update();
}

void PlotPanel::resizeEvent(QResizeEvent* /*event*/) { pen_->setGeometry(curve_card().toRect()); }

const std::optional<Curve>& PlotPanel::curve() const {
  const Document& document = workspace_.document;
  const std::optional<Analysis>& analysis = workspace_.studio.analyst.analysis();
  if (std::exchange(curve_is_stale_, false))
    curve_ = !pen_->isHidden()
                 ? pen_->trace()
                 : curve_to_show(document.diagram(), document.selected_face(), analysis ? &*analysis : nullptr);
  return curve_;
}

void PlotPanel::tick() {
  const bool playing = workspace_.playback.playing();
  if (ticks_++ % 3 != 0 || visibleRegion().isEmpty() || (!playing && !live_spectra_)) return;
  live_spectra_ = playing ? workspace_.studio.gauges.spectra() : std::nullopt;
  for (const QRectF& card : {cards().curve, cards().spectra}) update(card.toAlignedRect());
}

PlotPanel::Cards PlotPanel::cards() const {
  constexpr double gap = 6;
  const double bands = bands_.bands.empty() ? 0 : 2.7;
  const double curve = pen_->isHidden() ? 2 : 4;
  const double unit = (width() - gap) / (9.6 + curve + bands);
  double left = gap;
  const auto next = [&](double share) {
    return QRectF(std::exchange(left, left + share * unit), gap, share * unit - gap, height() - 2 * gap);
  };
  return {next(curve), next(2.2), next(3.1), next(bands), next(2), next(2.3)};
}

void PlotPanel::paintEvent(QPaintEvent* event) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const std::optional<Analysis>& analysis = workspace_.studio.analyst.analysis();
  const Cards places = cards();
  const auto is_wanted = [event](const QRectF& card) { return event->region().intersects(card.toRect()); };
  if (is_wanted(places.curve)) draw_curve_card(painter);
  if (!bands_.bands.empty() && is_wanted(places.bands)) draw_bands(painter, places.bands, bands_);
  if (!analysis) {
    for (const QRectF& card : {places.waveforms, places.spectra, places.response, places.harmonics}) {
      draw_card(painter, card, "", {});
      if (workspace_.studio.analyst.has_faults())
        draw_text(painter, card, "The patch has errors", {theme().muted, 11, Qt::AlignHCenter});
    }
    return;
  }
  // These are of the last patch that was valid.
  if (workspace_.studio.analyst.has_faults()) painter.setOpacity(0.45);
  if (is_wanted(places.waveforms)) draw_waveforms(painter, places.waveforms, *analysis);
  if (is_wanted(places.spectra)) draw_spectra(painter, places.spectra, *analysis, bands_, live_spectra_);
  if (is_wanted(places.response)) draw_response(painter, places.response, *analysis);
  if (is_wanted(places.harmonics)) draw_harmonics(painter, places.harmonics, *analysis);
}

void PlotPanel::draw_curve_card(QPainter& painter) const {
  const std::optional<Curve>& shown = curve();
  draw_curve(painter, curve_card(), shown);
  if (!shown) return;
  // A curve that is not a node's is the whole patch's, whose input is known only while the whole is shown.
  const Document& document = workspace_.document;
  const bool of_a_node = document.diagram().find(shown->title) != nullptr;
  const std::map<std::string, Swing>& inputs = workspace_.studio.readings().inputs;
  const auto swing = inputs.find(of_a_node ? shown->title : "in");
  if (swing != inputs.end() && (of_a_node || document.trail().empty()))
    draw_swing(painter, curve_card(), *shown, swing->second);
}

std::optional<Endpoint> PlotPanel::split_near(QPointF point) const {
  const Axes axes = spectrum_axes();
  if (!axes.area.adjusted(-8, -4, 8, 0).contains(point)) return std::nullopt;
  std::optional<Endpoint> nearest;
  double reach = point.y() < axes.area.top() + 14 ? 18 : 7;
  for (const Split& split : bands_.splits) {
    const double distance = std::abs(axes.x(split.frequency) - point.x());
    if (distance > reach) continue;
    reach = distance;
    nearest = split.knob;
  }
  return nearest;
}

void PlotPanel::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  if (cards().harmonics.contains(event->position())) workspace_.studio.analyst.next_test_tone();
  dragged_ = split_near(event->position());
  if (dragged_) workspace_.document.begin_gesture();
}

void PlotPanel::mouseMoveEvent(QMouseEvent* event) {
  if (!dragged_) {
    const bool on_harmonics = cards().harmonics.contains(event->position());
    setToolTip(on_harmonics ? "What the patch makes of a full-scale sine. Click for another frequency." : "");
    setCursor(on_harmonics ? Qt::PointingHandCursor : Qt::ArrowCursor);
    if (split_near(event->position())) setCursor(Qt::SplitHCursor);
    return;
  }
  const QRectF area = spectrum_axes().area;
  const Parameter& knob = *workspace_.document.diagram().find(dragged_->node)->find_knob(dragged_->port);
  double frequency = audible.value_at((event->position().x() - area.left()) / area.width());
  // A line stops short of its neighbours, so that the knobs keep their order.
  constexpr double least_ratio = 1.05;
  const auto own = std::ranges::find(bands_.splits, *dragged_, &Split::knob);
  if (own == bands_.splits.end()) return;
  if (own != bands_.splits.begin()) frequency = std::max(frequency, own[-1].frequency * least_ratio);
  if (own + 1 != bands_.splits.end()) frequency = std::min(frequency, own[1].frequency / least_ratio);
  workspace_.setting.turn(*dragged_, std::clamp(frequency, knob.minimum, knob.maximum), "");
}

void PlotPanel::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (std::exchange(dragged_, std::nullopt)) workspace_.document.end_gesture();
}

}  // namespace patchfuse::editor
