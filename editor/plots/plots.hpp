#pragma once

#include "editor/model/diagram/bands.hpp"
#include "editor/plots/axes.hpp"
#include "editor/sound/analysis.hpp"
#include "editor/sound/gauges.hpp"
#include "editor/sound/readings.hpp"

// Each plot fills a card. They need only a painter, so the window and the picture files share them.
namespace patchfuse::editor {

/// The selected shaper's, or else the whole patch's, or else the first shaper's.
std::optional<Curve> curve_to_show(const Diagram& diagram, const Face* selected, const Analysis* analysis);

Axes curve_axes(const QRectF& card, const Curve& curve);
void draw_curve(QPainter& painter, const QRectF& card, const std::optional<Curve>& curve);
/// Lights the part of a drawn curve that its input is on.
void draw_swing(QPainter& painter, const QRectF& card, const Curve& curve, const Swing& swing);
void draw_waveforms(QPainter& painter, const QRectF& card, const Analysis& analysis);
/// `live` takes the place of the analysis, on the same scale.
void draw_spectra(QPainter& painter, const QRectF& card, const Analysis& analysis, const Bands& bands,
                  const std::optional<Spectra>& live = {});
void draw_response(QPainter& painter, const QRectF& card, const Analysis& analysis);
void draw_bands(QPainter& painter, const QRectF& card, const Bands& bands);
void draw_harmonics(QPainter& painter, const QRectF& card, const Analysis& analysis);

inline constexpr Scale audible{20, 20000, true};

}  // namespace patchfuse::editor
