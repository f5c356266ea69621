#include "jit/llvm/native_code.hpp"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/Support/TargetSelect.h>

#include "jit/image/make_image.hpp"
#include "jit/llvm/generator.hpp"

namespace patchfuse {
namespace {

const llvm::orc::JITTargetMachineBuilder& host_machine() {
  static const llvm::orc::JITTargetMachineBuilder machine = [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    return require(llvm::orc::JITTargetMachineBuilder::detectHost());
  }();
  return machine;
}

const Cpu& host_cpu() {
  static const Cpu cpu{host_machine().getTargetTriple().str(), host_machine().getCPU(),
                       host_machine().getFeatures().getString()};
  return cpu;
}

std::string both_kernels(const Plan& plan, Listing listing) {
  std::vector<NamedPiece> pieces = pieces_of(plan, plan.steady);
  std::ranges::copy(pieces_of(plan, plan.general), std::back_inserter(pieces));
  return listing_of(host_cpu(), pieces, listing);
}

}  // namespace

int host_lanes() {
  static const int lanes = host_cpu().has("avx512f") ? 16 : host_cpu().has("avx") ? 8 : 4;
  return lanes;
}

std::vector<MachineCode> compile_native(const Plan& plan, const std::vector<const Kernel*>& kernels) {
  std::vector<NamedPiece> pieces;
  for (const Kernel* kernel : kernels) std::ranges::copy(pieces_of(plan, *kernel), std::back_inserter(pieces));
  const std::shared_ptr<llvm::orc::LLJIT> jit = require(llvm::orc::LLJITBuilder()
                                                            .setJITTargetMachineBuilder(host_machine())
                                                            .setPlatformSetUp(llvm::orc::setUpInactivePlatform)
                                                            .create());
  for (std::unique_ptr<llvm::MemoryBuffer>& object : objects_of(host_cpu(), pieces))
    require(jit->addObjectFile(std::move(object)));
  std::vector<MachineCode> loaded;
  std::size_t next = 0;
  for (const Kernel* kernel : kernels) {
    MachineCode& code = loaded.emplace_back(outline_of(*kernel));
    code.owner = jit;
    for (MachineCode::Piece& piece : code.pieces) piece.entry = require(jit->lookup(pieces[next++].name)).getValue();
  }
  return loaded;
}

std::string llvm_text(const Plan& plan) { return both_kernels(plan, Listing::llvm); }
std::string assembly_text(const Plan& plan) { return both_kernels(plan, Listing::assembly); }

}  // namespace patchfuse
