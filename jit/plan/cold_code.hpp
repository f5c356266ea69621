#pragma once

#include "core/rest/rest.hpp"
#include "jit/loop/storage.hpp"

namespace patchfuse {

/// The functions that run seldom, in the same IR as the kernels. `Image` says what each does.
struct ColdCode {
  Function prepare;
  Function update;
  Function start;
};

/// They work out every value that the storage has been asked for, so this comes after all else.
ColdCode write_cold_code(const Program& program, const Live& live, const Rest& rest, Storage& storage);

}  // namespace patchfuse
