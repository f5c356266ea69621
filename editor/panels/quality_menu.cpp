#include "editor/panels/quality_menu.hpp"

#include <QHBoxLayout>
#include <QPushButton>

#include "editor/look/plain.hpp"
#include "editor/sound/quality_figures.hpp"

namespace patchfuse::editor {
namespace {

std::string text_of(const QualityFigures& figures) {
  return concat(figures.aliasing_db < -120 ? "under -120" : format_fixed(figures.aliasing_db, 0), " dB  ·  ",
                format_fixed(100 * figures.load, 2), "% CPU  ·  ", format_fixed(figures.latency_ms, 1), " ms");
}

}  // namespace

QualityMenu::QualityMenu(Workspace& workspace, QWidget* parent) : QMenu("Quality", parent), workspace_(workspace) {
  for (std::size_t row = 0; row < qualities.size(); ++row) {
    rows_[row] = addAction("", this, [this, row] {
      workspace_.edit("Set Quality", [&](Patch& patch) { set_quality(patch, nodes(), qualities[row]); });
    });
    rows_[row]->setCheckable(true);
  }
  addSeparator();
  addAction(qt(concat("The whole patch's aliasing at ", aliasing_tone, " Hz, load and latency")))->setEnabled(false);
  connect(this, &QMenu::aboutToShow, this, [this] { begin(); });
  connect(this, &QMenu::aboutToHide, &delivery_, &QTimer::stop);
  connect(&delivery_, &QTimer::timeout, this, [this] { worker_.deliver(); });
}

NodeSet QualityMenu::nodes() const {
  return nodes_with_quality(workspace_.document.diagram(), workspace_.selected_nodes());
}

void QualityMenu::add_to(FieldColumn& form) {
  QPushButton* button = new QPushButton;
  button->setMenu(this);
  QHBoxLayout* row = form.add_captioned("quality");
  row->addWidget(button, 1);
  button->setAccessibleName("quality");
  form.on_refresh([this, button, row] {
    if (workspace_.document.is_turning()) return;  // No knob changes it, and it looks at the whole patch.
    const Quality* quality = quality_of(workspace_.document.diagram(), nodes());
    button->setText(quality == nullptr ? "Custom" : qt(quality->name));
    for (int i = 0; i < row->count(); ++i) row->itemAt(i)->widget()->setHidden(nodes().empty());
  });
}

void QualityMenu::begin() {
  const Quality* current = quality_of(workspace_.document.diagram(), nodes());
  with_antialias_ = any_takes_antialias(workspace_.document.diagram(), nodes());
  for (std::size_t row = 0; row < qualities.size(); ++row) {
    const Quality& quality = qualities[row];
    rows_[row]->setChecked(&quality == current);
    rows_[row]->setVisible(with_antialias_ || !quality.antialias || quality.oversample > 1);
    label(row, text_of({.aliasing_db = -200, .load = 1, .latency_ms = 1000}));
  }
  // It is placed for the widest figures, since it would grow off the screen as they come.
  setMinimumWidth(0);
  setMinimumWidth(sizeHint().width());
  for (std::size_t row = 0; row < qualities.size(); ++row) label(row, "measuring…");
  ++openings_;
  measure(0);
  delivery_.start(30);
}

void QualityMenu::measure(std::size_t row) {
  Patch trial = workspace_.document.patch();
  set_quality(trial, nodes(), qualities[row]);
  worker_.start([this, row, trial, opening = openings_]() -> Worker::Result {
    return [this, row, opening, figures = measure_quality(trial)] {
      if (opening != openings_) return;
      label(row, figures ? text_of(*figures) : "gives an error");
      if (row + 1 < qualities.size()) measure(row + 1);
    };
  });
}

void QualityMenu::label(std::size_t row, const std::string& figures) {
  const Quality& quality = qualities[row];
  rows_[row]->setText(qt(concat(quality.name, ": ", quality.oversample, "×",
                                quality.antialias && with_antialias_ ? " with antialias" : "", "\t", figures)));
}

}  // namespace patchfuse::editor
