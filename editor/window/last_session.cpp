#include "editor/window/last_session.hpp"

#include <QSettings>

#include "editor/dialogs/dialogs.hpp"
#include "editor/look/drawing.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {
namespace {

const std::map<QString, Sound>& named_sounds() {
  static const std::map<QString, Sound> sounds{{"guitar", Demo::guitar},
                                               {"drums", Demo::drums},
                                               {"tone", Demo::tone},
                                               {"live-mono", LiveInput::mono},
                                               {"live-stereo", LiveInput::stereo}};
  return sounds;
}

/// A file's is its whole path.
QString saved_name_of(const Sound& sound) {
  for (const auto& [name, named] : named_sounds()) {
    if (named == sound) return name;
  }
  std::error_code ignored;
  return qt_path(std::filesystem::absolute(std::get<std::filesystem::path>(sound), ignored));
}

}  // namespace

void resume_last_patch(Workspace& workspace) {
  const std::filesystem::path first = concat(first_preset, ".yaml");
  const std::filesystem::path file = path_of(QSettings().value("last/patch").toString());
  try {
    // A whole path takes the folder's place.
    workspace.document.open(read_for_editing(preset_folder() / (file.empty() ? first : file)));
  } catch (const std::exception& error) {
    workspace.document.open(read_for_editing(preset_folder() / first));
    workspace.complain("The last patch did not open: " + message_of(error));
  }
}

void resume_last_sound(Workspace& workspace) {
  const QSettings settings;
  const QString name = settings.value("last/sound", "guitar").toString();
  const Sound sound = named_sounds().contains(name) ? named_sounds().at(name) : Sound(path_of(name));
  Playback& playback = workspace.playback;
  if (const LiveInput* input = std::get_if<LiveInput>(&sound)) return playback.set_input_for_later(*input);
  try {
    playback.set_sound(sound);
  } catch (const std::exception& error) {
    return workspace.complain("The last sound did not open: " + message_of(error));
  }
  const auto second = [&settings](const char* key) {
    const double saved = settings.value(key).toDouble();
    return std::isfinite(saved) ? saved : 0;
  };
  playback.seek(second("last/position"));
  playback.set_loop(Stretch{second("last/loop_from"), second("last/loop_to")});
}

void remember_session(const Workspace& workspace) {
  QSettings settings;
  const auto keep = [&settings](const char* key, const QString& value) {
    if (settings.value(key).toString() != value) settings.setValue(key, value);
  };
  const auto keep_second = [&keep](const char* key, double second) { keep(key, QString::number(second, 'f', 4)); };
  const std::filesystem::path& file = workspace.document.whole().file;
  const Playback& playback = workspace.playback;
  keep("last/patch", qt_path(is_preset(file) ? file.filename() : file));
  const QString sound = saved_name_of(playback.sound());
  if (!playback.playing() || settings.value("last/sound").toString() != sound)
    keep_second("last/position", playback.position());
  keep("last/sound", sound);
  keep_second("last/loop_from", playback.loop().value_or(Stretch()).from);
  keep_second("last/loop_to", playback.loop().value_or(Stretch()).to);
}

}  // namespace patchfuse::editor
