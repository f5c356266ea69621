#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace patchfuse {

/// How often a value changes. An operation has the highest rate of its operands.
enum class Rate : std::uint8_t { constant, setup, control, audio };

enum class Op : std::uint8_t {
  // Sources. `Value::index` says which knob, channel, state or line.
  constant,
  sample_rate,
  knob,          ///< Where the knob rests. While it glides, `ramp` stands in for it.
  stepped_knob,  ///< The knob, following a glide on a fixed grid of frames.
  ramp,          ///< The knob, following a glide at every frame.
  input,
  state,  ///< What the last frame left in a state.
  tap,    ///< A line, as it was the operand's number of frames ago.
  fir,    ///< The sum of table[k] times the tap that is k frames older than the operand says.

  /// Made by the vectoriser. The first operand is the first state of a linear recursion with one input. The others
  /// weight its two states and that input.
  readout,

  // Pure functions, which every back end has.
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

  // Pure functions that become polynomials at audio rate.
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

constexpr bool is_pure(Op op) { return op >= Op::add; }
std::string_view name_of(Op op);
std::size_t operand_count(Op op);
/// The exact meaning of a pure operation.
double evaluate(Op op, const std::array<double, max_operands>& operands);

}  // namespace patchfuse
