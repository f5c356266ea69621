#include "jit/llvm/native_code.hpp"

#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include "jit/llvm/emit.hpp"

namespace patchfuse {
namespace {

void require(llvm::Error error) {
  if (error) throw Error("LLVM could not compile the patch: " + llvm::toString(std::move(error)));
}

template <class Result>
Result require(llvm::Expected<Result> result) {
  require(result.takeError());
  return std::move(*result);
}

const llvm::orc::JITTargetMachineBuilder& host() {
  static const llvm::orc::JITTargetMachineBuilder machine = [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
    llvm::orc::JITTargetMachineBuilder builder = require(llvm::orc::JITTargetMachineBuilder::detectHost());
    builder.setCodeGenOptLevel(llvm::CodeGenOptLevel::Less);
    builder.setRelocationModel(llvm::Reloc::PIC_);
    builder.setCodeModel(llvm::CodeModel::Small);
    return builder;
  }();
  return machine;
}

std::unique_ptr<llvm::TargetMachine> host_machine() {
  return require(llvm::orc::JITTargetMachineBuilder(host()).createTargetMachine());
}

enum class Purpose { running, reading };

/// The vectoriser has done the optimising, so the module goes to the code generator as it is.
struct KernelModule {
  KernelModule(const CodeRequest& request, Purpose purpose)
      : context(std::make_unique<llvm::LLVMContext>()), module(std::make_unique<llvm::Module>("patch", *context)) {
    context->setDiscardValueNames(purpose == Purpose::running);
    module->setTargetTriple(host().getTargetTriple().str());
    steady = emit_kernel(*module, request, request.plan.steady, "steady");
    general = emit_kernel(*module, request, request.plan.general, "general");
    std::string faults;
    llvm::raw_string_ostream stream(faults);
    if (llvm::verifyModule(*module, &stream)) throw Error("the patch compiled to invalid LLVM IR: " + faults);
  }

  std::unique_ptr<llvm::LLVMContext> context;
  std::unique_ptr<llvm::Module> module;
  EmittedKernel steady;
  EmittedKernel general;
};

}  // namespace

int host_lanes() {
  static const int lanes = [] {
    const llvm::StringMap<bool> features = llvm::sys::getHostCPUFeatures();
    if (features.lookup("avx512f")) return 16;
    return features.lookup("avx") ? 8 : 4;
  }();
  return lanes;
}

NativeCode compile_native(const CodeRequest& request) {
  KernelModule kernels(request, Purpose::running);
  const std::shared_ptr<llvm::orc::LLJIT> jit = require(llvm::orc::LLJITBuilder()
                                                            .setJITTargetMachineBuilder(host())
                                                            .setPlatformSetUp(llvm::orc::setUpInactivePlatform)
                                                            .create());
  require(jit->addIRModule({std::move(kernels.module), std::move(kernels.context)}));
  const auto look_up = [&jit](const EmittedKernel& kernel) {
    std::vector<KernelFunction> functions;
    for (const std::string& name : kernel.functions)
      functions.push_back(require(jit->lookup(name)).toPtr<KernelFunction>());
    return functions;
  };
  return {look_up(kernels.steady), look_up(kernels.general),
          std::max(kernels.steady.scratch_floats, kernels.general.scratch_floats), jit};
}

std::string llvm_text(const CodeRequest& request) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  KernelModule(request, Purpose::reading).module->print(stream, nullptr);
  return text;
}

std::string assembly_text(const CodeRequest& request) {
  const KernelModule kernels(request, Purpose::reading);
  const std::unique_ptr<llvm::TargetMachine> machine = host_machine();
  kernels.module->setDataLayout(machine->createDataLayout());
  llvm::SmallString<0> text;
  llvm::raw_svector_ostream stream(text);
  {
    llvm::legacy::PassManager passes;  // Its printer flushes when it is destroyed.
    if (machine->addPassesToEmitFile(passes, stream, nullptr, llvm::CodeGenFileType::AssemblyFile)) {
      throw Error("LLVM cannot print assembly for this CPU");
    }
    passes.run(*kernels.module);
  }
  return std::string(text);
}

}  // namespace patchfuse
