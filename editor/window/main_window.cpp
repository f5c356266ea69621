#include "editor/window/main_window.hpp"

#include <patchfuse/export.hpp>

#include <QBoxLayout>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QTabWidget>

#include "editor/canvas/breadcrumb.hpp"
#include "editor/canvas/canvas.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "editor/listening/latency.hpp"
#include "editor/look/plain.hpp"
#include "editor/panels/actions.hpp"
#include "editor/panels/code_view.hpp"
#include "editor/panels/inspector.hpp"
#include "editor/panels/monitor_bar.hpp"
#include "editor/panels/transport.hpp"
#include "editor/plots/plot_panel.hpp"
#include "editor/window/latency_warning.hpp"
#include "editor/window/library.hpp"
#include "editor/window/menus.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

/// The widget at `stretching` takes up any change of size.
QSplitter* split_up(Qt::Orientation orientation, const QList<QWidget*>& widgets, const QList<int>& sizes,
                    int stretching) {
  QSplitter* splitter = new QSplitter(orientation);
  for (QWidget* widget : widgets) splitter->addWidget(widget);
  splitter->setHandleWidth(1);
  splitter->setStretchFactor(stretching, 1);
  splitter->setCollapsible(stretching, false);
  splitter->setSizes(sizes);
  return splitter;
}

std::string milliseconds(double seconds) {
  return format_fixed(1000 * seconds, seconds < 0.01 && seconds > 0 ? 1 : 0) + " ms";
}

}  // namespace

MainWindow::MainWindow()
    : canvas(new Canvas(workspace)),
      transport(new Transport(workspace)),
      monitor_(new MonitorBar(workspace, [this] { files.finish_typing(); })),
      latency_(new LatencyWarning(workspace)),
      device_status_(plain_label("", "note")),
      build_status_(plain_label("", "note")) {
  workspace.on_message = [this](const std::string& message, Mood mood) {
    canvas->messages.say(message, mood);
    if (!canvas->isVisible()) statusBar()->showMessage(qt(message), 8000);
  };
  workspace.playback.on_fault = [this](const std::string& fault) { workspace.complain(fault); };
  workspace.studio.on_auditioned = [this] { canvas->redraw(); };
  setAcceptDrops(true);
  addToolBar(transport);
  addToolBarBreak();
  addToolBar(monitor_);
  arrange_panels();
  add_menus(*this);
  add_listen_menu();
  device_status_->setMinimumWidth(1);
  device_status_->setIndent(6);
  statusBar()->setSizeGripEnabled(false);
  statusBar()->addWidget(device_status_, 1);
  statusBar()->addPermanentWidget(latency_);
  statusBar()->addPermanentWidget(build_status_);
  // It keeps room for the warning's button, so that the panels do not jump when that comes and goes.
  statusBar()->setMinimumHeight(statusBar()->sizeHint().height());
  latency_->hide();
  resize(1280, 720);
  // A small screen has no room for the title bar as well.
  const QSize room = screen()->availableSize();
  if (!restoreGeometry(QSettings().value("geometry").toByteArray()) && (room.width() < 1300 || room.height() < 760))
    setWindowState(Qt::WindowMaximized);
  canvas->setFocus();

  workspace.document.listen([this](Change /*change*/) { show_title(); });
  show_title();
  // New code is played at once, and not at the next tick.
  workspace.studio.live.wake_with(
      [this] { QMetaObject::invokeMethod(this, [this] { workspace.studio.live.tick(); }, Qt::QueuedConnection); });
  ticker_.callOnTimeout([this] { tick(); });
  ticker_.start(25);
  poller_.callOnTimeout([this] {
    show_status();
    files.poll();
    if (started_) remember_session(workspace);
  });
  poller_.start(500);
}

// The panels refer to the workspace, which would otherwise go first.
MainWindow::~MainWindow() {
  if (QWidget* focused = focusWidget()) focused->clearFocus();
  delete takeCentralWidget();
}

void MainWindow::finish_starting() {
  if (!workspace.document.modified()) files.offer_recovery();
  files.offer_takes();
  transport->open_device(canvas->messages.message().empty());
  midi_.start();
  started_ = true;
  show_status();
}

void MainWindow::add_listen_menu() {
  QMenu* menu = new QMenu("&Listen", this);
  menuBar()->insertMenu(menuBar()->actions().back(), menu);
  monitor_->fill_menu(*menu);
  menu->addSeparator();
  menu->addAction(make_action(this, workspace, "&Next Preset", "PgDown", [this] { step_presets(*this, 1); }));
  menu->addAction(make_action(this, workspace, "&Previous Preset", "PgUp", [this] { step_presets(*this, -1); }));
  menu->addAction(latency_->cure());
  menu->addSeparator();
  midi_.fill_menu(*menu);
}

QWidget* MainWindow::make_views() {
  QTabWidget* tabs = new QTabWidget;
  tabs->setObjectName("views");
  QWidget* page = new QWidget;
  QVBoxLayout* column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(0);
  column->addWidget(new Breadcrumb(workspace));
  column->addWidget(canvas, 1);
  page->setFocusProxy(canvas);
  tabs->addTab(page, "Patch");
  using CodeForm = std::pair<QString, std::string (*)(const Patch&)>;
  const auto add_code = [&](const QString& title, const std::vector<CodeForm>& forms) {
    CodeView* view = new CodeView;
    view->setAccessibleName(title);
    tabs->addTab(view, title);
    workspace.document.listen([this, view, forms](Change change) {
      if (change == Change::selected || change == Change::turned) return;
      const Patch patch = workspace.document.whole();
      std::vector<CodeView::Listing> shown;
      shown.reserve(forms.size());
      for (const CodeForm& form : forms)
        shown.push_back({form.first, [generate = form.second, patch] { return generate(patch); }});
      view->show_forms(std::move(shown));
    });
  };
  add_code("LLVM IR", {CodeForm("", [](const Patch& patch) { return compiled_text(patch, {}, Stage::llvm); })});
  add_code("C++",
           {CodeForm("Simple", [](const Patch& patch) { return export_cpp(patch, {.style = ExportStyle::simple}); }),
            CodeForm("Fast", [](const Patch& patch) { return export_cpp(patch); })});
  return tabs;
}

void MainWindow::arrange_panels() {
  Inspector* inspector = new Inspector(workspace);
  plots_ = new PlotPanel(workspace);
  workspace.studio.analyst.on_analysed = [this, inspector] {
    canvas->redraw();
    inspector->refresh();
    plots_->refresh();
    show_status();
  };
  QSplitter* top =
      split_up(Qt::Horizontal, {make_library(workspace, files, *canvas), make_views(), inspector}, {196, 814, 268}, 1);
  setCentralWidget(split_up(Qt::Vertical, {top, plots_}, {420, 180}, 0));
}

void MainWindow::show_title() {
  const Patch& patch = workspace.document.whole();
  // In a title, a doubled [*] stands for itself.
  const auto plain = [](const QString& text) { return text.left(200).replace("[*]", "[*][*]"); };
  QString title = plain(patch.file.empty() ? qt(title_of(patch)) : qt_path(patch.file.filename())) + "[*]";
  if (!patch.file.empty() && !patch.name.empty()) title += " · " + plain(qt(patch.name));
  setWindowTitle(title + " – patchfuse");
  setWindowModified(workspace.document.modified());
}

void MainWindow::show_status() {
  Studio& studio = workspace.studio;
  latency_->refresh();
  Names parts;
  if (studio.analyst.has_faults())
    parts.emplace_back(studio.live.build() ? "The patch has errors, so the last good one plays"
                                           : "The patch has errors");
  if (const std::optional<Build>& build = studio.live.build()) {
    const double late = build->latency / build->sample_rate;
    parts.push_back(concat("Latency ", build->latency, " frames (", milliseconds(late), ")"));
    const bool lags = late > playable_latency && workspace.playback.is_live();
    if (!std::exchange(lags_, lags) && lags) {
      workspace.tell(concat("This patch is ", milliseconds(late), " late, which is too much to play through. ",
                            latency_->cure()->isEnabled() ? "The button at the bottom of the window takes that away."
                                                          : "Shorten its look-ahead, if it has one."));
    }
    parts.push_back("Compiled in " + milliseconds(build->seconds));
  }
  if (const Device* device = workspace.playback.device()) {
    parts.push_back(concat("DSP ", format_fixed(100 * device->load(), 1), "%"));
    device_status_->setText(
        qt(concat(device->name(), "  ·  ", device->sample_rate() / 1000, " kHz  ·  ", device->buffer_frames(),
                  " frames", device->dropouts() > 0 ? concat("  ·  dropouts: ", device->dropouts()) : "")));
  } else if (workspace.playback.is_opening()) {
    device_status_->setText("Opening the sound device…");
  } else if (!workspace.playback.device_fault().empty()) {
    device_status_->setText(qt("No sound: " + workspace.playback.device_fault() + ". Everything else works."));
  }
  build_status_->setText(qt(join(parts, "   ·   ") + "  "));
}

void MainWindow::tick() {
  midi_.tick();
  workspace.studio.tick();
  workspace.recorder.tick();
  transport->tick();
  monitor_->tick();
  plots_->tick();
  canvas->show_levels(workspace.studio.take_levels());
}

void MainWindow::keyPressEvent(QKeyEvent* event) {
  if (event->key() != Qt::Key_Escape || workspace.document.in_gesture()) return QMainWindow::keyPressEvent(event);
  if (workspace.midi.cancel_learning()) return;
  Document& document = workspace.document;
  const bool leaves = document.selection() == Selection() && !document.trail().empty();
  leaves ? document.go_out_to(document.trail().size() - 1) : document.select({});
  canvas->setFocus();
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(files.close());
  if (!event->isAccepted()) return;
  poller_.stop();
  workspace.playback.set_playing(false);
  workspace.recorder.stop();
  if (started_) remember_session(workspace);
  QSettings().setValue("geometry", saveGeometry());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  event->acceptProposedAction();
  for (const QUrl& url : event->mimeData()->urls().mid(0, 2)) {
    // A question asked inside the drop would hold up the program that it came from.
    QTimer::singleShot(0, this, [this, file = path_of(url.toLocalFile())] {
      is_named_as_patch(file) ? files.open(file) : transport->use_sound(file);
    });
  }
}

}  // namespace patchfuse::editor
