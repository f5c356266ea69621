#include "editor/panels/colour_field.hpp"

#include <patchfuse/error.hpp>

#include <QAction>
#include <QColorDialog>
#include <QLineEdit>

#include "core/text/text.hpp"
#include "editor/look/drawing.hpp"

namespace patchfuse::editor {

std::string typed_colour(const std::string& text) {
  if (text.empty()) return "";
  const QColor colour(qt(text));
  if (!colour.isValid()) throw Error(concat(quote(text), " is not a colour; type one as #d9822b, or click the swatch"));
  return colour.name().toStdString();
}

void add_swatch(QLineEdit& field, const std::function<void(const std::string&)>& choose) {
  field.setPlaceholderText("Such as #d9822b");
  QAction* swatch = field.addAction(QIcon(), QLineEdit::TrailingPosition);
  swatch->setToolTip("Choose the colour of the patch's exports");
  const auto shown = [&field] {
    const QColor colour(field.text());
    return colour.isValid() ? colour : QColor(Qt::gray);
  };
  const auto paint = [swatch, shown] {
    QPixmap square(14, 14);
    square.fill(shown());
    swatch->setIcon(square);
  };
  paint();
  QObject::connect(&field, &QLineEdit::textChanged, swatch, paint);
  QObject::connect(swatch, &QAction::triggered, swatch, [&field, shown, choose] {
    // The field may be replaced while the dialog is open, so the dialog goes with it.
    QColorDialog* dialog = new QColorDialog(shown(), &field);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QColorDialog::colorSelected, dialog,
                     [choose](const QColor& colour) { choose(colour.name().toStdString()); });
    dialog->open();
  });
}

}  // namespace patchfuse::editor
