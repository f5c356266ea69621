#pragma once

#include "jit/memory_map.hpp"

namespace patchfuse {

/// The floats in one of this CPU's vector registers.
int host_lanes();

/// What the LLVM back end compiles.
struct CodeRequest {
  const Program& program;
  const Plan& plan;
  const MemoryMap& memory;
  int lanes;
};

/// A plan compiled for this CPU. A long kernel comes in pieces, which run in turn on each trip.
struct NativeCode {
  std::vector<KernelFunction> steady{};
  std::vector<KernelFunction> general{};
  std::size_t scratch_floats = 0;
  std::shared_ptr<void> owner{};  ///< The functions last as long as this.
};

NativeCode compile_native(const CodeRequest& request);
std::string llvm_text(const CodeRequest& request);
std::string assembly_text(const CodeRequest& request);

}  // namespace patchfuse
