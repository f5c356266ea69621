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
  std::vector<runtime::Readout> readouts;

 private:
  using Slots = std::array<std::uint32_t, max_operands>;  ///< A shorter list repeats one of its own.

  struct Instruction {
    Op op;
    std::uint32_t slot;
    std::uint32_t knob;
    Slots operands;
  };
  struct Matrix {
    Slots entries;
    Slots gains;
    std::size_t parts;
    bool changed = true;
  };
  struct Weights {
    Slots slots;
    std::size_t matrix;
  };

  [[nodiscard]] bool any_changed(const Slots& slots) const noexcept;

  std::vector<Instruction> instructions_;
  std::vector<Matrix> matrices_;
  std::vector<Weights> weights_;
  std::vector<std::uint8_t> changed_;
  std::size_t lanes_;
  bool first_update_ = true;
};

}  // namespace patchfuse
