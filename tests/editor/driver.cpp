#include "tests/editor/driver.hpp"

#include <qtestsupport_core.h>
#include <qtestsupport_widgets.h>

#include <QAbstractButton>
#include <QDropEvent>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QScrollArea>
#include <QSettings>
#include <QTemporaryDir>

#include "editor/window/menus.hpp"

namespace patchfuse::test {

Editor::Editor() {
  QSettings().clear();
  QSettings().setValue("trim", false);  // So that a test hears the patch's own level.
  setenv("XDG_DATA_HOME", (folder / "../data").c_str(), 1);
  answerer_.callOnTimeout([this] { answer_dialog(); });
  answerer_.start(10);
  restart();
}

Editor::~Editor() { EXPECT_TRUE(answers_.empty()) << "a dialog did not appear"; }

void Editor::restart() {
  window.reset();
  window = std::make_unique<MainWindow>();
  window->showNormal();
  EXPECT_TRUE(QTest::qWaitForWindowActive(window.get()));
}

void Editor::answer_dialog() {
  QWidget* dialog = QApplication::activeModalWidget();
  if (dialog == nullptr || dialog->property("answered").toBool()) return;
  if (answers_.empty() && dialog->inherits("QProgressDialog")) return;
  if (const QMessageBox* box = qobject_cast<QMessageBox*>(dialog)) {
    question = box->text().toStdString();
    const bool is_qts_own = qobject_cast<QFileDialog*>(box->parent()) != nullptr;
    EXPECT_TRUE(is_qts_own || box->textFormat() == Qt::PlainText);
  }
  dialog->setProperty("answered", true);
  if (answers_.empty()) {
    ADD_FAILURE() << "an unexpected dialog: " << question;
    dialog->close();
    return;
  }
  // An answer may open another dialog, which this timer must be free to see.
  QTimer::singleShot(0, dialog, [dialog, answer = answers_.front()] { answer(*dialog); });
  answers_.pop_front();
}

void Editor::will_press(const std::string& button) {
  on_dialog([button](QWidget& dialog) {
    for (QAbstractButton* found : dialog.findChildren<QAbstractButton*>()) {
      if (found->text().remove('&') == qt(button)) return QTest::mouseClick(found, Qt::LeftButton);
    }
    ADD_FAILURE() << "no button " << button;
    dialog.close();
  });
}

void Editor::will_choose(const std::string& file) {
  on_dialog([path = folder / file](QWidget& dialog) {
    QLineEdit* name = dialog.findChild<QLineEdit*>("fileNameEdit");
    name->setText(qt(path.string()));
    QTest::keyClick(name, Qt::Key_Return);
  });
}

const Face& Editor::face(const std::string& name) {
  const Face* found = document().diagram().find(name);
  if (found == nullptr)
    throw std::runtime_error(concat("no node ", name, " in\n", document().yaml(), canvas().messages.message()));
  return *found;
}

Names Editor::wires() {
  Names all;
  for (const Cable& cable : document().diagram().cables) {
    const Wire wire = document().diagram().shortened(cable.wire);
    all.push_back(concat(to_string(wire.from), ">", to_string(wire.to)));
  }
  std::ranges::sort(all);
  return all;
}

void Editor::open(const Patch& patch) {
  document().open(patch);
  settle();
}

void Editor::wait_until(const std::function<bool()>& done) {
  if (!QTest::qWaitFor(done, 120000)) throw std::runtime_error("it never happened");
}

void Editor::settle() {
  wait_until([this] { return studio().settled(); });
}

QPoint Editor::at(Position position) {
  return canvas().mapTo(window.get(), canvas().viewport.view().map(qt(position)).toPoint());
}
QPoint Editor::header(const std::string& node) { return at({face(node).box.centre().x, face(node).box.y + 14}); }
QPoint Editor::output(const std::string& node, const std::string& port) { return at(face(node).output_at(port)); }
QPoint Editor::input(const std::string& node, const std::string& port) { return at(face(node).input_at(port)); }
QPoint Editor::dial(const std::string& node, size_t index) { return at(face(node).dial_box(index).centre()); }
QPoint Editor::centre_of(const QWidget* widget) { return widget->mapTo(window.get(), widget->rect().center()); }

QPoint Editor::wire_into(const std::string& node) {
  for (const Scene::Route& route : canvas().scene().routes) {
    if (route.cable.wire.to.node == node) return at(position_at(route.path.pointAtPercent(0.5)));
  }
  throw std::runtime_error("no wire into " + node);
}

void Editor::click(QPoint point, Qt::KeyboardModifiers modifiers) {
  QTest::mouseClick(window->windowHandle(), Qt::LeftButton, modifiers, point);
}
void Editor::double_click(QPoint point) { QTest::mouseDClick(window->windowHandle(), Qt::LeftButton, {}, point); }

void Editor::hold(QPoint from, QPoint to, Qt::MouseButton button) {
  QTest::mousePress(window->windowHandle(), button, {}, from);
  for (int step = 1; step <= 4; ++step) QTest::mouseMove(window->windowHandle(), from + (to - from) * step / 4);
}

void Editor::drag(QPoint from, QPoint to, Qt::MouseButton button) {
  hold(from, to, button);
  QTest::mouseRelease(window->windowHandle(), button, {}, to);
}

void Editor::drop_file(const std::string& name, QPoint point) {
  QMimeData carried;
  carried.setUrls({QUrl::fromLocalFile(qt((folder / name).string()))});
  QDragEnterEvent entering(point, Qt::CopyAction, &carried, Qt::LeftButton, {});
  QDropEvent dropping(point, Qt::CopyAction, &carried, Qt::LeftButton, {});
  for (QEvent* event : std::array<QEvent*, 2>{&entering, &dropping})
    QCoreApplication::sendEvent(window->windowHandle(), event);
  QCoreApplication::processEvents();
}

bool Editor::shows(const std::string& text) {
  return std::ranges::any_of(window->findChildren<QLabel*>(), [&](const QLabel* label) {
    return label->isVisible() && label->text().contains(qt(text));
  });
}

void Editor::keys(const char* sequence) {
  // With no window manager, nothing gives the focus back after a dialog.
  if (QApplication::activePopupWidget() == nullptr && !window->isActiveWindow()) {
    window->activateWindow();
    EXPECT_TRUE(QTest::qWaitForWindowActive(window.get()));
  }
  QTest::keySequence(window->windowHandle(), QKeySequence(sequence));
}

void Editor::enter(const std::string& text) {
  for (const char letter : text)
    QTest::sendKeyEvent(QTest::Click, window->windowHandle(), QTest::asciiToKey(letter), letter, {});
  keys("Return");
  QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
}

void Editor::fill_in(const std::string& field, const std::string& text) {
  QCoreApplication::processEvents();
  QLineEdit* found = find<QLineEdit>(field);
  find<QScrollArea>()->ensureWidgetVisible(found);
  click(centre_of(found));
  keys("Ctrl+A");
  enter(text);
}

}  // namespace patchfuse::test

int main(int count, char** arguments) {
  testing::InitGoogleTest(&count, arguments);
  const QTemporaryDir settings;
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"}) qputenv(name, settings.path().toUtf8());
  qputenv("QT_QPA_PLATFORM", "offscreen");
  qputenv("QT_LOGGING_RULES", "default.warning=false");  // That platform warns of each thing that it cannot do.
  const QApplication application(count, arguments);
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  QLocale::setDefault(QLocale::c());
  patchfuse::editor::set_up_application();
  return RUN_ALL_TESTS();
}
