#pragma once

#include <exception>

#include "core/text/text.hpp"

namespace patchfuse::editor {

/// What went wrong, without a word of how bad it is.
inline std::string message_of(const std::exception& error) { return replace_all(error.what(), "error: ", ""); }

}  // namespace patchfuse::editor
