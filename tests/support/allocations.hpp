#pragma once

#include <cstddef>

// The test program replaces operator new and delete, to count their calls.
namespace patchfuse::test {

size_t allocations();
long live_allocations();

}  // namespace patchfuse::test
