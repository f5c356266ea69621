#include "editor/panels/transport.hpp"

#include <QDateTime>
#include <QHBoxLayout>
#include <QMenu>

#include "editor/dialogs/dialogs.hpp"
#include "editor/look/plain.hpp"
#include "editor/panels/actions.hpp"
#include "editor/panels/device_menus.hpp"
#include "editor/panels/input_controls.hpp"
#include "editor/panels/quiet_box.hpp"
#include "editor/panels/timeline.hpp"

namespace patchfuse::editor {
namespace {

std::string name_of(const Sound& sound) {
  if (const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound)) return file->filename().string();
  if (const LiveInput* live = std::get_if<LiveInput>(&sound))
    return *live == LiveInput::mono ? "Live input, mono" : "Live input, stereo";
  if (sound == Sound(Demo::tone)) return "Test tone";
  return sound == Sound(Demo::guitar) ? "Guitar loop" : "Drum loop";
}

/// Chooses the second source.
class SidechainBox final : public QuietBox {
 public:
  explicit SidechainBox(Workspace& workspace) : QuietBox("Side-chain", 190), workspace_(workspace) {
    setToolTip("What the patch's sidechain nodes hear");
    connect(this, &QComboBox::activated, this, [this](int row) { choose(static_cast<std::size_t>(row)); });
    list_sounds();
  }

 private:
  void choose(std::size_t row) {
    Playback& playback = workspace_.playback;
    workspace_.attempt([&] {
      if (row < sounds_.size()) return playback.set_sidechain(sounds_[row]);
      if (const std::optional<std::filesystem::path> file = ask_for_audio(window(), "Open a Sound for the Side-Chain"))
        playback.set_sidechain(*file);
    });
    list_sounds();
  }

  void list_sounds() {
    const std::optional<Sound>& used = workspace_.playback.sidechain();
    if (std::ranges::find(sounds_, used) == sounds_.end()) sounds_.push_back(used);
    clear();
    for (const std::optional<Sound>& sound : sounds_) addItem(qt("Side-chain: " + (sound ? name_of(*sound) : "none")));
    addItem("Open a file…");
    setCurrentIndex(static_cast<int>(std::ranges::find(sounds_, used) - sounds_.begin()));
  }

  Workspace& workspace_;
  std::vector<std::optional<Sound>> sounds_{std::nullopt, Demo::drums};
};

}  // namespace

Transport::Transport(Workspace& workspace)
    : workspace_(workspace),
      playback_(workspace.playback),
      play_(addAction("Play")),
      sources_(new QuietBox("Source", 170)),
      live_row_(new QWidget),
      input_controls_(new InputControls(playback_)),
      timeline_(new Timeline(workspace.playback, workspace.studio.analyst)) {
  setMovable(false);
  setContextMenuPolicy(Qt::PreventContextMenu);
  play_->setShortcut(Qt::Key_Space);
  play_->setAutoRepeat(false);
  play_->setToolTip("Start or stop (Space)");
  widgetForAction(play_)->setObjectName("play");
  connect(play_, &QAction::triggered, this, [this] {
    playback_.set_playing(!playback_.playing());
    if (playback_.playing()) workspace_.tell("");
  });

  add_record_button();

  sources_->setToolTip("What is played through the patch. You can also drop a file on the window.");
  addWidget(sources_);
  connect(sources_, &QComboBox::activated, this,
          [this](int row) { row < std::ssize(sounds_) ? use_sound(Sound(sounds_[row])) : ask_for_file(); });
  list_sounds();
  QHBoxLayout* row = new QHBoxLayout(live_row_);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(input_controls_);
  row->addStretch();
  live_row_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  input_controls_place_ = addWidget(live_row_);
  timeline_place_ = addWidget(timeline_);
  sidechain_place_ = addWidget(new SidechainBox(workspace));
  tick();
}

void Transport::add_record_button() {
  record_ = make_action(this, workspace_, "", "R", [this] { toggle_recording(); });
  record_->setCheckable(true);
  record_->setAutoRepeat(false);
  record_->setToolTip("Record the patch's output to a file, with the dry input beside it (R)");
  addAction(record_);
  widgetForAction(record_)->setAccessibleName("Record");
  widgetForAction(record_)->setFixedWidth(88);
}

void Transport::toggle_recording() {
  if (workspace_.recorder.is_recording()) return workspace_.recorder.stop();
  const std::string time = QDateTime::currentDateTime().toString("yyyyMMdd-HHmmss").toStdString();
  const std::optional<std::filesystem::path> file = ask_where_to_save(
      window(), "Record to a File", concat(file_stem_of(workspace_.document.whole()), "-", time, ".wav"),
      "Audio (*.wav *.flac *.aiff)");
  if (!file) return;
  const std::filesystem::path dry = dry_file_beside(*file);
  if (std::error_code ignored;
      std::filesystem::exists(dry, ignored) &&
      ask(window(), concat("The dry input goes to ", dry.string(), ", which already exists. Replace it?"),
          {"&Replace", "Cancel"}, Default::last) != 0)
    return;
  workspace_.recorder.start(*file);
}

void Transport::list_sounds() {
  listed_sound_ = playback_.sound();
  if (std::ranges::find(sounds_, playback_.sound()) == sounds_.end()) sounds_.push_back(playback_.sound());
  sources_->clear();
  for (const Sound& sound : sounds_) sources_->addItem(qt(name_of(sound)));
  sources_->addItem("Open a file…");
  sources_->setCurrentIndex(static_cast<int>(std::ranges::find(sounds_, playback_.sound()) - sounds_.begin()));
}

void Transport::use_sound(const Sound& sound) {
  const bool used = workspace_.attempt([&] { playback_.set_sound(sound); });
  if (used && std::holds_alternative<LiveInput>(sound) && !playback_.playing()) {
    workspace_.tell("Press Play to hear the live input. With a microphone, wear headphones.");
  }
  list_sounds();
}

void Transport::ask_for_file() {
  if (const std::optional<std::filesystem::path> file = ask_for_audio(window(), "Open a Sound")) use_sound(*file);
  list_sounds();
}

void Transport::open_device(bool greet) {
  open_saved_device(playback_, [this, greet] {
    if (greet && playback_.device() != nullptr && !playback_.playing())
      workspace_.tell(playback_.is_live() ? "Press Play to open the live input. With a microphone, wear headphones."
                                          : "Press Space to hear this patch, or click a preset on the left.");
  });
}

void Transport::fill_menu(QMenu& menu) {
  menu.addActions({play_, record_});
  QAction* open = menu.addAction("&Open a Sound…");
  open->setShortcut(QKeySequence("Ctrl+Shift+O"));
  connect(open, &QAction::triggered, this, [this] { ask_for_file(); });
  menu.addSeparator();
  add_moves(menu);
  menu.addSeparator();
  add_device_menus(menu, workspace_);
}

void Transport::add_moves(QMenu& menu) {
  const auto add = [&](const QString& text, const QString& keys, const std::function<void()>& move) {
    menu.addAction(make_action(this, workspace_, text, keys, move));
  };
  add("Bac&k 10 s", "Ctrl+Left", [this] { playback_.skip(-10); });
  add("&Forward 10 s", "Ctrl+Right", [this] { playback_.skip(10); });
  add("&Go to the Start", "Ctrl+Home", [this] { playback_.seek(playback_.repeated().from); });
  add("&End the Loop", "", [this] { playback_.set_loop(std::nullopt); });
}

void Transport::tick() {
  if (listed_sound_ != playback_.sound()) list_sounds();  // The live input did not open.
  input_controls_place_->setVisible(playback_.is_live());
  timeline_place_->setVisible(!playback_.is_live());
  timeline_->tick();
  input_controls_->follow();
  sidechain_place_->setVisible(workspace_.studio.takes_sidechain());
  play_->setText(playback_.playing() ? "&Stop" : "&Play");
  play_->setIconText(playback_.playing() ? "■  Stop" : "▶  Play");
  const Recorder& recorder = workspace_.recorder;
  record_->setChecked(recorder.is_recording());
  record_->setText(recorder.is_recording() ? "Stop Re&cording" : "Re&cord…");
  record_->setIconText(qt("●  " + (recorder.is_recording() ? clock_text(recorder.seconds()) : "Record")));
}

}  // namespace patchfuse::editor
