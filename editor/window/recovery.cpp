#include "editor/window/recovery.hpp"

#include <QDir>
#include <QStandardPaths>
#include <QUuid>

#include "core/patch/patch_file.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "host/os/atomic_file.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

/// A copy is a patch file whose first line is a comment that says where it belongs.
constexpr std::string_view origin_mark = "# unsaved work on ";

QString lock_name(const fs::path& copy) { return qt_path(copy) + ".lock"; }

std::optional<Patch> read_copy(const fs::path& copy) {
  try {
    const std::string text = read_patch_bytes(copy);
    const std::size_t end = text.find('\n');
    if (!text.starts_with(origin_mark) || end == std::string::npos) return std::nullopt;
    Report report(copy.string());
    Patch patch = read_patch(text.substr(end + 1), node_types(), report);
    report.throw_if_failed();
    patch.file =
        QByteArray::fromPercentEncoding(QByteArray::fromStdString(text.substr(0, end).substr(origin_mark.size())))
            .toStdString();
    return patch;
  } catch (const Error&) {
    return std::nullopt;  // It stays where it is, for a text editor to mend.
  }
}

}  // namespace

fs::path recovery_folder() {
  return path_of(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation)) / "patchfuse/recovery";
}

Recovery::Recovery()
    : file_(recovery_folder() / (QUuid::createUuid().toString(QUuid::Id128).toStdString() + ".yaml")),
      lock_(lock_name(file_)) {}

void Recovery::keep(const Document& document) {
  document.modified() ? keep(document.whole().file, document.yaml()) : forget();
}

void Recovery::keep(const fs::path& origin, const std::string& yaml) {
  const std::string text =
      concat(origin_mark, QByteArray(origin.c_str()).toPercentEncoding("/ ").toStdString(), "\n", yaml);
  if (text == std::exchange(kept_, text)) return;
  std::error_code ignored;
  fs::create_directories(file_.parent_path(), ignored);
  if (!lock_.isLocked()) lock_.tryLock();
  write_file(file_, text, Existing::replace);
}

void Recovery::forget() {
  std::error_code ignored;
  if (!std::exchange(kept_, "").empty()) fs::remove(file_, ignored);
}

void Recovery::offer(Document& document, const std::function<Decision(const Patch&)>& decide) {
  for (const QFileInfo& found : QDir(qt_path(recovery_folder())).entryInfoList({"*.yaml"}, QDir::Files, QDir::Time)) {
    const fs::path copy = path_of(found.filePath());
    QLockFile lock(lock_name(copy));
    lock.setStaleLockTime(0);  // Only the death of its owner frees a lock.
    const std::optional<Patch> patch = lock.tryLock() ? read_copy(copy) : std::nullopt;
    const Decision decision = patch ? decide(*patch) : Decision::later;
    if (decision == Decision::restore) {
      document.restore(*patch);
      keep(document);
    }
    if (decision != Decision::later) fs::remove(copy);
    if (decision == Decision::restore) return;
  }
}

}  // namespace patchfuse::editor
