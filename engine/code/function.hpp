#pragma once

#include <string>
#include <vector>

#include "engine/code/id_vector.hpp"
#include "engine/code/op.hpp"

// The loop IR: typed instructions, in the order in which they run. Every algorithm is spelt out in it once. A kernel
// becomes machine code, a cold function is interpreted, and either can be printed as C++. The width of a vector may be
// left open, as a C++ export learns it from its own compiler.
namespace patchfuse {

inline constexpr int quad_parts = 4;
inline constexpr int most_lanes = 16;
inline constexpr int longest_trip = quad_parts * most_lanes;
/// A kernel of several sweeps takes no more frames at once, so that what they pass on stays in the first cache.
inline constexpr int longest_swept_run = 2 * longest_trip;

enum class Type : std::uint8_t {
  none,
  index,   ///< `size_t`
  exact,   ///< `double`
  single,  ///< `float`. Beside a vector or a quad, it stands for that many copies of itself.
  vector,  ///< A `float` in each lane.
  quad,    ///< Four vectors, which are its parts.
};

inline bool is_scalar(Type type) { return type == Type::index || type == Type::exact || type == Type::single; }

/// What a function is called with. Its run of `count` frames starts at `start` in the caller's buffers, and at `clock`
/// since the last reset.
enum class Argument : std::uint8_t { start, count, clock };

/// The arrays that code can reach. `states` and `exacts` hold doubles, a table either type, and the others floats.
enum class Memory : std::uint8_t { input, output, states, lines, singles, exacts, scratch, table };

struct Array {
  Memory memory = Memory::scratch;
  std::uint32_t which = 0;  ///< The channel, the table or the insert.

  auto operator<=>(const Array&) const = default;
};

/// An instruction, and the value that it gives.
enum class Register : std::uint32_t {};

enum class Action : std::uint8_t {
  number,
  lanes,
  argument,
  apply,  ///< A pure operation, and in a kernel a primitive one. On indices, only add, subtract, multiply, min and
          ///< if_less.
  multiply_add,  ///< a·b + c, rounded once where the CPU can.
  low_bits,      ///< An index modulo another, which is a power of two.
  shift_down,    ///< An index over 2^number.
  piece,         ///< `piece_of` an exact value.
  convert,       ///< A scalar as another scalar type, or a single in every lane.
  load,          ///< From an index plus `number`. A second operand limits the lanes, and the rest are 0.
  store,         ///< The second operand, at the first plus `number`. A third limits the lanes.
  part,          ///< Vector `number` of a quad.
  join,          ///< Four vectors as a quad.
  to_dealt,      ///< Deals a quad's frames out, so that part p has frames p, p + 4, p + 8 and so on.
  to_time,       ///< Puts them back in order.
  later,         ///< Moves a vector up by `number` lanes, and fills with 0.
  lane,          ///< One lane of a vector.
  /// A variable of the next loop, with its first value. After that loop, it has its last.
  carry,
  /// Counts from its first operand, while below its second, in steps of its third. It gives the count. The second may
  /// be one of its own variables, and so it can end on a condition. If `number` is 1, it seldom has a turn.
  loop,
  end,  ///< Closes a loop. Its operands are the next values of that loop's variables.
  remark,

  // Only cold functions have these.
  source,  ///< The sample rate, or the knob with the place `number`, as `op` says.
  /// Closed like a loop, but its variables are solved for: they become what a turn leaves as it is. The first value of
  /// each is the frames that its feedback takes; see `runtime::Balance`.
  balance,
  design,  ///< Fills a table at `number` in `singles` from its operands, by the function that `text` names.
  fill,    ///< Sets some floats of a cleared array: from the first operand on, as many as the second, to the third.
  open,    ///< Allocates an insert, whose controls are the operands.
  tune,    ///< Gives an insert its controls afresh.
  rest,    ///< Puts an insert at rest with the operand as its input, and gives output `number`.
};

struct Instruction {
  Action action = Action::number;
  Type type = Type::none;
  std::vector<Register> operands{};
  Op op = Op::constant;
  double number = 0;
  Array array{};
  std::uint32_t origin = 0;  ///< The node that it works for; see `Program::origins`.
  std::string text{};        ///< What a reader should call it, if not after its node. For a remark, the remark.

  [[nodiscard]] bool reaches_an_array() const { return action == Action::load || action == Action::store; }
  [[nodiscard]] bool has_effect() const {
    return type == Type::none || action == Action::loop || action == Action::carry || action == Action::rest;
  }
  [[nodiscard]] bool opens_a_loop() const { return action == Action::loop || action == Action::balance; }
};

using Function = IdVector<Register, Instruction>;

struct ConstantTable {
  Type type = Type::single;
  std::vector<double> numbers{};

  auto operator<=>(const ConstantTable&) const = default;
};

}  // namespace patchfuse
