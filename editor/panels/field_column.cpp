#include "editor/panels/field_column.hpp"

#include <QBoxLayout>

#include "editor/look/plain.hpp"

namespace patchfuse::editor {

FieldColumn::FieldColumn(const QMargins& margins) : column_(new QVBoxLayout) {
  QVBoxLayout* whole = new QVBoxLayout(this);
  whole->setContentsMargins(margins);
  whole->setSpacing(0);
  whole->addLayout(column_);
  whole->addStretch();
  column_->setSpacing(3);
}

void FieldColumn::refresh() {
  for (const std::function<void()>& refresher : refreshers_) refresher();
}

void FieldColumn::tick() {
  for (const std::function<void()>& ticker : tickers_) ticker();
}

void FieldColumn::add(QWidget* widget) { column_->addWidget(widget); }

QHBoxLayout* FieldColumn::add_row() {
  QHBoxLayout* row = new QHBoxLayout;
  column_->addLayout(row);
  return row;
}

void FieldColumn::add_gap(int pixels) { column_->addSpacing(pixels); }

TextField* FieldColumn::make_field(const std::string& name, const Read& read, const TextField::Apply& write) {
  TextField* field = new TextField(write);
  field->setAccessibleName(qt(name));
  field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  on_refresh([field, read] { field->show_value(read()); });
  return field;
}

QHBoxLayout* FieldColumn::add_captioned(const std::string& label) {
  QHBoxLayout* row = add_row();
  QLabel* caption = plain_label(label);
  caption->setFixedWidth(caption->fontMetrics().horizontalAdvance("oversample") + 10);
  row->addWidget(caption);
  return row;
}

void FieldColumn::add_labelled(const std::string& label, QWidget* control) {
  control->setObjectName(qt(label));
  control->setAccessibleName(qt(label));
  control->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  add_captioned(label)->addWidget(control, 1);
}

TextField* FieldColumn::add_text(const std::string& label, const Read& read, const TextField::Apply& write) {
  TextField* field = make_field(label, read, write);
  add_labelled(label, field);
  return field;
}

void FieldColumn::add_choice(const std::string& label, const Names& choices, const Read& read,
                             const TextField::Apply& write) {
  ChoiceBox* box = new ChoiceBox(choices, write);
  on_refresh([box, read] { box->show_value(read()); });
  add_labelled(label, box);
}

void FieldColumn::add_paragraph(const char* role, const Read& read) {
  QLabel* label = plain_paragraph("", role);
  add(label);
  on_refresh([label, read] {
    label->setText(qt(read()).left(2000));
    label->setVisible(!label->text().isEmpty());
  });
}

}  // namespace patchfuse::editor
