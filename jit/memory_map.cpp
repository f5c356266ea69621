#include "jit/memory_map.hpp"

namespace patchfuse {

static_assert(runtime::LineShape::spare == longest_trip && runtime::Transport::grid == control_grid);

MemoryMap::MemoryMap(const Program& program, const Plan& plan)
    : control_slots(program.size()), state_slots(program.roots.next.size()), lines(program.lines.size()) {
  for (std::uint32_t slot = 0; slot < plan.controls.size(); ++slot) control_slots[plan.controls[slot]] = slot;
  for (std::uint32_t slot = 0; slot < plan.live.states.size(); ++slot) state_slots[plan.live.states[slot]] = slot;
  for (const auto& [id, matrix] : plan.readouts) readout_slots.emplace(id, readout_slots.size());
  for (const LineId line : plan.live.lines) {
    const std::optional<std::size_t> convolution = program.lines[line].convolution;
    lines[line] = {line_floats, convolution
                                    ? runtime::LineShape::window(program[program.convolutions[*convolution].hop].number)
                                    : runtime::LineShape::ring(program[plan.reaches.at(line)].number)};
    line_floats += lines[line].shape.floats();
  }
}

}  // namespace patchfuse
