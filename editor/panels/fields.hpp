#pragma once

#include <QComboBox>
#include <QLineEdit>

#include "editor/workspace.hpp"

class QToolButton;

namespace patchfuse::editor {

class Dial;

inline constexpr int value_field_width = 68;

QToolButton* small_button(const QString& symbol, const QString& purpose);

/// Applies what was typed when it loses the focus, which Enter makes it do. Escape takes the typing back.
class TextField final : public QLineEdit {
 public:
  using Apply = std::function<void(const std::string&)>;

  explicit TextField(Apply apply, QWidget* parent = nullptr) : QLineEdit(parent), apply_(std::move(apply)) {}
  /// It leaves alone what is being typed.
  void show_value(const std::string& value);
  void start_typing();

 private:
  void keyPressEvent(QKeyEvent* event) override;
  void focusOutEvent(QFocusEvent* event) override;

  Apply apply_;
  QString value_;
};

/// Unlike a plain combo box, it lets the wheel scroll the panel, and does not change under it.
class ChoiceBox final : public QComboBox {
 public:
  ChoiceBox(const Names& choices, const TextField::Apply& apply);
  void show_value(const std::string& value);

 private:
  void wheelEvent(QWheelEvent* event) override;
};

/// What a user has typed over a node's value. No text stands for the default.
std::optional<std::string> read_typed_on(const Face& face, const Parameter& parameter, const std::string& text);

/// The controls for one parameter, made from its description.
class ParameterRow final : public QWidget {
 public:
  /// An exposed knob has the label and the range that the patch gives it, has no switch to expose it, and resets to the
  /// value that the patch was opened with.
  enum class ShownOn { node, exposed };

  ParameterRow(Workspace& workspace, const Face& face, const Parameter& parameter, ShownOn place);
  /// One row that sets the parameter on all these nodes. Its value is blank where theirs differ.
  ParameterRow(Workspace& workspace, const NodeSet& nodes, const Parameter& parameter, ShownOn place = ShownOn::node);
  void refresh();
  /// Shows where wires have taken the knob just now.
  void tick();

 private:
  void set(const std::optional<std::string>& value);
  [[nodiscard]] std::string shared_value() const;
  void contextMenuEvent(QContextMenuEvent* event) override;
  /// Nothing stands for the default.
  [[nodiscard]] std::optional<std::string> reset_value() const;
  QWidget* make_dial();
  QWidget* make_choice();
  QWidget* make_field();
  QWidget* make_file_button();
  QWidget* make_step_button(int steps);
  QWidget* make_reset_button();
  QWidget* make_expose_button();

  Workspace& workspace_;
  NodeSet nodes_;
  Endpoint at_;  ///< On the first of them.
  Parameter parameter_;
  ShownOn place_;
  Dial* dial_ = nullptr;
  std::vector<std::function<void(const Face&)>> refreshers_;
};

}  // namespace patchfuse::editor
