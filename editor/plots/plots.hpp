#pragma once

#include "editor/model/bands.hpp"
#include "editor/plots/axes.hpp"
#include "editor/sound/analysis.hpp"

// Each plot fills a card. They need only a painter, so the window and the picture files share them.
namespace patchfuse::editor {

/// The selected shaper's, or else the whole patch's, or else the first shaper's.
std::optional<Curve> curve_to_show(const Diagram& diagram, const Face* selected, const Analysis* analysis);

void draw_curve(QPainter& painter, const QRectF& card, const std::optional<Curve>& curve);
void draw_waveforms(QPainter& painter, const QRectF& card, const Analysis& analysis);
void draw_spectra(QPainter& painter, const QRectF& card, const Analysis& analysis, const Bands& bands);
void draw_bands(QPainter& painter, const QRectF& card, const Bands& bands);
void draw_harmonics(QPainter& painter, const QRectF& card, const Analysis& analysis);

inline constexpr Scale audible{20, 20000, true};

}  // namespace patchfuse::editor
