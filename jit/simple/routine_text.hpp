#pragma once

#include "core/ir/routine.hpp"

namespace patchfuse {

/// A member that holds a routine's states. Its `step` and its `rest` each take an array of the arguments.
std::string routine_text(const Routine& routine, std::size_t arguments, const std::string& member);

}  // namespace patchfuse
