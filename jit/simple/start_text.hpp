#pragma once

#include "core/rest/rest.hpp"
#include "jit/simple/members.hpp"

namespace patchfuse {

/// The body of a simple class's `start_at_rest`, which fills its memory with what endless silence would have left.
std::string start_text(const Members& members, const Rest& rest, std::size_t indent);

}  // namespace patchfuse
