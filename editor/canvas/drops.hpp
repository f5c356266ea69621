#pragma once

#include "editor/canvas/viewport.hpp"

class QDropEvent;
class QMimeData;

namespace patchfuse::editor {

/// Takes what is dropped on the canvas: nodes and presets from the lists, and files.
class Drops {
 public:
  Drops(Workspace& workspace, const Scene& scene, const Viewport& viewport)
      : workspace_(workspace), scene_(scene), viewport_(viewport) {}

  static bool may_take(const QMimeData& carried);
  /// What would take it.
  [[nodiscard]] Overlay overlay_for(const QDropEvent& event) const;
  /// False for a sound to play, which is for the window.
  bool take(const QDropEvent& event);

 private:
  /// The parameter that would take the file, if it were dropped here.
  [[nodiscard]] std::optional<Endpoint> taker_of(const QDropEvent& event) const;

  Workspace& workspace_;
  const Scene& scene_;
  const Viewport& viewport_;
};

}  // namespace patchfuse::editor
