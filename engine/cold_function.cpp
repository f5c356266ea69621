#include "engine/cold_function.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/run/scan_table.hpp"

namespace patchfuse {
namespace {

/// By the name that C++ has for it.
template <std::size_t Order = runtime::largest_scan_order>
void (*table_design(const std::string& name))(const double*, float*) noexcept {
  const std::string order = "<" + std::to_string(Order) + ">";
  if (name == "scan_powers" + order) return runtime::scan_powers<Order>;
  if (name == "scan_intake" + order) return runtime::scan_intake<Order>;
  if (name == "scan_readout" + order) return runtime::scan_readout<Order>;
  if constexpr (Order > 1) return table_design<Order - 1>(name);
  return nullptr;
}

}  // namespace

ColdFunction::ColdFunction(const Function& function, Workings& workings)
    : workings_(workings), changed_(function.size()) {
  std::vector<std::size_t> open_loops;
  std::vector<Register> variables;
  std::size_t most_cells = 0;
  for (const Instruction& instruction : function) {
    Step step{&instruction, values_.add(instruction.number)};
    if (instruction.action == Action::number || instruction.action == Action::remark) continue;
    const std::vector<Register>& operands = instruction.operands;
    for (std::size_t i = 0; i < max_operands && !operands.empty(); ++i)
      step.operands[i] = operands[i < operands.size() ? i : 0];
    gathered_.resize(std::max(gathered_.size(), operands.size()));
    if (instruction.action == Action::apply) step.evaluate = operation(instruction.op).evaluate;
    if (instruction.action == Action::design) step.design = table_design(instruction.text);
    if (instruction.action == Action::carry) variables.push_back(step.result);
    if (instruction.action == Action::balance) most_cells = std::max(most_cells, variables.size());
    if (instruction.opens_a_loop()) {
      step.variables = std::exchange(variables, {});
      open_loops.push_back(steps_.size());
    }
    if (instruction.action == Action::end) {
      steps_[open_loops.back()].end = steps_.size();
      open_loops.pop_back();
    }
    steps_.push_back(std::move(step));
  }
  settler_.prepare(most_cells);
}

void ColdFunction::run(std::size_t first, std::size_t end) {
  for (std::size_t index = first; index < end; ++index) {
    const Step& step = steps_[index];
    if (step.end == 0) {
      values_[step.result] = result_of(step);
      continue;
    }
    if (step.instruction->action == Action::loop) {
      run_loop(index);
    } else {
      run_balance(index);
    }
    index = step.end;
  }
}

void ColdFunction::run_for_changes() noexcept {
  const auto has_changed = [this](Register operand) { return changed_[operand] != 0; };
  for (const Step& step : steps_) {
    const std::vector<Register>& operands = step.instruction->operands;
    const bool is_due = !has_run_ || operands.empty() || std::ranges::any_of(operands, has_changed);
    const double value = is_due ? result_of(step) : values_[step.result];
    changed_[step.result] = value == values_[step.result] ? 0 : 1;
    values_[step.result] = value;
  }
  has_run_ = true;
}

void ColdFunction::run_loop(std::size_t index) {
  const Step& loop = steps_[index];
  const auto& [begin, end, stride, unused] = loop.operands;
  for (values_[loop.result] = values_[begin]; values_[loop.result] < values_[end];
       values_[loop.result] += values_[stride]) {
    run(index + 1, loop.end);
    const double* next = values_of(steps_[loop.end].instruction->operands);
    for (const Register variable : loop.variables) values_[variable] = *next++;
  }
}

void ColdFunction::run_balance(std::size_t index) {
  const Step& balance = steps_[index];
  const std::size_t cells = balance.variables.size();
  std::array<double, runtime::most_cells_balanced> delays{};
  std::copy_n(values_of(balance.variables), cells, delays.begin());
  const auto hold = [&](const double* held) {
    for (const Register variable : balance.variables) values_[variable] = *held++;
  };
  hold(settler_.settle(cells, delays.data(), [&](const double* held, double* next) {
    hold(held);
    run(index + 1, balance.end);
    std::copy_n(values_of(steps_[balance.end].instruction->operands), cells, next);
  }));
}

double ColdFunction::result_of(const Step& step) {
  const auto& [first, second, third, fourth] = step.operands;
  const Operands x{values_[first], values_[second], values_[third], values_[fourth]};
  if (step.evaluate != nullptr) return step.evaluate(x);
  const Instruction& instruction = *step.instruction;
  const std::uint32_t which = instruction.array.which;
  const auto whole = [](double number) { return static_cast<std::size_t>(number); };
  switch (instruction.action) {
    case Action::source: {
      if (instruction.op == Op::sample_rate) return workings_.sample_rate;
      const runtime::Knob& knob = workings_.knobs[whole(instruction.number)];
      return instruction.op == Op::knob ? knob.target : knob.stepped;
    }
    case Action::convert:
    case Action::carry: return x[0];
    case Action::piece: return static_cast<double>(piece_of(x[0]));
    case Action::low_bits: return static_cast<double>(whole(x[0]) % whole(x[1]));
    case Action::load: {
      const bool is_table = instruction.array.memory == Memory::table;
      return (is_table ? workings_.image.tables[which].numbers : workings_.exacts)[whole(x[0] + instruction.number)];
    }
    case Action::store: store(instruction, whole(x[0] + instruction.number), x[1]); break;
    case Action::design:
      step.design(values_of(instruction.operands), &workings_.singles[whole(instruction.number)]);
      break;
    case Action::fill:
      for (Voice& voice : workings_.voices) runtime::fill_at_rest(&voice.lines[whole(x[0])], whole(x[1]), x[2]);
      break;
    case Action::open:
      workings_.inserts[which] =
          open_insert(*workings_.image.inserts[which].insert, values_of(instruction.operands), workings_.voices.size());
      break;
    case Action::tune: workings_.inserts[which]->tune(values_of(instruction.operands)); break;
    case Action::rest: return workings_.inserts[which]->rest_at(x[0], whole(instruction.number));
    // These are dealt with elsewhere,
    case Action::number:
    case Action::apply:
    case Action::loop:
    case Action::balance:
    case Action::end:
    case Action::remark:
    // and only kernels have these.
    case Action::lanes:
    case Action::argument:
    case Action::multiply_add:
    case Action::shift_down:
    case Action::part:
    case Action::join:
    case Action::to_dealt:
    case Action::to_time:
    case Action::later:
    case Action::lane: break;
  }
  return 0;
}

void ColdFunction::store(const Instruction& instruction, std::size_t place, double value) {
  if (instruction.array.memory == Memory::singles) workings_.singles[place] = static_cast<float>(value);
  if (instruction.array.memory == Memory::exacts) workings_.exacts[place] = value;
  if (instruction.array.memory != Memory::states) return;
  for (Voice& voice : workings_.voices) voice.states[place] = value;
}

const double* ColdFunction::values_of(const std::vector<Register>& registers) {
  std::ranges::transform(registers, gathered_.begin(), [this](Register each) { return values_[each]; });
  return gathered_.data();
}

}  // namespace patchfuse
