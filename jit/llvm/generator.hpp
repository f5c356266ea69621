#pragma once

#include <llvm/Support/Error.h>
#include <llvm/Support/MemoryBuffer.h>

#include "jit/plan/plan.hpp"

// From the loop IR to object files, for this CPU or for another.
namespace patchfuse {

/// In LLVM's words.
struct Cpu {
  std::string triple;
  std::string name;
  std::string features{};
  std::string tuning{};

  [[nodiscard]] bool has(std::string_view feature) const;
  [[nodiscard]] bool is_x86() const { return triple.starts_with("x86"); }
  auto operator<=>(const Cpu&) const = default;
};

/// A piece of a kernel, to be compiled as a function of this name.
struct NamedPiece {
  std::string name;
  const Plan* plan;
  const Function* function;
};

std::vector<NamedPiece> pieces_of(const Plan& plan, const Kernel& kernel, std::string_view prefix = {});

std::size_t threads_for_these_cores();
/// On several threads, each of which gives an object. The CPU's target must have been initialised.
std::vector<std::unique_ptr<llvm::MemoryBuffer>> objects_of(const Cpu& cpu, std::vector<NamedPiece> pieces,
                                                            std::size_t threads = threads_for_these_cores());

enum class Listing { llvm, assembly };
std::string listing_of(const Cpu& cpu, const std::vector<NamedPiece>& pieces, Listing listing);

inline void require(llvm::Error error) {
  if (error) throw Error("LLVM could not compile the patch: " + llvm::toString(std::move(error)));
}

template <class Result>
Result require(llvm::Expected<Result> result) {
  require(result.takeError());
  return std::move(*result);
}

}  // namespace patchfuse
