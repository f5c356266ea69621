#include "editor/panels/code_view.hpp"

#include <QApplication>
#include <QFontDatabase>
#include <QRegularExpression>
#include <QScrollBar>
#include <QSyntaxHighlighter>

#include "editor/look/drawing.hpp"
#include "editor/sound/studio.hpp"

namespace patchfuse::editor {
namespace {

/// One set of rules serves both C++ and LLVM IR.
class Highlighter final : public QSyntaxHighlighter {
 public:
  using QSyntaxHighlighter::QSyntaxHighlighter;

 private:
  void highlightBlock(const QString& line) override {
    constexpr int most_lines = 5000;  // Past this, colouring would hold up the window.
    static const QRegularExpression token(
        R"((//.*|^\s*;.*|\s\s;.*)|\b(float|double|int|bool|void|ptr|i\d+)\b|)"
        R"(\b(class|struct|enum|namespace|template|using|static|constexpr|const|inline|for|while|if|else|return|)"
        R"(define|declare|call|load|store|br|ret|phi|select|f(?:add|sub|mul|div|neg|cmp)|shufflevector)\b|(?<![%\w.])(\d[\w.]*))");
    if (currentBlock().blockNumber() > most_lines) return;
    const std::array<QColor, 4> colours{theme().muted, theme().teal, theme().modulation, theme().accent};
    for (const QRegularExpressionMatch& match : token.globalMatch(line)) {
      setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(match.capturedLength()),
                colours[match.lastCapturedIndex() - 1]);
    }
  }
};

}  // namespace

CodeView::CodeView() {
  setReadOnly(true);
  setLineWrapMode(NoWrap);
  setPlaceholderText("Generating…");
  QFont fixed = QFontDatabase::systemFont(QFontDatabase::FixedFont);
  fixed.setStyleHint(QFont::Monospace);
  fixed.setPixelSize(12);
  setFont(fixed);
  new Highlighter(document());
  timer_.callOnTimeout([this] { poll(); });
}

void CodeView::show_code(Generate generate) {
  waiting_ = std::move(generate);
  if (isVisible()) timer_.start(100);
}

void CodeView::show_forms(std::vector<Listing> forms) {
  forms_ = std::move(forms);
  if (menu_ == nullptr && forms_.size() > 1) {
    menu_ = new QComboBox(this);
    menu_->setAccessibleName("Listing");
    menu_->setFont(QApplication::font());
    for (const Listing& form : forms_) menu_->addItem(form.name);
    connect(menu_, &QComboBox::currentIndexChanged, this, [this](int index) { show_code(forms_.at(index).generate); });
    place_menu();
    menu_->show();
  }
  show_code(forms_.at(menu_ == nullptr ? 0 : menu_->currentIndex()).generate);
}

void CodeView::resizeEvent(QResizeEvent* event) {
  QPlainTextEdit::resizeEvent(event);
  place_menu();
}

void CodeView::place_menu() {
  constexpr int margin = 8;
  if (menu_ == nullptr) return;
  menu_->adjustSize();
  menu_->move(viewport()->geometry().right() - menu_->width() - margin, margin);
}

void CodeView::poll() {
  worker_.deliver();
  if (!waiting_ && worker_.idle()) timer_.stop();
  if (!waiting_ || !isVisible()) return;
  worker_.start([this, generate = std::exchange(waiting_, {})]() -> Worker::Result {
    std::string code;
    try {
      code = generate();
    } catch (const std::exception& error) {
      code = error.what();
    }
    return [this, code] {
      if (code == std::exchange(code_, code)) return;
      const int line = verticalScrollBar()->value();
      setPlainText(qt(code));
      verticalScrollBar()->setValue(line);
    };
  });
}

bool CodeView::event(QEvent* event) {
  if (event->type() == QEvent::Show) timer_.start(30);
  if (event->type() == QEvent::Hide) timer_.stop();
  if (event->type() == QEvent::PaletteChange && !code_.empty()) setPlainText(qt(code_));
  if (event->type() == QEvent::ShortcutOverride) {
    // Here these mean the text, not the nodes.
    const QKeyEvent& key = *static_cast<QKeyEvent*>(event);
    event->setAccepted(key.matches(QKeySequence::Copy) || key.matches(QKeySequence::SelectAll));
    return true;
  }
  return QPlainTextEdit::event(event);
}

}  // namespace patchfuse::editor
