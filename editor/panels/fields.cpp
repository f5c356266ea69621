#include "editor/panels/fields.hpp"

#include <QBoxLayout>
#include <QKeyEvent>
#include <QToolButton>

#include "core/patch/named_files.hpp"
#include "core/types/describe.hpp"
#include "editor/dialogs/dialogs.hpp"
#include "editor/look/plain.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/panels/dial.hpp"
#include "editor/panels/knob_menu.hpp"

namespace patchfuse::editor {
namespace {

constexpr int small_button_width = 19;

}  // namespace

QToolButton* small_button(const QString& symbol, const QString& purpose) {
  QToolButton* button = new QToolButton;
  button->setText(symbol);
  button->setToolTip(purpose);
  button->setAccessibleName(purpose);
  button->setObjectName("small");
  button->setFixedSize(small_button_width, 22);
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

void TextField::show_value(const std::string& value) {
  value_ = qt(value);
  if (isModified() || text() == value_) return;
  setText(value_);
  setCursorPosition(0);
}

void TextField::start_typing() {
  setFocus();
  selectAll();
}

void TextField::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Escape) setText(value_);
  if (event->key() != Qt::Key_Escape && event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter)
    return QLineEdit::keyPressEvent(event);
  clearFocus();
}

void TextField::focusOutEvent(QFocusEvent* event) {
  QLineEdit::focusOutEvent(event);
  if (!isModified()) return;
  const std::string typed = text().trimmed().toStdString();
  setText(value_);
  apply_(typed);
}

ChoiceBox::ChoiceBox(const Names& choices, const TextField::Apply& apply) {
  for (const std::string& choice : choices) addItem(qt(choice));
  setFocusPolicy(Qt::StrongFocus);
  connect(this, &QComboBox::textActivated, this, [apply](const QString& choice) { apply(choice.toStdString()); });
}

void ChoiceBox::show_value(const std::string& value) {
  setPlaceholderText(value.empty() ? "mixed" : qt(value));
  setCurrentIndex(findText(qt(value)));
}

void ChoiceBox::wheelEvent(QWheelEvent* event) { event->ignore(); }

std::optional<std::string> read_typed_on(const Face& face, const Parameter& parameter, const std::string& text) {
  return text.empty() ? std::nullopt : std::optional(typed_value(parameter, text, shown_value(face, parameter)));
}

ParameterRow::ParameterRow(Workspace& workspace, const Face& face, const Parameter& parameter, ShownOn place)
    : ParameterRow(workspace, NodeSet{face.name()}, parameter, place) {}

ParameterRow::ParameterRow(Workspace& workspace, const NodeSet& nodes, const Parameter& parameter, ShownOn place)
    : workspace_(workspace), nodes_(nodes), at_{*nodes.begin(), parameter.name}, parameter_(parameter), place_(place) {
  const bool alone = nodes.size() == 1;
  const bool wordy = is_textual(parameter);
  const bool chosen = parameter.kind == ParameterKind::choice;

  setObjectName(qt(alone ? to_string(at_) : "all." + at_.port));
  setToolTip(plain_tip(concat(alone ? to_string(at_) : join({nodes.begin(), nodes.end()}, ", "), ": ",
                              plain_help(parameter.help), "\n", describe_values(parameter))));
  QHBoxLayout* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(3);
  if (!wordy && !chosen) row->addWidget(make_dial());
  QLabel* label = plain_paragraph("", "");
  refreshers_.emplace_back([this, label](const Face& now) {
    label->setText(qt(place_ == ShownOn::node ? breakable(title_of(now, parameter_))
                                              : exposed_label(workspace_.document.patch(), now, parameter_)));
  });
  label->setWordWrap(!wordy);
  label->setIndent(2);
  // A circuit has a long list of these, whose fields should line up. A path or a formula needs all the room.
  if (parameter.kind == ParameterKind::text && workspace.document.diagram().find(at_.node)->file)
    label->setMinimumWidth(label->fontMetrics().horizontalAdvance("oversample"));
  row->addWidget(label, wordy ? 0 : 1);
  QWidget* control = chosen ? make_choice() : make_field();
  control->setAccessibleName(objectName());
  if (!wordy) control->setFixedWidth(chosen ? 110 : value_field_width);
  row->addWidget(control, wordy ? 1 : 0);
  if (names_a_file(parameter) && alone && !workspace.document.diagram().find(at_.node)->role().levelling.empty()) {
    for (const int steps : {-1, 1}) row->addWidget(make_step_button(steps));
  }
  if (names_a_file(parameter)) row->addWidget(make_file_button());
  if (alone && place == ShownOn::node && parameter.kind == ParameterKind::knob) row->addWidget(make_expose_button());
  if (alone && place == ShownOn::node && parameter.kind != ParameterKind::knob && !wordy && !chosen)
    row->addSpacing(small_button_width + row->spacing());
  row->addWidget(make_reset_button());
}

void ParameterRow::refresh() {
  const Face& face = *workspace_.document.diagram().find(at_.node);
  for (const std::function<void(const Face&)>& refresher : refreshers_) refresher(face);
}

void ParameterRow::tick() {
  const std::map<std::string, KnobReading>& knobs = workspace_.studio.readings().knobs;
  const auto found = knobs.find(to_string(at_));
  if (dial_ != nullptr) dial_->show_modulation(found == knobs.end() ? nullptr : &found->second);
}

void ParameterRow::contextMenuEvent(QContextMenuEvent* event) {
  if (parameter_.kind != ParameterKind::knob || nodes_.size() > 1) return;
  open_knob_menu(
      this, event->globalPos(), workspace_, at_,
      {[this] { dynamic_cast<TextField&>(*findChild<QLineEdit*>()).start_typing(); }, [this] { set(reset_value()); }});
}

void ParameterRow::set(const std::optional<std::string>& value) {
  nodes_.size() == 1 ? workspace_.setting.set(at_, value) : workspace_.setting.set_on_all(nodes_, at_.port, value);
}

std::string ParameterRow::shared_value() const {
  std::set<std::string> values;
  for (const std::string& node : nodes_)
    values.insert(shown_value(*workspace_.document.diagram().find(node), parameter_));
  return values.size() == 1 ? *values.begin() : "";
}

std::optional<std::string> ParameterRow::reset_value() const {
  const Node* opened = workspace_.document.as_opened().find(at_.node);
  const Node* now = workspace_.document.patch().find(at_.node);
  if (place_ == ShownOn::node || opened == nullptr || now == nullptr || opened->type != now->type) return std::nullopt;
  const Assignment* given = opened->find(at_.port);
  return given == nullptr ? std::nullopt : std::optional(given->value);
}

QWidget* ParameterRow::make_dial() {
  Dial* dial = new Dial(workspace_.document, parameter_);
  dial_ = dial;
  dial->setAccessibleName(objectName());
  dial->on_turn = [this](double value, const std::string& style) { set(value_text(parameter_, value, style)); };
  dial->on_end_moved = [this](End end, double value) { workspace_.setting.move_end(at_, end, value); };
  dial->on_reset = [this] { set(reset_value()); };
  refreshers_.emplace_back([this, dial](const Face& now) {
    const Sweep* sweep = nodes_.size() == 1 ? now.find_sweep(parameter_.name) : nullptr;
    const DialScale scale = place_ == ShownOn::node
                                ? DialScale(now, parameter_)
                                : DialScale(parameter_, exposed_range(workspace_.document.patch(), now, parameter_));
    dial->show_reading({scale, now.settings.number(parameter_.name), shown_value(now, parameter_), now.tint,
                        sweep == nullptr ? std::nullopt : std::optional(*sweep)});
  });
  return dial;
}

QWidget* ParameterRow::make_choice() {
  ChoiceBox* box = new ChoiceBox(parameter_.choices, [this](const std::string& choice) { set(choice); });
  refreshers_.emplace_back([this, box](const Face& /*now*/) { box->show_value(shared_value()); });
  return box;
}

QWidget* ParameterRow::make_field() {
  TextField* field = new TextField([this](const std::string& text) {
    const Face* face = workspace_.document.diagram().find(at_.node);
    if (face != nullptr) workspace_.attempt([&] { set(read_typed_on(*face, parameter_, text)); });
  });
  if (nodes_.size() > 1) field->setPlaceholderText("mixed");
  refreshers_.emplace_back([this, field](const Face& /*now*/) {
    field->show_value(shared_value());
    // A long path shows its end, which is the file's name.
    if (names_a_file(parameter_) && !field->hasFocus()) field->end(false);
  });
  return field;
}

QWidget* ParameterRow::make_file_button() {
  QToolButton* button = small_button("…", "Choose a file");
  connect(button, &QToolButton::clicked, this, [this] {
    const std::filesystem::path patch_file = workspace_.document.patch().file;
    const std::string named = shared_value();
    // The bundled files' folder is not where one's own are kept.
    const bool is_own = !named.empty() && !named.starts_with("preset:");
    const std::optional<std::filesystem::path> file =
        ask_for_file(window(), endings_of(parameter_), is_own ? find_named_file(named, patch_file) : "");
    if (file) set(reference_to(*file, patch_file));
  });
  return button;
}

QWidget* ParameterRow::make_step_button(int steps) {
  QToolButton* button = steps < 0 ? small_button("◂", "The previous file in this folder")
                                  : small_button("▸", "The next file in this folder");
  connect(button, &QToolButton::clicked, this, [this, steps] {
    Workspace& workspace = workspace_;  // The step may replace this row.
    const Patch before = workspace.document.whole();
    if (workspace.setting.step_file(Endpoint(at_), steps)) workspace.studio.keep_loudness_of(before);
  });
  refreshers_.emplace_back(
      [this, button](const Face& now) { button->setEnabled(!now.settings.text(at_.port).empty()); });
  return button;
}

QWidget* ParameterRow::make_reset_button() {
  QToolButton* button =
      small_button("↺", place_ == ShownOn::node ? "Reset to the default" : "Reset to the patch's value");
  connect(button, &QToolButton::clicked, this, [this] { set(reset_value()); });
  refreshers_.emplace_back([this, button](const Face& now) {
    const Assignment* given = now.written.find(parameter_.name);
    const bool differs = reset_value() != (given == nullptr ? std::nullopt : std::optional(given->value));
    button->setEnabled(nodes_.size() > 1 || (differs && now.find_sweep(parameter_.name) == nullptr));
  });
  return button;
}

QWidget* ParameterRow::make_expose_button() {
  QToolButton* button = small_button("★", "Offer this knob with the patch, and in its exports");
  button->setCheckable(true);
  connect(button, &QToolButton::clicked, this,
          [this](bool exposed) { workspace_.edit("Expose", [&](Patch& patch) { set_exposed(patch, at_, exposed); }); });
  refreshers_.emplace_back([this, button](const Face& now) {
    button->setEnabled(now.find_sweep(parameter_.name) == nullptr);
    button->setChecked(is_exposed(workspace_.document.patch(), at_));
    button->setText(button->isChecked() ? "★" : "☆");
  });
  return button;
}

}  // namespace patchfuse::editor
