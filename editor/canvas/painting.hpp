#pragma once

#include "editor/canvas/scene.hpp"
#include "editor/look/drawing.hpp"
#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

/// What a gesture shows while it lasts.
struct Overlay {
  std::optional<QRectF> rubber_band{};
  std::optional<Cable> loose_cable{};  ///< Only its look counts. It runs along `loose_ends`.
  QLineF loose_ends{};
  std::string refusal{};
  std::optional<Wire> lifted{};       ///< It is being re-routed, so it is not drawn.
  std::optional<Wire> drop_target{};  ///< A node dropped now would go into it.
  std::string drop_node{};            ///< A file dropped now would go to it.
};

/// The painter is in the patch's coordinates, and only what touches `visible` is drawn.
void paint_scene(QPainter& painter, const QRectF& visible, const Scene& scene, const Selection& selection,
                 const Diagnostics& diagnostics, const Overlay& overlay);

}  // namespace patchfuse::editor
