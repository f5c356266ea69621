#include "editor/panels/monitor_bar.hpp"

#include <QMenu>
#include <QSettings>

#include "editor/look/plain.hpp"
#include "editor/panels/actions.hpp"
#include "editor/panels/level_slider.hpp"
#include "editor/panels/meter_view.hpp"

namespace patchfuse::editor {

MonitorBar::MonitorBar(Workspace& workspace, std::function<void()> finish_typing)
    : workspace_(workspace), studio_(workspace.studio), finish_typing_(std::move(finish_typing)) {
  setMovable(false);
  setContextMenuPolicy(Qt::PreventContextMenu);
  setStyleSheet("QToolBar { padding: 1px 6px; } QToolButton { padding: 2px 8px; }");
  dry_ = add_switch("&Dry", "D", "Hear the dry sound, at the same loudness (D)", [this](bool dry) {
    workspace_.playback.set_dry(dry);
    if (dry) delta_->setChecked(false);
  });
  delta_ = add_switch("D&elta", "Shift+D", "Hear only what the patch changes: its output less its input (Shift+D)",
                      [this](bool delta) {
                        workspace_.playback.set_delta(delta);
                        if (delta) dry_->setChecked(false);
                      });
  addSeparator();
  add_snapshots();
  audition_ =
      make_action(this, workspace, "End S&olos, Mutes and Listening", "Shift+L", [this] { studio_.audition.clear(); });
  audition_->setToolTip("Hear the whole patch again (Shift+L)");
  audition_->setCheckable(true);
  addAction(audition_);
  widgetForAction(audition_)->setObjectName("audition");

  QWidget* gap = new QWidget;
  gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  addWidget(gap);
  add_levels();
  tick();
}

QAction* MonitorBar::add_switch(const QString& text, const QString& keys, const QString& tip,
                                const std::function<void(bool)>& set) {
  QAction* action = addAction(text);
  action->setCheckable(true);
  action->setAutoRepeat(false);
  action->setShortcut(QKeySequence(keys));
  action->setToolTip(tip);
  widgetForAction(action)->setAccessibleName(action->iconText());
  connect(action, &QAction::toggled, this, set);
  return action;
}

void MonitorBar::show_slot(Slot slot) {
  finish_typing_();
  const bool is_first = !workspace_.snapshots.hidden() && slot == Slot::b;
  workspace_.snapshots.show(slot);
  if (is_first) workspace_.tell("B is a copy of A. Change it or choose a preset, then press X to compare the two.");
}

void MonitorBar::add_snapshots() {
  for (const Slot slot : {Slot::a, Slot::b}) {
    QAction* action = make_action(this, workspace_, slot == Slot::a ? "A" : "B", "", [this, slot] { show_slot(slot); });
    action->setCheckable(true);
    action->setToolTip("Two versions of the patch, at equal loudness. X goes from one to the other.");
    addAction(action);
    widgetForAction(action)->setAccessibleName(action->text());
    slots_.at(static_cast<std::size_t>(slot)) = action;
  }
  swap_ = make_action(this, workspace_, "", "X",
                      [this] { show_slot(workspace_.snapshots.shown() == Slot::a ? Slot::b : Slot::a); });
  swap_->setAutoRepeat(false);
  copy_ = make_action(this, workspace_, "", "", [this] {
    finish_typing_();
    workspace_.snapshots.copy_to_hidden();
  });
}

void MonitorBar::add_levels() {
  input_ = new MeterView("In", "What goes into the patch.", [this] { studio_.gauges.input.reset(); });
  output_ = new MeterView("Out",
                          "What comes out of the patch, before the trim and the volume. It says Limit while the safety "
                          "ceiling turns the sound down.",
                          [this] { studio_.gauges.output.reset(); });
  addWidget(input_);
  addWidget(output_);
  trim_ =
      add_switch("&Trim", "", "Play each patch that you open as loud as the dry sound. It is not part of the patch.",
                 [this](bool on) {
                   studio_.set_trimming(on);
                   QSettings().setValue("trim", on);
                 });
  trim_->setText("&Trim to the Dry Loudness");
  widgetForAction(trim_)->setFixedWidth(112);
  trim_->setChecked(QSettings().value("trim", true).toBool());
  const LevelControl volume{.label = "Volume",
                            .name = "Monitor volume",
                            .tip = "The monitor volume. It is not part of the patch.",
                            .setting = "volume",
                            .lowest_db = -60,
                            .highest_db = 0,
                            .first_db = -12,
                            .lowest_is_off = true};
  addWidget(level_slider(volume, [this](float gain) { workspace_.playback.set_volume(gain); }));
}

void MonitorBar::fill_menu(QMenu& menu) {
  menu.addActions({dry_, delta_, audition_});
  menu.addSeparator();
  menu.addActions({swap_, copy_, trim_});
}

void MonitorBar::show_state() {
  const bool on_a = workspace_.snapshots.shown() == Slot::a;
  slots_[0]->setChecked(on_a);
  slots_[1]->setChecked(!on_a);
  swap_->setText(on_a ? "&Switch to B" : "&Switch to A");
  copy_->setText(on_a ? "&Copy A to B" : "&Copy B to A");

  const QString heard = qt(studio_.audition.summary());
  audition_->setVisible(!heard.isEmpty());
  audition_->setChecked(!heard.isEmpty());
  audition_->setIconText(fontMetrics().elidedText(heard, Qt::ElideRight, 170) + "  ✕");

  const double trim = 20 * std::log10(studio_.trim().gain());
  const bool shown = studio_.trim().is_on() || trim != 0;
  const std::string amount = concat(trim >= 0.05 ? "+" : "", format_fixed(std::abs(trim) < 0.05 ? 0 : trim, 1), " dB");
  trim_->setIconText(qt("Trim " + (shown ? amount : "off")));
}

void MonitorBar::tick() {
  show_state();
  Device* device = workspace_.playback.device();
  const Meters meters = device == nullptr ? Meters() : device->player().read_meters();
  input_->show_peaks(meters.input, false);
  output_->show_peaks(meters.output, meters.limited);
  if (ticks_++ % 8 != 0) return;  // Numbers that change faster cannot be read.
  input_->show_reading(studio_.gauges.input.reading());
  output_->show_reading(studio_.gauges.output.reading());
}

}  // namespace patchfuse::editor
