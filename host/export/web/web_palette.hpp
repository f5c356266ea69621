#pragma once

#include <string>
#include <string_view>

namespace patchfuse {

/// The variables that web_style.css takes its colours from. `colour` is "#rrggbb"; with none, each title has its own.
/// Whatever it is, text has the contrast that WCAG asks for.
std::string css_palette(std::string_view colour, std::string_view title);

}  // namespace patchfuse
