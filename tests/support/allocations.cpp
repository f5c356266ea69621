#include "tests/support/allocations.hpp"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace {

std::atomic<size_t> made;
std::atomic<size_t> freed;

void* allocate(size_t size, std::align_val_t alignment = std::align_val_t{16}) noexcept {
  ++made;
  void* memory = nullptr;
  return posix_memalign(&memory, std::max<size_t>(static_cast<size_t>(alignment), 16), std::max<size_t>(size, 1)) == 0
             ? memory
             : nullptr;
}

void* or_throw(void* memory) { return memory != nullptr ? memory : throw std::bad_alloc(); }

void release(void* memory) {
  if (memory != nullptr) ++freed;
  std::free(memory);
}

}  // namespace

size_t patchfuse::test::allocations() { return made; }
long patchfuse::test::live_allocations() { return made - freed; }

void* operator new(size_t size) { return or_throw(allocate(size)); }
void* operator new(size_t size, std::align_val_t alignment) { return or_throw(allocate(size, alignment)); }
void* operator new(size_t size, const std::nothrow_t& /*tag*/) noexcept { return allocate(size); }
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, size_t /*size*/) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { release(memory); }
void operator delete(void* memory, size_t /*size*/, std::align_val_t /*alignment*/) noexcept { release(memory); }
