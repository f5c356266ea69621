#pragma once

#include "jit/cpp/class_interface.hpp"

namespace patchfuse {

/// The lines that set a program's macros aside for the length of a header, where those might have the name of a
/// function that it calls or of one of its `Param`s.
Fields foreign_macro_fields(const Names& params);

}  // namespace patchfuse
