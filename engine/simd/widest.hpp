#pragma once

#include <cstddef>

// Builds run-time code for several instruction sets in one library. Work is inlined into whatever `Target::run` it is
// called from, and so takes on that instruction set.
namespace patchfuse {

struct Baseline {
  static constexpr std::size_t lanes = 4;
  template <class Work>
  [[gnu::flatten]] static void run(Work work) {
    work();
  }
};

#ifdef __x86_64__
struct Avx2 {
  static constexpr std::size_t lanes = 8;
  template <class Work>
  [[gnu::target("avx2,fma"), gnu::flatten]] static void run(Work work) {
    work();
  }
};

struct Avx512 {
  static constexpr std::size_t lanes = 16;
  template <class Work>
  [[gnu::target("avx512f,fma"), gnu::flatten]] static void run(Work work) {
    work();
  }
};
#endif

/// Calls `use` with the target that has the widest vectors that this CPU runs.
template <class Use>
decltype(auto) with_widest_target(Use use) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return use(Avx512{});
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return use(Avx2{});
#endif
  return use(Baseline{});
}

}  // namespace patchfuse
