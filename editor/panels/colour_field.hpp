#pragma once

#include <functional>
#include <string>

class QLineEdit;

namespace patchfuse::editor {

/// "#d9822b" for that, or for a colour's English name. No text stays so. Throws for anything else.
std::string typed_colour(const std::string& text);
/// Puts a swatch of the field's colour in it, which opens a dialog to choose another.
void add_swatch(QLineEdit& field, const std::function<void(const std::string&)>& choose);

}  // namespace patchfuse::editor
