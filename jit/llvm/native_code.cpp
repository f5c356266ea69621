#include "jit/llvm/native_code.hpp"

#include <llvm/CodeGen/MachineModuleInfo.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/CodeGen/TargetPassConfig.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/SmallVectorMemoryBuffer.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>

#include <future>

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

/// The vectoriser has done the optimising, so a module goes to the code generator as it is.
struct KernelModule {
  explicit KernelModule(Purpose purpose) {
    context.setDiscardValueNames(purpose == Purpose::running);
    module.setTargetTriple(host().getTargetTriple().str());
    module.setDataLayout(machine->createDataLayout());
  }

  llvm::LLVMContext context;
  llvm::Module module{"patch", context};
  std::unique_ptr<llvm::TargetMachine> machine = host_machine();
};

#if LLVM_VERSION_MAJOR < 20
using Generator = llvm::LLVMTargetMachine;
#else
using Generator = llvm::TargetMachine;
#endif

/// LLVM's code generator without its schedulers. They pull the interleaved vectors apart to save registers, and the
/// loop then waits on each in turn.
llvm::SmallString<0> generate(KernelModule& code, llvm::CodeGenFileType type) {
  Generator& machine = static_cast<Generator&>(*code.machine);
  llvm::SmallString<0> bytes;
  llvm::raw_svector_ostream stream(bytes);
  {
    llvm::legacy::PassManager passes;  // It owns them, and its printer flushes when it is destroyed.
    llvm::TargetPassConfig* steps = machine.createPassConfig(passes);
    llvm::MachineModuleInfoWrapperPass* module_info = new llvm::MachineModuleInfoWrapperPass(&machine);
    passes.add(steps);
    passes.add(module_info);
    steps->setDisableVerify(true);  // `compile_kernel` verifies, and throws where this would abort.
    for (const llvm::AnalysisID scheduler :
         {&llvm::MachineSchedulerID, &llvm::PostMachineSchedulerID, &llvm::PostRASchedulerID})
      steps->disablePass(scheduler);
    bool failed = steps->addISelPasses();
    steps->addMachinePasses();
    steps->setInitialized();
    failed = failed || machine.addAsmPrinter(passes, stream, nullptr, type, module_info->getMMI().getContext());
    if (failed) throw Error("LLVM cannot generate code for this CPU");
    passes.run(code.module);
  }
  return bytes;
}

struct CompiledKernel {
  EmittedKernel emitted;
  std::unique_ptr<llvm::MemoryBuffer> object;
};

CompiledKernel compile_kernel(const CodeRequest& request, const Kernel& kernel, const std::string& name) {
  KernelModule code(Purpose::running);
  EmittedKernel emitted = emit_kernel(code.module, request, kernel, name);
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(code.module, &stream)) throw Error("the patch compiled to invalid LLVM IR: " + faults);
  return {std::move(emitted),
          std::make_unique<llvm::SmallVectorMemoryBuffer>(generate(code, llvm::CodeGenFileType::ObjectFile), false)};
}

void emit_both(llvm::Module& module, const CodeRequest& request) {
  emit_kernel(module, request, request.plan.steady, "steady");
  emit_kernel(module, request, request.plan.general, "general");
}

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
  // The second flag makes it run here, later, if no thread can be had.
  std::future<CompiledKernel> steady = std::async(std::launch::async | std::launch::deferred, [&request] {
    return compile_kernel(request, request.plan.steady, "steady");
  });
  const std::shared_ptr<llvm::orc::LLJIT> jit = require(llvm::orc::LLJITBuilder()
                                                            .setJITTargetMachineBuilder(host())
                                                            .setPlatformSetUp(llvm::orc::setUpInactivePlatform)
                                                            .create());
  NativeCode code{{}, {}, 0, jit};
  const auto link = [&](CompiledKernel kernel, std::vector<KernelFunction>& functions) {
    require(jit->addObjectFile(std::move(kernel.object)));
    for (const std::string& name : kernel.emitted.functions)
      functions.push_back(require(jit->lookup(name)).toPtr<KernelFunction>());
    code.scratch_floats = std::max(code.scratch_floats, kernel.emitted.scratch_floats);
  };
  link(compile_kernel(request, request.plan.general, "general"), code.general);
  link(steady.get(), code.steady);
  return code;
}

std::string llvm_text(const CodeRequest& request) {
  KernelModule code(Purpose::reading);
  emit_both(code.module, request);
  std::string text;
  llvm::raw_string_ostream stream(text);
  code.module.print(stream, nullptr);
  return text;
}

std::string assembly_text(const CodeRequest& request) {
  KernelModule code(Purpose::reading);
  emit_both(code.module, request);
  return std::string(generate(code, llvm::CodeGenFileType::AssemblyFile));
}

}  // namespace patchfuse
