#include "editor/dialogs/dialogs.hpp"

#include <QFileDialog>
#include <QMessageBox>
#include <QProgressDialog>
#include <QPushButton>
#include <QSettings>
#include <QTimer>
#include <atomic>
#include <thread>

#include "core/text/text.hpp"
#include "editor/look/drawing.hpp"
#include "editor/model/files/file_parameters.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

struct Cancelled {};

QString last_folder() { return QSettings().value("folder", QDir::currentPath()).toString(); }

std::optional<fs::path> chosen_in(QFileDialog& dialog) {
  if (dialog.exec() != QDialog::Accepted || dialog.selectedFiles().empty()) return std::nullopt;
  fs::path file = path_of(dialog.selectedFiles().front());
  QSettings().setValue("folder", qt_path(file.parent_path()));
  return file;
}

std::optional<fs::path> ask_to_open(QWidget* parent, const QString& title, const QString& filter,
                                    const QString& folder = last_folder()) {
  QFileDialog dialog(parent, title, folder, filter + ";;All files (*)");
  dialog.setFileMode(QFileDialog::ExistingFile);
  return chosen_in(dialog);
}

bool is_taken(const fs::path& file) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(file, ignored));
}

/// Enter keeps the file, since a second press of the key that closed the file dialog must not lose it.
bool may_replace(QWidget* parent, const fs::path& file) {
  const std::string question = concat(file.string(), " already exists. Replace it?");
  return !is_taken(file) || ask(parent, question, {"&Replace", "Cancel"}, Default::last) == 0;
}

}  // namespace

QString qt_path(const fs::path& path) { return QFile::decodeName(path.c_str()); }
fs::path path_of(const QString& name) { return QFile::encodeName(name).toStdString(); }

int ask(QWidget* parent, const std::string& question, const QStringList& buttons, Default usual) {
  QMessageBox box(parent);
  box.setWindowTitle("patchfuse");
  box.setTextFormat(Qt::PlainText);
  box.setText(qt(question).left(2000));
  QList<QPushButton*> added;
  for (const QString& text : buttons) added << box.addButton(text, QMessageBox::ActionRole);
  box.setDefaultButton(usual == Default::first ? added.front() : added.back());
  box.setEscapeButton(added.back());
  box.exec();
  const qsizetype pressed = added.indexOf(box.clickedButton());
  return static_cast<int>(pressed < 0 ? added.size() - 1 : pressed);
}

std::optional<fs::path> ask_for_audio(QWidget* parent, const QString& title) {
  const std::string endings = join(endings_of({.kind = ParameterKind::audio_file}), " *");
  return ask_to_open(parent, title, qt(concat("Audio (*", endings, ")")));
}

std::optional<fs::path> ask_for_file(QWidget* parent, const Names& endings, const fs::path& current) {
  std::error_code ignored;
  const bool has_folder = fs::is_directory(current.parent_path(), ignored);
  return ask_to_open(parent, "Choose a File", qt(concat("Suitable files (*", join(endings, " *"), ")")),
                     has_folder ? qt_path(current.parent_path()) : last_folder());
}

std::optional<fs::path> ask_for_patch(QWidget* parent) {
  return ask_to_open(parent, "Open a Patch", "Patches (*.yaml *.yml)");
}

std::optional<fs::path> ask_for_folder(QWidget* parent, const QString& title) {
  QFileDialog dialog(parent, title, last_folder());
  dialog.setFileMode(QFileDialog::Directory);
  dialog.setFilter(dialog.filter() | QDir::Hidden);  // Plug-ins belong in ~/.lv2.
  return chosen_in(dialog);
}

// Every file dialog asks before it replaces the name that was typed, and some cannot be told not to. But those of GTK
// and KDE never see the extension that Qt's `defaultSuffix` adds, so it is added, and asked about, here.
std::optional<fs::path> ask_where_to_save(QWidget* parent, const QString& title, const fs::path& suggestion,
                                          const QString& filter) {
  fs::path offered = suggestion.has_parent_path() ? suggestion : path_of(last_folder()) / suggestion;
  while (true) {
    QFileDialog dialog(parent, title, qt_path(offered.parent_path()), filter);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.selectFile(qt_path(offered.filename()));
    std::optional<fs::path> typed = chosen_in(dialog);
    if (!typed || typed->has_extension() || is_taken(*typed)) return typed;
    offered = typed->replace_extension(suggestion.extension());
    if (may_replace(parent, offered)) return offered;
  }
}

bool run_with_progress(QWidget* parent, const QString& label, Cancel cancel,
                       const std::function<void(const Progress&)>& work) {
  constexpr int steps = 1000;
  std::atomic<int> done = -1;
  std::atomic<bool> finished = false;
  bool completed = false;
  std::exception_ptr fault;
  std::jthread worker([&](const std::stop_token& stop) {
    try {
      work([&](std::optional<double> share) {
        if (stop.stop_requested()) throw Cancelled();
        done = share ? qRound(*share * (steps - 1)) : -1;
      });
      completed = true;
    } catch (const Cancelled&) {
      completed = false;
    } catch (...) {
      fault = std::current_exception();
    }
    finished = true;
  });

  QProgressDialog dialog(label, cancel == Cancel::offered ? "Cancel" : QString(), 0, 0, parent);
  dialog.setWindowTitle("patchfuse");
  dialog.setMinimumWidth(320);
  QTimer timer;
  timer.callOnTimeout([&] {
    if (finished) return dialog.accept();
    dialog.setMaximum(done < 0 ? 0 : steps);
    if (done >= 0) dialog.setValue(done);
  });
  timer.start(30);
  dialog.exec();
  worker.request_stop();
  worker.join();
  if (fault) std::rethrow_exception(fault);
  return completed;
}

}  // namespace patchfuse::editor
