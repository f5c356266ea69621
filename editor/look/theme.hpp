#pragma once

#include <QColor>

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

struct Theme {
  QColor window, canvas, card, line, text, muted, accent, error, warning;
  QColor audio, modulation, pink, green, teal, blue;
  QColor plot, original, processed;
};

enum class Scheme { dark, light };

const Theme& theme();
/// Restyles every widget.
void apply_theme(Scheme scheme);

QColor colour_of(Tint tint);
QColor colour_of(Category category);
QColor colour_of(Severity severity);
QColor faded(QColor colour, double opacity);
QColor blend(const QColor& from, const QColor& to, double share);

}  // namespace patchfuse::editor
