#include "jit/controls.hpp"

namespace patchfuse {

Controls::Controls(const Program& program, const Plan& plan, const MemoryMap& memory, int lanes)
    : doubles(plan.controls.size()),
      floats(plan.controls.size()),
      tables(plan.matrices.size()),
      readouts(plan.readouts.size()),
      changed_(plan.controls.size()),
      lanes_(static_cast<std::size_t>(lanes)) {
  for (const ValueId id : plan.controls) {
    const Value& value = program[id];
    Instruction instruction{value.op, memory.control_slots[id], value.index, {}};
    doubles[instruction.slot] = value.number;
    if (value.op == Op::constant) continue;
    for (std::size_t i = 0; i < max_operands; ++i) {
      instruction.operands[i] = memory.control_slots[value.args[i < value.operands().size() ? i : 0]];
    }
    instructions_.push_back(instruction);
  }
  const auto slots_of = [&memory](std::span<const ValueId> ids) {
    Slots slots;
    for (std::size_t i = 0; i < slots.size(); ++i) slots[i] = memory.control_slots[ids[std::min(i, ids.size() - 1)]];
    return slots;
  };
  for (const ScanMatrix& matrix : plan.matrices)
    matrices_.push_back({slots_of(matrix.entries), slots_of(matrix.gains), static_cast<std::size_t>(matrix.parts)});
  for (const auto& [id, matrix] : plan.readouts)
    weights_.push_back({slots_of(program[id].operands().subspan(1)), matrix});
}

bool Controls::any_changed(const Slots& slots) const noexcept {
  return first_update_ || (changed_[slots[0]] | changed_[slots[1]] | changed_[slots[2]] | changed_[slots[3]]) != 0;
}

void Controls::update(std::span<const runtime::Knob> knobs) noexcept {
  const auto values_of = [this](const Slots& slots) {
    return std::array<double, 4>{doubles[slots[0]], doubles[slots[1]], doubles[slots[2]], doubles[slots[3]]};
  };
  for (const Instruction& instruction : instructions_) {
    double value = doubles[instruction.slot];
    if (!is_pure(instruction.op)) {
      value = instruction.op == Op::knob ? knobs[instruction.knob].target : knobs[instruction.knob].stepped;
    } else if (any_changed(instruction.operands)) {
      value = evaluate(instruction.op, values_of(instruction.operands));
    }
    changed_[instruction.slot] = value != doubles[instruction.slot] ? 1 : 0;
    doubles[instruction.slot] = value;
    floats[instruction.slot] = static_cast<float>(value);
  }
  for (std::size_t i = 0; i < matrices_.size(); ++i) {
    Matrix& matrix = matrices_[i];
    matrix.changed = any_changed(matrix.entries) || any_changed(matrix.gains);
    if (!matrix.changed) continue;
    tables[i].set(values_of(matrix.entries), {doubles[matrix.gains[0]], doubles[matrix.gains[1]]}, matrix.parts,
                  lanes_);
  }
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const auto& [slots, matrix] = weights_[i];
    if (matrices_[matrix].changed || any_changed(slots))
      readouts[i].set(tables[matrix], doubles[slots[0]], doubles[slots[1]], doubles[slots[2]]);
  }
  first_update_ = false;
}

}  // namespace patchfuse
