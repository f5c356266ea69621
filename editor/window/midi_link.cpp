#include "editor/window/midi_link.hpp"

#include <QApplication>
#include <QMenu>
#include <QSettings>

#include "editor/look/plain.hpp"
#include "editor/panels/actions.hpp"
#include "editor/panels/catalogue.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

Names saved_names(const QString& setting) {
  Names names;
  for (const QString& name : QSettings().value(setting).toStringList()) names.push_back(name.toStdString());
  return names;
}

void save_names(const QString& setting, const Names& names) {
  QStringList list;
  for (const std::string& name : names) list << qt(name);
  QSettings().setValue(setting, list);
}

}  // namespace

MidiLink::MidiLink(Workspace& workspace, Files& files) : workspace_(workspace), files_(files) {
  MidiMap& map = workspace.midi;
  map.load(saved_names("midi_map"));
  map.on_changed = [&map] { save_names("midi_map", map.lines()); };
  map.on_program = [this](int program) { open_preset(program); };
  qApp->installEventFilter(this);
}

void MidiLink::start() { input_.emplace(saved_names("midi_ignored")); }

// A controller's gesture would hold up the menus, and its end would cut a drag short.
bool MidiLink::eventFilter(QObject* /*watched*/, QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::MouseButtonPress || type == QEvent::ShortcutOverride || type == QEvent::Shortcut ||
      type == QEvent::Drop || type == QEvent::Close)
    workspace_.midi.let_go();
  return false;
}

void MidiLink::open_preset(int program) {
  const std::vector<Entry> presets = preset_entries();
  if (program >= std::ssize(presets))
    return workspace_.tell(concat("MIDI program ", program + 1, " has no preset: there are ", presets.size(), "."));
  const std::filesystem::path file = preset_folder() / (presets[static_cast<std::size_t>(program)].key + ".yaml");
  const Document& document = workspace_.document;
  const bool is_open = is_preset(document.whole().file) && document.whole().file.filename() == file.filename();
  if (!document.in_gesture() && (!is_open || document.modified())) files_.browse(file);
}

void MidiLink::list_sources(QMenu& menu) {
  menu.clear();
  const Names listed = input_ ? input_->sources() : Names();
  for (const MidiSource& source : name_sources(listed, saved_names("midi_ignored"))) {
    QAction* action = menu.addAction(plain_menu_text(source.name));
    action->setCheckable(true);
    action->setChecked(source.heard);
    connect(action, &QAction::toggled, this, [this, listed, name = source.name](bool heard) {
      const Names names = with_source(listed, saved_names("midi_ignored"), name, heard);
      save_names("midi_ignored", names);
      if (input_) input_->ignore(names);
    });
  }
  if (menu.isEmpty()) menu.addAction("No MIDI device is plugged in")->setEnabled(false);
}

void MidiLink::fill_menu(QMenu& menu) {
  QMenu* sources = menu.addMenu("&MIDI Inputs");
  connect(sources, &QMenu::aboutToShow, this, [this, sources] { list_sources(*sources); });
  menu.addAction(
      make_action(&menu, workspace_, "&Forget All MIDI Controllers", "", [this] { workspace_.midi.forget_all(); }));
}

void MidiLink::tick() {
  if (!input_) return;
  const Playback& playback = workspace_.playback;
  if (!playback.is_opening()) input_->use_jack(playback.device() != nullptr && playback.device()->on_jack());
  // An open menu or dialog is about the patch as it stands, so messages wait until it closes.
  if (QApplication::activeModalWidget() == nullptr && QApplication::activePopupWidget() == nullptr)
    workspace_.midi.receive(input_->take());
}

}  // namespace patchfuse::editor
