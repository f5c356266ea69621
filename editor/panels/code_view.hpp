#pragma once

#include <QComboBox>
#include <QPlainTextEdit>
#include <QTimer>

#include "editor/sound/worker.hpp"

namespace patchfuse::editor {

/// Generated code, made on a thread of its own and only while it can be seen.
class CodeView final : public QPlainTextEdit {
 public:
  using Generate = std::function<std::string()>;

  struct Listing {
    QString name;
    Generate generate;
  };

  CodeView();
  /// If it throws, the error is shown instead.
  void show_code(Generate generate);
  /// The same, with a menu that picks among forms of the code. It starts at the first, and keeps its choice.
  void show_forms(std::vector<Listing> forms);

 private:
  bool event(QEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void place_menu();
  void poll();

  std::vector<Listing> forms_;
  QComboBox* menu_ = nullptr;
  Generate waiting_;
  std::string code_;
  Worker worker_{Worker::Priority::low};
  QTimer timer_;
};

}  // namespace patchfuse::editor
