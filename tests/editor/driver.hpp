#pragma once

#include <qtestkeyboard.h>
#include <qtestmouse.h>

#include <deque>

#include "editor/canvas/canvas.hpp"
#include "editor/window/main_window.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {

using namespace editor;

/// Drives the whole window with mouse and key events, as the window system would deliver them.
class Editor : public InFolder {
 protected:
  Editor();
  ~Editor() override;

  /// As a crash would: the old window is not closed.
  void restart();
  Document& document() { return window->workspace.document; }
  Studio& studio() { return window->workspace.studio; }
  Playback& playback() { return window->workspace.playback; }
  Canvas& canvas() { return *window->canvas; }
  const Face& face(const std::string& name);
  /// The wires, sorted, as "a.port>b.port".
  Names wires();
  void open(const Patch& patch);
  void wait_until(const std::function<bool()>& done);
  void settle();

  // Points are in the window.
  QPoint at(Position position);
  QPoint header(const std::string& node);
  QPoint output(const std::string& node, const std::string& port = "out");
  QPoint input(const std::string& node, const std::string& port = "in");
  QPoint dial(const std::string& node, size_t index = 0);
  QPoint wire_into(const std::string& node);
  QPoint centre_of(const QWidget* widget);

  void click(QPoint point, Qt::KeyboardModifiers modifiers = {});
  void double_click(QPoint point);
  void hold(QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton);
  void drag(QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton);
  /// One in the test's folder.
  void drop_file(const std::string& name, QPoint point);
  /// Whether a visible label holds the text.
  bool shows(const std::string& text);
  void keys(const char* sequence);
  /// Types into whatever has the focus, then presses Enter.
  void enter(const std::string& text);
  /// Replaces the text in one of the inspector's fields.
  void fill_in(const std::string& field, const std::string& text);

  /// The next dialog that nothing has answered gets this.
  void on_dialog(std::function<void(QWidget&)> answer) { answers_.push_back(std::move(answer)); }
  void will_press(const std::string& button);
  void will_choose(const std::string& file);

  template <class Widget>
  Widget* find(const std::string& name = "") {
    for (QWidget* widget : window->findChildren<QWidget*>()) {
      const bool named = name.empty() || widget->accessibleName() == qt(name) || widget->objectName() == qt(name);
      if (named && widget->isVisible() && dynamic_cast<Widget*>(widget) != nullptr)
        return dynamic_cast<Widget*>(widget);
    }
    throw std::runtime_error("no widget " + name);
  }

  std::unique_ptr<MainWindow> window;
  std::string question;  ///< The text of the last message box.

 private:
  void answer_dialog();

  std::deque<std::function<void(QWidget&)>> answers_;
  QTimer answerer_;
};

}  // namespace patchfuse::test
