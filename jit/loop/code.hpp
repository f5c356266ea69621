#pragma once

#include "engine/code/function.hpp"

// What the compiler needs to know of a function in the loop IR.
namespace patchfuse {

/// As a function's parameter is called.
std::string_view name_of(Argument argument);
std::string_view name_of(Memory memory);

/// About how many machine instructions it comes to.
std::size_t machine_size(const Function& function);

/// The same function, without what nothing uses.
Function without_dead_code(const Function& function);

/// Throws an `Error` if a type is wrong, a loop is left open, or a value is used outside the loop that made it.
void verify(const Function& function);

}  // namespace patchfuse
