#pragma once

#include "engine/image.hpp"
#include "jit/plan/plan.hpp"

namespace patchfuse {

/// The floats in one of this CPU's vector registers.
int host_lanes();

/// Compiles some of a plan's kernels for this CPU, on several threads, and loads them.
std::vector<MachineCode> compile_native(const Plan& plan, const std::vector<const Kernel*>& kernels);

std::string llvm_text(const Plan& plan);
std::string assembly_text(const Plan& plan);

}  // namespace patchfuse
