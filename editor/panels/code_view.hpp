#pragma once

#include <QPlainTextEdit>
#include <QTimer>

#include "editor/sound/worker.hpp"

namespace patchfuse::editor {

/// Generated code, made on a thread of its own and only while it can be seen.
class CodeView final : public QPlainTextEdit {
 public:
  using Generate = std::function<std::string()>;

  CodeView();
  /// If it throws, the error is shown instead.
  void show_code(Generate generate);

 private:
  bool event(QEvent* event) override;
  void poll();

  Generate waiting_;
  std::string code_;
  Worker worker_{Worker::Priority::low};
  QTimer timer_;
};

}  // namespace patchfuse::editor
