#pragma once

#include <QScrollArea>
#include <QTimer>

#include "editor/panels/patch_panel.hpp"
#include "editor/panels/quality_menu.hpp"

namespace patchfuse::editor {

/// The parameters of the selected nodes, or else the patch's exposed knobs and its details. Macros lead both.
class Inspector final : public QScrollArea {
 public:
  explicit Inspector(Workspace& workspace);
  void refresh();

 private:
  [[nodiscard]] const Face* shown_face() const;
  /// Those that turn the shown node, or else all.
  [[nodiscard]] std::vector<const Macro*> shown_macros() const;
  [[nodiscard]] std::string outline() const;
  void rebuild();
  void add_node(const Face& face);
  void add_macros();
  void add_patch();
  void add_details();
  void add_faults(const Face* face);

  Workspace& workspace_;
  Document& document_;
  std::string outline_;  ///< Which controls there are. They are kept while it stays the same.
  PatchPanel panel_;
  QualityMenu quality_{workspace_, this};
  FieldColumn* form_ = nullptr;
  QTimer ticker_;
};

}  // namespace patchfuse::editor
