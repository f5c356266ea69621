#include "editor/window/preset_list.hpp"

#include <QMenu>
#include <QSettings>
#include <QTimer>
#include <future>

#include "core/ir/analysis.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "editor/listening/latency.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

constexpr const char* own_patches_key = "own_patches";
constexpr qsizetype most_own_patches = 100;

/// As "220 ms" if the patch is too late to play through, and otherwise empty.
std::string lateness_of(const std::filesystem::path& file) {
  constexpr double rate = 48000;
  try {
    Report report("");
    const std::unique_ptr<Program> program = lower_patch(read_for_editing(file), {.sample_rate = rate}, report);
    const double late = value_at(*program, program->latency, rate) / rate;
    return late > playable_latency ? format_fixed(1000 * late, 0) + " ms" : "";
  } catch (const std::exception&) {
    return "";  // Opening it shows what is wrong.
  }
}

class PresetList final : public QObject {
 public:
  PresetList(Workspace& workspace, Catalogue& list)
      : QObject(&list), document_(workspace.document), studio_(workspace.studio), list_(list) {
    list.badge_of = [this](const Entry& entry) { return badge_of(entry.file); };
    list.setContextMenuPolicy(Qt::CustomContextMenu);
    connect(&list, &QWidget::customContextMenuRequested, this,
            [this](QPoint point) { pop_up(list_.mapToGlobal(point)); });
    repainter_.setSingleShot(true);
    repainter_.callOnTimeout([this] { list_.update(); });
    highlighter_.setSingleShot(true);
    highlighter_.callOnTimeout([this] { highlight_once_heard(); });
    document_.listen([this](Change change) { follow(change); });
    fill();
  }

 private:
  void follow(Change change) {
    if (change != Change::opened && change != Change::saved) return;
    const std::filesystem::path& file = document_.whole().file;
    if (!file.empty() && !is_preset(file)) {
      badges_.erase(file);
      QStringList names = QSettings().value(own_patches_key).toStringList();
      names.removeAll(qt_path(file));
      names.prepend(qt_path(file));
      QSettings().setValue(own_patches_key, names.mid(0, most_own_patches));
      fill();
    }
    list_.mark(is_preset(file) ? file.stem().string() : file.string());
    highlight_once_heard();
  }

  void highlight_once_heard() {
    studio_.live.plays_earlier_patch() ? highlighter_.start(20) : list_.highlight_marked();
  }

  void fill() {
    std::vector<Entry> entries;
    for (const QString& name : QSettings().value(own_patches_key).toStringList()) {
      if (std::error_code ignored; std::filesystem::is_regular_file(path_of(name), ignored))
        entries.push_back(own_patch_entry(path_of(name)));
    }
    std::ranges::sort(entries, {}, [](const Entry& entry) { return lowercase(entry.title) + entry.key; });
    entries.insert(entries.end(), presets_.begin(), presets_.end());
    list_.replace_entries(std::move(entries));
  }

  void pop_up(QPoint point) {
    const Entry* entry = list_.entry_at(point);
    if (entry == nullptr || is_preset(entry->file)) return;
    QMenu* menu = new QMenu(&list_);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    connect(menu->addAction("Take Off This List"), &QAction::triggered, this, [this, name = qt_path(entry->file)] {
      QStringList names = QSettings().value(own_patches_key).toStringList();
      names.removeAll(name);
      QSettings().setValue(own_patches_key, names);
      fill();
    });
    menu->popup(point);
  }

  /// A latency is known only by lowering the patch. So that is done for the rows that are seen, on another thread.
  std::string badge_of(const std::filesystem::path& file) {
    std::shared_future<std::string>& badge = badges_[file];
    if (!badge.valid()) badge = std::async(std::launch::async, lateness_of, file);
    if (badge.wait_for(std::chrono::seconds(0)) == std::future_status::ready) return badge.get();
    repainter_.start(50);
    return "";
  }

  Document& document_;
  const Studio& studio_;
  Catalogue& list_;
  const std::vector<Entry> presets_ = preset_entries();
  std::map<std::filesystem::path, std::shared_future<std::string>> badges_;
  QTimer repainter_;
  QTimer highlighter_;
};

}  // namespace

Catalogue* make_preset_list(Workspace& workspace, Files& files) {
  Catalogue* list = new Catalogue({}, "Search presets", Catalogue::Clicks::one,
                                  [&files](const Entry& entry) { files.browse(entry.file); });
  list->setObjectName("presets");
  list->arrows_choose = true;
  list->set_advice("Try an instrument or a sound, such as guitar, bass, drums, fuzz, mastering or live.");
  new PresetList(workspace, *list);
  return list;
}

}  // namespace patchfuse::editor
