#pragma once

#include "jit/llvm/generator.hpp"

namespace llvm {
class Function;
class Module;
}  // namespace llvm

namespace patchfuse {

/// Adds a function of the loop IR to the module, as a `KernelFunction`.
llvm::Function& print_llvm(llvm::Module& module, const Cpu& cpu, const NamedPiece& piece);

}  // namespace patchfuse
