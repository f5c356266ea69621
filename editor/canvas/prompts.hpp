#pragma once

#include "editor/canvas/viewport.hpp"

namespace patchfuse::editor {

struct WireChoice;

/// What the canvas asks: searches that pop up, and fields that open in place.
class Prompts {
 public:
  Prompts(Workspace& workspace, QWidget& canvas, const Scene& scene, const Viewport& viewport)
      : workspace_(workspace), document_(workspace.document), canvas_(canvas), scene_(scene), viewport_(viewport) {}

  /// Opens a search for a node type, to add at a point of the patch, or with none where it is heard.
  void pick_node(std::optional<QPointF> point);
  void pick_new_type();
  /// Opens a search of the wires that the selected node could have, or of those that could turn a knob.
  void pick_wire();
  void pick_modulation();
  /// Or rewrites the selected note.
  void rename_selected();
  void add_note(QPointF point);
  void pick_node_at(const LooseEnd& end);
  void ask_for_value(const Endpoint& knob);
  void ask_for_note(std::optional<std::size_t> index, Position corner);

 private:
  void ask_in_place(const Box& box, const std::string& text, const std::function<void(const std::string&)>& apply);
  void show_field(QWidget* field);
  void pick_among(const std::vector<WireChoice>& choices);

  Workspace& workspace_;
  Document& document_;
  QWidget& canvas_;
  const Scene& scene_;
  const Viewport& viewport_;
};

}  // namespace patchfuse::editor
