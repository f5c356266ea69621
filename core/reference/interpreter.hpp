#pragma once

#include "core/runner.hpp"

namespace patchfuse {

/// Runs a program a frame at a time, in `double`, with libm and direct convolution. It is slow, and it defines what
/// the compiled code must compute. The program must have been lowered for the format's sample rate.
std::unique_ptr<Runner> make_interpreter(std::unique_ptr<Program> program, const StreamFormat& format);

}  // namespace patchfuse
