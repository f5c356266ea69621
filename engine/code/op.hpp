#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace patchfuse {

/// How often a value changes. An operation has the highest rate of its operands.
enum class Rate : std::uint8_t { constant, setup, control, audio };

/// op.cpp has a row for each. docs/developing.md lists what else a new one needs.
enum class Op : std::uint8_t {
  constant,
  sample_rate,
  knob,          ///< Where the knob rests. While it glides, `ramp` stands in for it.
  stepped_knob,  ///< The knob, following a glide on a fixed grid of frames.
  ramp,          ///< The knob, following a glide at every frame.
  input,
  sidechain,
  state,     ///< What the last frame left in a state.
  variable,  ///< Of the loop in a `Routine`, or of a recursion at rest.

  tap,  ///< A line, as it was the operand's number of frames ago.
  /// A symmetric filter, folded in the middle. Both operands are taps. With n entries in the table, it is the sum of
  /// table[k]·(the first, k frames older + the second, n − 1 − k frames older).
  fir,
  lookup,  ///< table[piece_of(x) mod the table's size], which is a power of two.
  probe,   ///< Keeps the operand's largest value, for one of `Program::probes`. It gives nothing.

  insert,          ///< Sends the operand to one of `Program::inserts`.
  returned,        ///< The output of an insert that `Value::index` says.
  insert_at_rest,  ///< Puts an insert at rest with the operand as its input, and gives output `Value::number`.

  argument,      ///< A list: the first operand's items, and then the second operand. A constant is the empty list.
  call,          ///< Steps one of `Program::calls` through a frame, with a list of the arguments of every phase.
  call_at_rest,  ///< Runs the `Routine::rest` of a call, with a list of its arguments.
  result,        ///< What a call gave at the phase that `Value::index` says. At rest, the index counts its results.

  // `Value::index` says which loop over the phases these belong to.
  phased,    ///< Inside the loop: the item of a list that is the present phase's.
  threaded,  ///< Inside the loop: a state, as the phase before left it.
  at_phase,  ///< After the loop: what the operand was at the phase `Value::number`.

  add,
  subtract,
  multiply,
  divide,
  negate,
  min,
  max,
  abs,
  times_sign,
  floor,
  sqrt,
  if_less,       ///< a < b ? c : d
  power_of_two,  ///< 2^n, for a whole n from -126 to 127.
  exponent,      ///< floor(log2(x)), for a positive normal x.
  piece_start,   ///< The smallest number in the same piece as x.

  exp,
  ln,
  pow,
  sin,
  cos,
  tan,
  tanh,
  atan,
};

inline constexpr std::size_t max_operands = 4;
using Operands = std::array<double, max_operands>;

enum class OpKind : std::uint8_t {
  source,     ///< It has no operands. `Value::index` says which knob, channel or state.
  memory,     ///< It reads a line or a table, or has a memory of its own.
  routine,    ///< It is part of a call, or of a loop over the phases.
  primitive,  ///< A function of its operands that every back end has.
  library,    ///< The same, but at audio rate it must become primitives.
};

struct Operation {
  Op op;
  std::string_view name;
  OpKind kind;
  std::size_t operands;
  Rate least_rate = Rate::constant;
  std::string_view in_cpp{};                      ///< An operator, or a function that exports have.
  double (*evaluate)(const Operands&) = nullptr;  ///< The exact meaning of a pure operation.
};

const Operation& operation(Op op);

inline bool is_pure(Op op) { return operation(op).evaluate != nullptr; }
inline bool is_knob(Op op) { return op == Op::knob || op == Op::stepped_knob || op == Op::ramp; }
inline double evaluate(Op op, const Operands& operands) { return operation(op).evaluate(operands); }

/// Tables cut each octave into 2^piece_bits equal pieces, so that a number's leading bits say which it is in.
inline constexpr unsigned piece_bits = 3;
/// It counts on from one octave to the next, and is a multiple of 8192 at 2.
std::uint64_t piece_of(double x);
inline double entry_for(double x, std::span<const double> table) { return table[piece_of(x) % table.size()]; }

}  // namespace patchfuse
