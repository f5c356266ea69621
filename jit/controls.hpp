#pragma once

#include <span>

#include "jit/memory_map.hpp"

namespace patchfuse {

/// The values below audio rate, and the scan tables that follow from them. They change only while a knob moves, so
/// interpreting them costs less than compiling them would.
class Controls {
 public:
  Controls(const Program& program, const Plan& plan, const MemoryMap& memory, int lanes);

  /// Works out again whatever depends on a knob that has moved. It allocates nothing.
  void update(std::span<const runtime::Knob> knobs) noexcept;

  std::vector<double> doubles;
  std::vector<float> floats;
  std::vector<runtime::ScanTable> tables;

 private:
  struct Instruction {
    Op op;
    std::uint32_t slot;
    std::uint32_t knob;
    std::array<std::uint32_t, max_operands> operands;
  };
  struct Matrix {
    std::array<std::uint32_t, 4> slots;
    std::size_t parts;
  };

  [[nodiscard]] bool any_changed(const std::array<std::uint32_t, 4>& slots) const noexcept;

  std::vector<Instruction> instructions_;
  std::vector<Matrix> matrices_;
  std::vector<std::uint8_t> changed_;
  std::size_t lanes_;
  bool first_update_ = true;
};

}  // namespace patchfuse
