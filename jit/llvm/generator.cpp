#include "jit/llvm/generator.hpp"

#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/CodeGen/MachineModuleInfo.h>
#include <llvm/CodeGen/Passes.h>
#include <llvm/CodeGen/TargetPassConfig.h>
#include <llvm/ExecutionEngine/Orc/JITTargetMachineBuilder.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/SmallVectorMemoryBuffer.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/Scalar.h>

#include <future>
#include <mutex>
#include <thread>

#include "core/text/text.hpp"
#include "jit/llvm/print.hpp"
#include "jit/llvm/spill.hpp"

namespace patchfuse {
namespace {

std::unique_ptr<llvm::TargetMachine> new_machine(const Cpu& cpu) {
  llvm::orc::JITTargetMachineBuilder builder{llvm::Triple(cpu.triple)};
  builder.setCPU(cpu.name).setFeatures(cpu.features);
  builder.setCodeGenOptLevel(llvm::CodeGenOptLevel::Less);
  builder.setRelocationModel(llvm::Reloc::PIC_);
  builder.setCodeModel(llvm::CodeModel::Small);
  return require(builder.createTargetMachine());
}

/// A target machine serves one thread at a time. Setting one up takes as long as compiling a small patch, so each is
/// kept for the next.
class BorrowedMachine {
 public:
  explicit BorrowedMachine(const Cpu& cpu) {
    const std::scoped_lock lock(shelf().guard);
    machines_ = &shelf().machines[cpu];
    if (machines_->empty()) machines_->push_back(new_machine(cpu));
    machine_ = std::move(machines_->back());
    machines_->pop_back();
  }
  BorrowedMachine(const BorrowedMachine&) = delete;
  BorrowedMachine& operator=(const BorrowedMachine&) = delete;
  ~BorrowedMachine() {
    const std::scoped_lock lock(shelf().guard);
    machines_->push_back(std::move(machine_));
  }

  llvm::TargetMachine& operator*() const { return *machine_; }

 private:
  using Machines = std::vector<std::unique_ptr<llvm::TargetMachine>>;
  struct Shelf {
    std::mutex guard;
    std::map<Cpu, Machines> machines;
  };
  /// Never destroyed, because a thread may still be compiling when the program ends.
  static Shelf& shelf() {
    static Shelf* const only = new Shelf;
    return *only;
  }

  Machines* machines_;
  std::unique_ptr<llvm::TargetMachine> machine_;
};

enum class Purpose { running, reading };

/// The plan is optimised already, so a module goes to the code generator as it is.
struct KernelModule {
  KernelModule(const Cpu& cpu, const std::vector<NamedPiece>& pieces, Purpose purpose) : machine(cpu) {
    context.setDiscardValueNames(purpose == Purpose::running);
#if LLVM_VERSION_MAJOR < 21
    module.setTargetTriple(cpu.triple);
#else
    module.setTargetTriple(llvm::Triple(cpu.triple));
#endif
    module.setDataLayout((*machine).createDataLayout());
    // A few are left for constants.
    const std::size_t usable_registers = cpu.is_x86() && !cpu.has("avx512f") ? 14 : 27;
    for (const NamedPiece& piece : pieces) spill_vectors(print_llvm(module, cpu, piece), usable_registers);
  }

  llvm::LLVMContext context;
  llvm::Module module{"patch", context};
  BorrowedMachine machine;
};

#if LLVM_VERSION_MAJOR < 20
using Generator = llvm::LLVMTargetMachine;
#else
using Generator = llvm::TargetMachine;
#endif

/// It only lends its name to reach a protected member.
struct Selection : llvm::TargetPassConfig {
  static bool add_to(llvm::TargetPassConfig& steps) { return (steps.*&Selection::addCoreISelPasses)(); }
};

/// LLVM's code generator, without what would undo the plan's work and take long over it:
/// - its passes on the IR, which give each address in a loop a register of its own;
/// - hoisting constants out of loops, after which they only have to be spilled;
/// - its schedulers, which pull the interleaved vectors apart, so that the loop waits on each in turn.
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
    steps->setDisableVerify(true);  // `object_of` verifies, and throws where this would abort.
    for (const llvm::AnalysisID unwanted : {
             &llvm::MachineSchedulerID,
             &llvm::PostMachineSchedulerID,
             &llvm::PostRASchedulerID,
             &llvm::EarlyMachineLICMID,
             &llvm::MachineLICMID,
         })
      steps->disablePass(unwanted);
    passes.add(llvm::createTargetTransformInfoWrapperPass(machine.getTargetIRAnalysis()));
    passes.add(llvm::createScalarizeMaskedMemIntrinLegacyPass());  // For a CPU that has no masks.
    bool failed = Selection::add_to(*steps);
    steps->addMachinePasses();
    steps->setInitialized();
    failed = failed || machine.addAsmPrinter(passes, stream, nullptr, type, module_info->getMMI().getContext());
    if (failed) throw Error("LLVM cannot generate code for this CPU");
    passes.run(code.module);
  }
  return bytes;
}

std::unique_ptr<llvm::MemoryBuffer> object_of(const Cpu& cpu, const std::vector<NamedPiece>& pieces) {
  KernelModule code(cpu, pieces, Purpose::running);
  std::string faults;
  llvm::raw_string_ostream stream(faults);
  if (llvm::verifyModule(code.module, &stream)) throw Error("a fault in the compiler: invalid LLVM IR: " + faults);
  return std::make_unique<llvm::SmallVectorMemoryBuffer>(generate(code, llvm::CodeGenFileType::ObjectFile), false);
}

/// A share for each thread. The longest piece that is left goes to the share that has least.
std::vector<std::vector<NamedPiece>> shared_out(std::vector<NamedPiece> pieces, std::size_t threads) {
  std::ranges::stable_sort(pieces, std::greater{},
                           [](const NamedPiece& piece) { return machine_size(*piece.function); });
  std::vector<std::vector<NamedPiece>> shares(std::min(threads, pieces.size()));
  std::vector<std::size_t> loads(shares.size());
  for (const NamedPiece& piece : pieces) {
    const auto lightest = std::ranges::min_element(loads);
    *lightest += machine_size(*piece.function);
    shares[lightest - loads.begin()].push_back(piece);
  }
  return shares;
}

}  // namespace

// One more than the cores evens out a few pieces of unequal length.
std::size_t threads_for_these_cores() { return std::clamp(std::thread::hardware_concurrency() + 1, 2U, 4U); }

bool Cpu::has(std::string_view feature) const {
  return concat(",", features, ",").find(concat(",+", feature, ",")) != std::string::npos;
}

std::vector<NamedPiece> pieces_of(const Plan& plan, const Kernel& kernel, std::string_view prefix) {
  std::vector<NamedPiece> pieces;
  pieces.reserve(kernel.pieces.size());
  for (const Kernel::Piece& piece : kernel.pieces)
    pieces.push_back(
        {concat(prefix, kernel.name, pieces.empty() ? "" : concat("_", pieces.size() + 1)), &plan, &piece.function});
  return pieces;
}

std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects_of(const Cpu& cpu, std::vector<NamedPiece> pieces,
                                                            std::size_t threads) {
  std::vector<std::future<std::unique_ptr<llvm::MemoryBuffer>>> jobs;
  for (std::vector<NamedPiece>& share : shared_out(std::move(pieces), threads)) {
    // The first share runs here, when it is asked for. So does any other for which no thread can be had.
    const std::launch when = jobs.empty() ? std::launch::deferred : std::launch::async | std::launch::deferred;
    jobs.push_back(std::async(when, object_of, std::cref(cpu), std::move(share)));
  }
  std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects;
  objects.reserve(jobs.size());
  for (std::future<std::unique_ptr<llvm::MemoryBuffer>>& job : jobs) objects.push_back(job.get());
  return objects;
}

std::string listing_of(const Cpu& cpu, const std::vector<NamedPiece>& pieces, Listing listing) {
  KernelModule code(cpu, pieces, Purpose::reading);
  if (listing == Listing::assembly) return std::string(generate(code, llvm::CodeGenFileType::AssemblyFile));
  std::string text;
  llvm::raw_string_ostream stream(text);
  code.module.print(stream, nullptr);
  return text;
}

}  // namespace patchfuse
