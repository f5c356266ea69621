#pragma once

#include "host/taken_files.hpp"

namespace patchfuse::cli {

/// Lists them on standard error, with a warning for each that is outside the patch's folder.
void report_taken_files(const Patch& patch);

}  // namespace patchfuse::cli
