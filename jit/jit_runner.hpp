#pragma once

#include "core/runner.hpp"
#include "jit/llvm/native_code.hpp"

namespace patchfuse {

/// `quick` leaves the steady kernel to `Runner::steady_job`.
enum class Effort { quick, full };

/// Lowers the same mono patch again, for two channels.
using LowerPair = std::function<std::unique_ptr<Program>()>;

struct JitPlan {
  Plan plan;
  std::unique_ptr<Program> pair{};  ///< What the plan is of, if channels are quicker two at a time.
};

/// Whether two channels of it would be quicker in one program, if its plan has a serial loop. Such a loop waits on its
/// own latency, so a second channel in it is nearly free.
bool suits_pairing(const Program& program);

JitPlan plan_for_jit(Program& program, int channels, int lanes, const LowerPair& lower_pair);

/// For a program that was lowered for the format's sample rate.
std::unique_ptr<Runner> make_jit_runner(Program& program, const StreamFormat& format, int lanes, Effort effort,
                                        const LowerPair& lower_pair = {});

}  // namespace patchfuse
