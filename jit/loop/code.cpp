#include "jit/loop/code.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <utility>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

using Types = std::vector<Type>;

/// Each operand has the result's type, or is a single that stands for a vector or quad.
bool can_make(Type result, const Types& operands) {
  const auto fits = [result](Type type) { return type == result || (type == Type::single && !is_scalar(result)); };
  return std::ranges::all_of(operands, fits) && std::ranges::count(operands, result) > 0;
}

bool is_sound_operation(const Instruction& instruction, const Types& operands) {
  const Operation& described = operation(instruction.op);
  const bool is_cold = described.kind == OpKind::library && instruction.type == Type::exact;
  if ((described.kind != OpKind::primitive && !is_cold) || operands.size() != described.operands) return false;
  const bool chooses_by_scalars = instruction.op == Op::if_less && operands[0] == operands[1] &&
                                  is_scalar(operands[0]) && operands[2] == instruction.type &&
                                  operands[3] == instruction.type;
  return chooses_by_scalars || can_make(instruction.type, operands);
}

bool is_sound_access(Array array, Type type, bool limits_lanes) {
  const bool holds_doubles = array.memory == Memory::states || array.memory == Memory::exacts;
  if (type == Type::index || (limits_lanes && type != Type::vector)) return false;
  return array.memory == Memory::table || holds_doubles == (type == Type::exact);
}

/// `variables` are those of the innermost open loop.
bool is_well_typed(const Instruction& instruction, const Types& operands, const Types& variables) {
  const auto is = [&](Type result, const Types& wanted) { return instruction.type == result && operands == wanted; };
  switch (instruction.action) {
    case Action::number: return is_scalar(instruction.type) && operands.empty();
    case Action::lanes:
    case Action::argument: return is(Type::index, {});
    case Action::apply: return is_sound_operation(instruction, operands);
    case Action::multiply_add: return operands.size() == 3 && can_make(instruction.type, operands);
    case Action::low_bits: return is(Type::index, {Type::index, Type::index});
    case Action::shift_down: return is(Type::index, {Type::index});
    case Action::piece: return is(Type::index, {Type::exact});
    case Action::convert:
      return operands.size() == 1 &&
             (is_scalar(instruction.type) ? is_scalar(operands[0]) : operands[0] == Type::single);
    case Action::load:
      return (operands == Types{Type::index} || operands == Types{Type::index, Type::index}) &&
             is_sound_access(instruction.array, instruction.type, operands.size() == 2);
    case Action::store:
      return operands.size() >= 2 && operands[0] == Type::index &&
             is_sound_access(instruction.array, operands[1], operands.size() == 3);
    case Action::part: return is(Type::vector, {Type::quad});
    case Action::join: return is(Type::quad, Types(quad_parts, Type::vector));
    case Action::to_dealt:
    case Action::to_time: return is(Type::quad, {Type::quad});
    case Action::later: return is(Type::vector, {Type::vector});
    case Action::lane: return is(Type::single, {Type::vector, Type::index});
    case Action::carry: return operands == Types{instruction.type};
    case Action::loop: return is(Type::index, Types(3, Type::index));
    case Action::end: return is(Type::none, variables);
    case Action::remark:
    case Action::balance: return is(Type::none, {});
    case Action::source: return is(Type::exact, {});
    case Action::design:
    case Action::open:
    case Action::tune: return is(Type::none, Types(operands.size(), Type::exact));
    case Action::fill: return is(Type::none, {Type::index, Type::index, Type::exact});
    case Action::rest: return is(Type::exact, {Type::exact});
  }
  return false;
}

}  // namespace

std::string_view name_of(Argument argument) {
  switch (argument) {
    case Argument::start: return "start";
    case Argument::count: return "count";
    case Argument::clock: return "clock";
  }
  return {};
}

std::string_view name_of(Memory memory) {
  switch (memory) {
    case Memory::input: return "inputs";
    case Memory::output: return "outputs";
    case Memory::states: return "states";
    case Memory::lines: return "lines";
    case Memory::singles: return "singles";
    case Memory::exacts: return "exacts";
    case Memory::scratch: return "scratch";
    case Memory::table: return "table";
  }
  return {};
}

std::size_t machine_size(const Function& function) {
  std::size_t size = 0;
  for (const Instruction& each : function) {
    const bool costs_nothing = each.operands.empty() || each.action == Action::part || each.action == Action::join;
    if (!costs_nothing) size += each.type == Type::quad ? quad_parts : 1;
  }
  return size;
}

Function without_dead_code(const Function& function) {
  IdVector<Register, bool> used(function.size());
  for (std::size_t i = function.size(); i-- > 0;) {
    const Register each = static_cast<Register>(i);
    used[each] = used[each] || function[each].has_effect();
    if (!used[each]) continue;
    for (const Register operand : function[each].operands) used[operand] = true;
  }
  Function kept;
  IdVector<Register, Register> renamed(function.size());
  for (std::size_t i = 0; i < function.size(); ++i) {
    const Register each = static_cast<Register>(i);
    if (!used[each]) continue;
    Instruction instruction = function[each];
    for (Register& operand : instruction.operands) operand = renamed[operand];
    renamed[each] = kept.add(std::move(instruction));
  }
  return kept;
}

void verify(const Function& function) {
  struct OpenLoop {
    std::size_t start;
    Types variables;
  };
  std::vector<OpenLoop> open;
  Types waiting;
  std::vector<bool> in_scope;
  for (const Instruction& instruction : function) {
    const auto require = [&](bool holds, std::string_view fault) {
      if (!holds) throw Error(concat("a fault in the compiler: instruction ", in_scope.size(), " of the loop ", fault));
    };
    Types operands;
    for (const Register operand : instruction.operands) {
      require(index_of(operand) < in_scope.size() && in_scope[index_of(operand)], "uses a value that it cannot see");
      operands.push_back(function[operand].type);
    }
    require(instruction.action != Action::end || !open.empty(), "closes no loop");
    require(is_well_typed(instruction, operands, open.empty() ? Types{} : open.back().variables), "has a wrong type");
    if (instruction.action == Action::carry) waiting.push_back(instruction.type);
    if (instruction.opens_a_loop()) open.push_back({in_scope.size(), std::exchange(waiting, {})});
    in_scope.push_back(instruction.type != Type::none);
    if (instruction.action != Action::end) continue;
    std::fill(in_scope.begin() + static_cast<std::ptrdiff_t>(open.back().start), in_scope.end(), false);
    open.pop_back();
  }
  if (!open.empty() || !waiting.empty()) throw Error("a fault in the compiler: a loop is left open");
}

}  // namespace patchfuse
