#pragma once

#include "editor/canvas/scene.hpp"
#include "editor/sound/audition.hpp"
#include "editor/sound/readings.hpp"

// What the canvas shows of what is heard. All is in the patch's coordinates.
namespace patchfuse::editor {

enum class BandSwitch { solo, mute };

struct BandButton {
  Endpoint band;
  BandSwitch kind;
  QRectF box;
};

/// Two beside each band of a crossover.
std::vector<BandButton> band_buttons(const Face& face);
std::optional<BandButton> band_button_at(const Scene& scene, QPointF point);

/// The buttons, the bands that are silenced, and the wire that is listened to.
void paint_audition(QPainter& painter, const QRectF& visible, const Scene& scene, const Audition& audition);
/// What each shaper takes off, the gain reductions, and where wires have taken each knob.
void paint_readings(QPainter& painter, const QRectF& visible, const Scene& scene, const Readings& readings);

/// The selected wire's source, or else the selected node's first output.
std::optional<Endpoint> selected_output(const Document& document);

}  // namespace patchfuse::editor
