#include "editor/window/latency_warning.hpp"

#include <QHBoxLayout>
#include <QToolButton>

#include "editor/listening/latency.hpp"
#include "editor/look/plain.hpp"
#include "editor/panels/actions.hpp"

namespace patchfuse::editor {

LatencyWarning::LatencyWarning(Workspace& workspace)
    : workspace_(workspace),
      button_(new QToolButton),
      cure_(
          make_action(this, workspace, "Remove the &Latency", "", [&workspace] { cure_latency(workspace.document); })) {
  cure_->setToolTip("It changes the sound a little. Undo goes back.");
  cure_->setEnabled(false);
  button_->setDefaultAction(cure_);
  button_->setAccessibleName("Remove the latency");
  button_->setStyleSheet(
      "QToolButton { padding: 0 6px; font-size: 11px; border-color: palette(highlight); color: palette(text); }");
  button_->setFocusPolicy(Qt::TabFocus);
  QHBoxLayout* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->addWidget(plain_label("Too late to play live", "warning"));
  row->addWidget(button_);
  hide();
}

void LatencyWarning::refresh() {
  const std::optional<Build>& build = workspace_.studio.live.build();
  const double late = build ? build->latency / build->sample_rate : 0;
  const bool lags = late > playable_latency;
  setVisible(lags);
  if (build == std::exchange(shown_for_, build)) return;
  const std::vector<LatencyCure> cures =
      lags ? cures_for_latency(workspace_.document.whole()) : std::vector<LatencyCure>();
  cure_->setEnabled(!cures.empty());
  button_->setVisible(!cures.empty());
  if (!cures.empty()) cure_->setIconText(qt("Switch to " + cures.front().value));
}

}  // namespace patchfuse::editor
