#pragma once

#include "core/runner.hpp"
#include "jit/vectorise/kernel.hpp"

namespace patchfuse {

/// Compiles a program that was lowered for the format's sample rate.
std::unique_ptr<Runner> make_jit_runner(Program& program, const StreamFormat& format, int lanes, Effort effort);

}  // namespace patchfuse
