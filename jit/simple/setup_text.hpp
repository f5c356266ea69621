#pragma once

#include "jit/simple/members.hpp"

// The bodies of a simple class's functions that run outside its loop. Each is empty if there is nothing to do.
namespace patchfuse {

/// For `prepare`: the delays, the latency and the heap.
std::string prepare_text(const Members& members);

/// For `update`: the coefficients, and the inserts' controls.
std::string update_text(const Members& members);

}  // namespace patchfuse
