#include <algorithm>

#include "core/text/text.hpp"
#include "jit/image/make_image.hpp"

namespace patchfuse {
namespace {

std::string_view name_of(Type type) {
  constexpr std::array<std::string_view, 6> names{"", "index", "exact", "single", "vector", "quad"};
  return names.at(static_cast<std::size_t>(type));
}

/// As `singles[%5 + 16]`.
std::string element_of(const Instruction& access, const std::string& index) {
  const Memory memory = access.array.memory;
  const bool is_one_of_several = memory == Memory::input || memory == Memory::output || memory == Memory::table;
  const std::string offset = format_fixed(access.number, 0);
  return concat(name_of(memory), is_one_of_several ? concat(" ", access.array.which) : "", "[",
                index == "0"         ? offset
                : access.number == 0 ? index
                                     : concat(index, " + ", offset),
                "]");
}

/// What it does, without its operands.
std::string verb_of(const Instruction& instruction) {
  const std::string insert = concat(" insert ", instruction.array.which);
  switch (instruction.action) {
    case Action::number: return concat(instruction.number);
    case Action::lanes: return "lanes";
    case Action::argument: return std::string(name_of(static_cast<Argument>(instruction.number)));
    case Action::apply: return std::string(operation(instruction.op).name);
    case Action::multiply_add: return "multiply_add";
    case Action::low_bits: return "low_bits";
    case Action::shift_down: return concat("shift_down by ", instruction.number);
    case Action::piece: return "piece";
    case Action::convert: return "convert";
    case Action::load: return "load";
    case Action::store: return "store";
    case Action::part: return concat("part ", instruction.number, " of");
    case Action::join: return "join";
    case Action::to_dealt: return "to_dealt";
    case Action::to_time: return "to_time";
    case Action::later: return concat("later by ", instruction.number);
    case Action::lane: return "lane";
    case Action::carry: return "carry";
    case Action::loop: return "loop";
    case Action::end: return "end";
    case Action::remark: return "";
    case Action::source: return std::string(operation(instruction.op).name);
    case Action::balance: return "balance";
    case Action::design: return concat("design singles[", instruction.number, "] from");
    case Action::fill: return "fill lines";
    case Action::open: return "open" + insert;
    case Action::tune: return "tune" + insert;
    case Action::rest: return concat("rest", insert, " output ", instruction.number);
  }
  return {};
}

/// A number is written where it is used.
std::string function_lines(const Function& function, const Names& origins) {
  std::string text;
  std::size_t depth = 1;
  std::uint32_t index = 0;
  for (const Instruction& instruction : function) {
    const std::string result =
        instruction.type == Type::none ? "" : concat("%", index, " = ", name_of(instruction.type), " ");
    ++index;
    if (instruction.action == Action::number) continue;
    Names operands;
    for (const Register operand : instruction.operands)
      operands.push_back(function[operand].action == Action::number ? verb_of(function[operand])
                                                                    : concat("%", index_of(operand)));
    if (instruction.reaches_an_array()) operands.front() = element_of(instruction, operands.front());
    if (instruction.action == Action::end) --depth;
    const std::string code =
        concat(std::string(2 * depth, ' '), result, verb_of(instruction), " ", join(operands, ", "));
    if (instruction.opens_a_loop()) ++depth;
    const bool names_its_node =
        instruction.text.empty() && !is_scalar(instruction.type) && instruction.type != Type::none;
    const std::string& note = names_its_node ? origins[instruction.origin] : instruction.text;
    text += note.empty() ? code.substr(0, code.find_last_not_of(' ') + 1) : concat(pad_right(code, 64), " ; ", note);
    text += "\n";
  }
  return text;
}

}  // namespace

std::string loop_text(const Image& image, const Plan& plan) {
  std::string text =
      concat("prepare:\n", function_lines(image.prepare, plan.origins), "update:\n",
             function_lines(image.update, plan.origins), "start:\n", function_lines(image.start, plan.origins));
  for (const Kernel* kernel : {&plan.steady, &plan.general}) {
    if (!kernel->pieces.empty()) text += kernel->name + ":\n";
    for (const Kernel::Piece& piece : kernel->pieces) {
      text += function_lines(piece.function, plan.origins);
      if (piece.insert) text += concat("  run insert ", *piece.insert, "\n");
    }
  }
  if (!image.memories.empty()) text += "memories:\n";
  for (const NamedMemory& memory : image.memories) {
    text +=
        concat("  ", memory.name, image.channels > 1 ? concat(", channel ", memory.channel) : "", ": ",
               memory.states.size(), " states, ", memory.pasts.size(), " pasts, ", memory.inserts.size(), " inserts\n");
  }
  return text;
}

}  // namespace patchfuse
