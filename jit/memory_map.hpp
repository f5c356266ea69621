#pragma once

#include "jit/runtime/line_shape.hpp"
#include "jit/runtime/scan_table.hpp"
#include "jit/runtime/transport.hpp"
#include "jit/vectorise/kernel.hpp"

namespace patchfuse {

/// Where compiled code finds things. The program must have been lowered for one sample rate.
struct MemoryMap {
  struct PlacedLine {
    std::size_t offset = 0;
    runtime::LineShape shape{};
  };

  MemoryMap(const Program& program, const Plan& plan);

  IdVector<ValueId, std::uint32_t> control_slots;
  IdVector<StateId, std::uint32_t> state_slots;
  std::map<ValueId, std::size_t> readout_slots;
  IdVector<LineId, PlacedLine> lines;
  std::size_t line_floats = 0;
};

/// Runs `count` frames of one voice. `frame` counts from the last reset, and `glided` from when the ramps were set.
using KernelFunction = void (*)(const float* left_in, const float* right_in, float* left_out, float* right_out,
                                int count, std::uint32_t frame, int glided, double* states, float* lines,
                                const float* floats, const double* doubles, const runtime::ScanTable* tables,
                                const runtime::Readout* readouts, const runtime::Knob* knobs, float* scratch);

}  // namespace patchfuse
