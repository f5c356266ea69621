// The kernels call nothing, and refer only to their own constants, by distance. So once those distances are filled in,
// their code runs wherever it lies, with no loader. The objects are ELF whatever the system.
#include "jit/llvm/portable_code.hpp"

#include <llvm/BinaryFormat/ELF.h>
#include <llvm/Object/ELFObjectFile.h>
#include <llvm/Support/Endian.h>
#include <llvm/Support/TargetSelect.h>

#include <future>
#include <mutex>

#include "core/text/text.hpp"
#include "engine/image_bytes.hpp"
#include "jit/image/make_image.hpp"
#include "jit/jit_runner.hpp"
#include "jit/llvm/generator.hpp"

namespace patchfuse {
namespace {

struct Width {
  int lanes;
  Cpu cpu;
};

/// `best_image` asks the CPU for these same features.
std::vector<Width> widths_of(Architecture architecture) {
  if (architecture == Architecture::aarch64) return {{4, {"aarch64-unknown-linux-gnu", "generic"}}};
  const std::string triple = "x86_64-unknown-linux-gnu";
  return {
      {4, {triple, "x86-64", "", "generic"}},
      {8, {triple, "x86-64", "+sse4.1,+avx,+avx2,+fma", "x86-64-v3"}},
      {16, {triple, "x86-64", "+sse4.1,+avx,+avx2,+fma,+avx512f,+avx512vl,+avx512dq,+avx512bw,+evex512", "x86-64-v4"}}};
}

/// What the four bytes at `place` become, when they are to lead to `target`. Both count from the start of a page.
std::uint32_t relocated(std::uint32_t word, bool is_x86, std::uint64_t type, std::uint64_t place,
                        std::uint64_t target) {
  namespace elf = llvm::ELF;
  const auto bits = [](std::uint64_t x, unsigned from, unsigned count) {
    return static_cast<std::uint32_t>(x >> from) & ((1U << count) - 1);
  };
  if (is_x86 && (type == elf::R_X86_64_PC32 || type == elf::R_X86_64_PLT32))
    return static_cast<std::uint32_t>(target - place);
  if (!is_x86 && type == elf::R_AARCH64_ADR_PREL_PG_HI21) {
    const std::uint64_t pages = target / image_alignment - place / image_alignment;
    return word | bits(pages, 0, 2) << 29U | bits(pages, 2, 19) << 5U;
  }
  // The place within the page, in units of what is loaded.
  static const std::map<std::uint64_t, unsigned> scales{{elf::R_AARCH64_ADD_ABS_LO12_NC, 0},
                                                        {elf::R_AARCH64_LDST32_ABS_LO12_NC, 2},
                                                        {elf::R_AARCH64_LDST64_ABS_LO12_NC, 3},
                                                        {elf::R_AARCH64_LDST128_ABS_LO12_NC, 4}};
  if (is_x86 || !scales.contains(type)) throw Error(concat("a fault in the compiler: it cannot relocate kind ", type));
  return word | bits(target, scales.at(type), 12 - scales.at(type)) << 10U;
}

/// Lays objects end to end.
class Linker {
 public:
  void add(const llvm::MemoryBuffer& bytes, bool is_x86) {
    using namespace llvm::object;
    const std::unique_ptr<ObjectFile> object = require(ObjectFile::createELFObjectFile(bytes));
    std::map<std::uint64_t, std::uint64_t> starts;
    for (const ELFSectionRef section : object->sections()) {
      if ((section.getFlags() & llvm::ELF::SHF_ALLOC) == 0) continue;
      code.resize(llvm::alignTo(code.size(), section.getAlignment()));
      starts[section.getIndex()] = code.size();
      code += require(section.getContents());
    }
    const auto place_of = [&](const SymbolRef& symbol) {
      const section_iterator section = require(symbol.getSection());
      if (section == object->section_end())
        throw Error("a fault in the compiler: a kernel calls " + require(symbol.getName()).str());
      return starts.at(section->getIndex()) + require(symbol.getValue());
    };
    for (const SymbolRef symbol : object->symbols()) {
      if (require(symbol.getType()) == SymbolRef::ST_Function)
        entries[require(symbol.getName()).str()] = place_of(symbol);
    }
    for (const SectionRef section : object->sections()) {
      for (const ELFRelocationRef relocation : section.relocations()) {
        const std::uint64_t place =
            starts.at(require(section.getRelocatedSection())->getIndex()) + relocation.getOffset();
        const std::uint64_t target = place_of(*relocation.getSymbol()) + require(relocation.getAddend());
        const std::uint32_t word = llvm::support::endian::read32le(&code[place]);
        llvm::support::endian::write32le(&code[place], relocated(word, is_x86, relocation.getType(), place, target));
      }
    }
  }

  std::string code;
  std::map<std::string, std::uint64_t> entries;  ///< Of two with one name, the later.
};

/// A plan adds to its program, so each has its own.
struct PlannedProgram {
  std::unique_ptr<Program> program;
  Plan plan;
};

std::vector<PlannedProgram> plans_for(const LowerFor& lower_for, bool must_pair, int lanes) {
  std::vector<PlannedProgram> plans;
  const auto add = [&](int channels) {
    std::unique_ptr<Program> program = lower_for(channels);
    const bool may_pair = suits_pairing(*program);
    Plan plan = make_plan(*program, lanes);
    plans.push_back({std::move(program), std::move(plan)});
    return may_pair && plans.back().plan.steady.has_serial_loop;
  };
  if (add(1) || must_pair) add(2);
  return plans;
}

/// One width's images, before their code has a place.
struct UnlinkedImages {
  std::vector<Image> images{};
  Names entries{};  ///< Of each image's general pieces, and then of its steady ones.
  std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects{};
};

UnlinkedImages compile_width(const LowerFor& lower_for, bool must_pair, const Width& width) {
  // Each thread makes an object, so their number is fixed: the bytes must not depend on this machine's cores.
  constexpr std::size_t threads = 3;
  std::vector<PlannedProgram> plans = plans_for(lower_for, must_pair, width.lanes);
  UnlinkedImages made;
  std::vector<NamedPiece> pieces;
  for (auto& [program, plan] : plans) {
    Image& image = made.images.emplace_back(make_image(*program, plan));
    image.general = outline_of(plan.general);
    image.steady = outline_of(plan.steady);
    for (const Kernel* kernel : {&plan.general, &plan.steady})
      std::ranges::copy(pieces_of(plan, *kernel, concat("image", made.images.size(), "_")), std::back_inserter(pieces));
  }
  for (const NamedPiece& piece : pieces) made.entries.push_back(piece.name);
  made.objects = objects_of(width.cpu, pieces, threads);
  return made;
}

}  // namespace

std::string compile_portable(const LowerFor& lower_for, bool must_pair, Architecture architecture) {
  static std::once_flag initialised;
  std::call_once(initialised, [] {
    host_lanes();  // This CPU's own target is set up there, and not twice at once.
    llvm::InitializeAllTargetInfos();
    llvm::InitializeAllTargets();
    llvm::InitializeAllTargetMCs();
    llvm::InitializeAllAsmPrinters();
  });
  std::mutex lowering;
  const LowerFor lower_in_turn = [&](int channels) {
    const std::scoped_lock lock(lowering);
    return lower_for(channels);
  };
  std::vector<std::future<UnlinkedImages>> jobs;
  for (const Width& width : widths_of(architecture))
    jobs.push_back(std::async(std::launch::async | std::launch::deferred, compile_width, std::cref(lower_in_turn),
                              must_pair, width));
  std::vector<Image> images;
  Linker linker;
  for (std::future<UnlinkedImages>& job : jobs) {
    UnlinkedImages made = job.get();
    for (const std::unique_ptr<llvm::MemoryBuffer>& object : made.objects)
      linker.add(*object, architecture == Architecture::x86_64);
    std::size_t next = 0;
    for (Image& image : made.images) {
      for (MachineCode* code : {&image.general, &image.steady}) {
        for (MachineCode::Piece& piece : code->pieces) piece.entry = linker.entries.at(made.entries[next++]);
      }
      images.push_back(std::move(image));
    }
  }
  return write_images(images, linker.code);
}

}  // namespace patchfuse
