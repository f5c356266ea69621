#include "editor/panels/device_menus.hpp"

#include <QMenu>
#include <QSettings>

#include "editor/look/plain.hpp"

namespace patchfuse::editor {
namespace {

void choose_device(Workspace& workspace, const DeviceChoice& choice) {
  Playback& playback = workspace.playback;
  playback.open_device(choice, [&workspace, &playback, choice] {
    if (playback.device() == nullptr) return workspace.complain(playback.device_fault());
    QSettings settings;
    settings.setValue("output", qt(choice.output));
    settings.setValue("input", qt(choice.input));
    settings.setValue("buffer", choice.buffer_frames);
    settings.setValue("rate", choice.sample_rate);
  });
}

/// An entry that changes one field of the present choice.
template <class Value>
void add_device_option(QMenu& menu, Workspace& workspace, const std::string& text, Value DeviceChoice::* field,
                       const Value& value) {
  DeviceChoice choice = workspace.playback.device_choice();
  QAction* action = menu.addAction(plain_menu_text(text));
  action->setCheckable(true);
  action->setChecked(std::exchange(choice.*field, value) == value);
  QObject::connect(action, &QAction::triggered, &menu, [&workspace, choice] { choose_device(workspace, choice); });
}

void add_filled_on_show(QMenu& parent, const QString& title, const std::function<void(QMenu&)>& fill) {
  QMenu* menu = parent.addMenu(title);
  QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, fill] {
    menu->clear();
    fill(*menu);
  });
}

void fill_devices(QMenu& menu, Workspace& workspace, std::string DeviceChoice::* name, int DeviceInfo::* channels) {
  const Playback& playback = workspace.playback;
  const bool follows_output = name == &DeviceChoice::input && !playback.device_choice().output.empty();
  add_device_option(menu, workspace, follows_output ? "Same as the Output" : "Default", name, std::string());
  for (const DeviceInfo& device : playback.devices()) {
    if (device.*channels > 0) add_device_option(menu, workspace, device.name, name, device.name);
  }
}

void fill_rates(QMenu& menu, Workspace& workspace) {
  add_device_option(menu, workspace, "Automatic", &DeviceChoice::sample_rate, 0);
  for (const int rate : {44100, 48000, 88200, 96000, 192000})
    add_device_option(menu, workspace, concat(rate / 1000.0, " kHz"), &DeviceChoice::sample_rate, rate);
}

void fill_buffer_sizes(QMenu& menu, Workspace& workspace) {
  const Device* device = workspace.playback.device();
  if (device != nullptr && device->on_jack())
    return menu.addAction(qt(concat(device->buffer_frames(), " frames, set by JACK")))->setEnabled(false);
  for (int frames = 32; frames <= 4096; frames *= 2)
    add_device_option(menu, workspace, concat(frames, " frames"), &DeviceChoice::buffer_frames, frames);
}

/// Tries each in turn, until one opens.
void open_first_of(Playback& playback, const std::vector<DeviceChoice>& choices, const Playback::Then& then) {
  playback.open_device(choices.front(), [&playback, choices, then] {
    if (playback.device() != nullptr || choices.size() == 1) return then();
    open_first_of(playback, {choices.begin() + 1, choices.end()}, then);
  });
}

}  // namespace

void open_saved_device(Playback& playback, const Playback::Then& then) {
  const QSettings settings;
  const std::string output = settings.value("output").toString().toStdString();
  const std::string input = settings.value("input").toString().toStdString();
  const int buffer = std::clamp(settings.value("buffer", 512).toInt(), 16, 8192);
  std::vector<DeviceChoice> choices{
      {.output = output, .input = input, .buffer_frames = buffer, .sample_rate = settings.value("rate").toInt()},
      {.output = output, .input = input, .buffer_frames = buffer},
      {.buffer_frames = buffer}};
  choices.erase(std::unique(choices.begin(), choices.end()), choices.end());
  open_first_of(playback, choices, then);
}

void add_device_menus(QMenu& menu, Workspace& workspace) {
  add_filled_on_show(menu, "O&utput Device", [&workspace](QMenu& shown) {
    fill_devices(shown, workspace, &DeviceChoice::output, &DeviceInfo::outputs);
  });
  add_filled_on_show(menu, "&Input Device", [&workspace](QMenu& shown) {
    fill_devices(shown, workspace, &DeviceChoice::input, &DeviceInfo::inputs);
  });
  add_filled_on_show(menu, "Sample &Rate", [&workspace](QMenu& shown) { fill_rates(shown, workspace); });
  add_filled_on_show(menu, "&Buffer Size", [&workspace](QMenu& shown) { fill_buffer_sizes(shown, workspace); });
  QObject::connect(menu.addAction("&Look for Devices Again"), &QAction::triggered, &menu,
                   [&workspace] { open_saved_device(workspace.playback, [] {}); });
}

}  // namespace patchfuse::editor
