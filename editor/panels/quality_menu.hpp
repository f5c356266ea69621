#pragma once

#include <QMenu>
#include <QTimer>

#include "editor/model/edits/quality.hpp"
#include "editor/panels/field_column.hpp"

namespace patchfuse::editor {

/// The qualities for the selection, or else for the patch. While it is open, it measures the patch with each in turn.
class QualityMenu final : public QMenu {
 public:
  QualityMenu(Workspace& workspace, QWidget* parent);

  /// A row with a button for this menu. It hides while there is no node to set.
  void add_to(FieldColumn& form);

 private:
  [[nodiscard]] NodeSet nodes() const;
  void begin();
  void measure(std::size_t row);
  void label(std::size_t row, const std::string& figures);

  Workspace& workspace_;
  std::array<QAction*, qualities.size()> rows_{};
  int openings_ = 0;
  bool with_antialias_ = true;  ///< Whether any of the nodes takes it.
  Worker worker_{Worker::Priority::low};
  QTimer delivery_;
};

}  // namespace patchfuse::editor
