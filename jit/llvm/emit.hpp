#pragma once

#include "jit/llvm/native_code.hpp"

namespace llvm {
class Module;
}

namespace patchfuse {

struct EmittedKernel {
  std::vector<std::string> functions;
  std::size_t scratch_floats = 0;
};

/// Adds a kernel's functions to the module.
EmittedKernel emit_kernel(llvm::Module& module, const CodeRequest& request, const Kernel& kernel,
                          const std::string& name);

}  // namespace patchfuse
