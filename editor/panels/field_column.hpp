#pragma once

#include "editor/panels/fields.hpp"

class QHBoxLayout;
class QVBoxLayout;

namespace patchfuse::editor {

/// A column of controls, each of which reads its value afresh at `refresh`.
class FieldColumn final : public QWidget {
 public:
  using Read = std::function<std::string()>;

  explicit FieldColumn(const QMargins& margins);
  void refresh();
  /// Reads afresh only what changes with the sound.
  void tick();

  void add(QWidget* widget);
  QHBoxLayout* add_row();
  void add_gap(int pixels);
  void on_refresh(std::function<void()> refresher) { refreshers_.push_back(std::move(refresher)); }
  void on_tick(std::function<void()> ticker) { tickers_.push_back(std::move(ticker)); }

  /// A field for the caller to place.
  TextField* make_field(const std::string& name, const Read& read, const TextField::Apply& write);
  /// A row that starts with a caption, in line with the others.
  QHBoxLayout* add_captioned(const std::string& label);
  void add_labelled(const std::string& label, QWidget* control);
  TextField* add_text(const std::string& label, const Read& read, const TextField::Apply& write);
  void add_choice(const std::string& label, const Names& choices, const Read& read, const TextField::Apply& write);
  /// It hides while it has no text.
  void add_paragraph(const char* role, const Read& read);

 private:
  QVBoxLayout* column_;
  std::vector<std::function<void()>> refreshers_;
  std::vector<std::function<void()>> tickers_;
};

}  // namespace patchfuse::editor
