#include <cstdint>

#include "tests/fuzz/properties.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  patchfuse::test::PROPERTY({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
