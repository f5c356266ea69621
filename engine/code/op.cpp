#include "engine/code/op.hpp"

#include <bit>
#include <cmath>
#include <limits>

namespace patchfuse {
namespace {

constexpr unsigned bits_within_a_piece = std::numeric_limits<double>::digits - 1 - piece_bits;

using X = const Operands&;
using Meaning = double (*)(X);

constexpr Operation source(Op op, std::string_view name, Rate rate) { return {op, name, OpKind::source, 0, rate}; }
constexpr Operation memory(Op op, std::string_view name, std::size_t operands) {
  return {op, name, OpKind::memory, operands, Rate::audio};
}
constexpr Operation routine(Op op, std::string_view name, std::size_t operands) {
  return {op, name, OpKind::routine, operands, Rate::audio};
}
constexpr Operation primitive(Op op, std::string_view name, std::size_t operands, std::string_view in_cpp,
                              Meaning meaning) {
  return {op, name, OpKind::primitive, operands, Rate::constant, in_cpp, meaning};
}
constexpr Operation library(Op op, std::string_view name, std::size_t operands, std::string_view in_cpp,
                            Meaning meaning) {
  return {op, name, OpKind::library, operands, Rate::constant, in_cpp, meaning};
}

constexpr std::array rows{
    source(Op::constant, "constant", Rate::constant),
    source(Op::sample_rate, "sample_rate", Rate::setup),
    source(Op::knob, "knob", Rate::control),
    source(Op::stepped_knob, "stepped_knob", Rate::control),
    source(Op::ramp, "ramp", Rate::audio),
    source(Op::input, "input", Rate::audio),
    source(Op::sidechain, "sidechain", Rate::audio),
    source(Op::state, "state", Rate::audio),
    source(Op::variable, "variable", Rate::audio),
    memory(Op::tap, "tap", 1),
    memory(Op::fir, "fir", 2),
    memory(Op::lookup, "lookup", 1),
    memory(Op::probe, "probe", 1),
    memory(Op::insert, "insert", 1),
    memory(Op::returned, "returned", 1),
    memory(Op::insert_at_rest, "insert_at_rest", 1),
    routine(Op::argument, "argument", 2),
    routine(Op::call, "call", 1),
    routine(Op::call_at_rest, "call_at_rest", 1),
    routine(Op::result, "result", 1),
    routine(Op::phased, "phased", 1),
    routine(Op::threaded, "threaded", 1),
    routine(Op::at_phase, "at_phase", 1),
    primitive(Op::add, "add", 2, "+", [](X x) { return x[0] + x[1]; }),
    primitive(Op::subtract, "subtract", 2, "-", [](X x) { return x[0] - x[1]; }),
    primitive(Op::multiply, "multiply", 2, "*", [](X x) { return x[0] * x[1]; }),
    primitive(Op::divide, "divide", 2, "/", [](X x) { return x[0] / x[1]; }),
    primitive(Op::negate, "negate", 1, "-", [](X x) { return -x[0]; }),
    primitive(Op::min, "min", 2, "minimum", [](X x) { return x[0] < x[1] ? x[0] : x[1]; }),
    primitive(Op::max, "max", 2, "maximum", [](X x) { return x[0] > x[1] ? x[0] : x[1]; }),
    primitive(Op::abs, "abs", 1, "magnitude", [](X x) { return std::abs(x[0]); }),
    primitive(Op::times_sign, "times_sign", 2, "times_sign", [](X x) { return std::signbit(x[1]) ? -x[0] : x[0]; }),
    primitive(Op::floor, "floor", 1, "round_down", [](X x) { return std::floor(x[0]); }),
    primitive(Op::sqrt, "sqrt", 1, "square_root", [](X x) { return std::sqrt(x[0]); }),
    primitive(Op::if_less, "if_less", 4, "if_less", [](X x) { return x[0] < x[1] ? x[2] : x[3]; }),
    primitive(Op::power_of_two, "power_of_two", 1, "power_of_two", [](X x) { return std::exp2(x[0]); }),
    primitive(Op::exponent, "exponent", 1, "exponent", [](X x) { return std::logb(x[0]); }),
    primitive(Op::piece_start, "piece_start", 1, "piece_start",
              [](X x) { return std::bit_cast<double>(piece_of(x[0]) << bits_within_a_piece); }),
    library(Op::exp, "exp", 1, "std::exp", [](X x) { return std::exp(x[0]); }),
    library(Op::ln, "ln", 1, "std::log", [](X x) { return std::log(x[0]); }),
    library(Op::pow, "pow", 2, "std::pow", [](X x) { return std::pow(x[0], x[1]); }),
    library(Op::sin, "sin", 1, "std::sin", [](X x) { return std::sin(x[0]); }),
    library(Op::cos, "cos", 1, "std::cos", [](X x) { return std::cos(x[0]); }),
    library(Op::tan, "tan", 1, "std::tan", [](X x) { return std::tan(x[0]); }),
    library(Op::tanh, "tanh", 1, "std::tanh", [](X x) { return std::tanh(x[0]); }),
    library(Op::atan, "atan", 1, "std::atan", [](X x) { return std::atan(x[0]); }),
};

/// The rows may stand in any order.
constexpr std::array<Operation, rows.size()> by_op = [] {
  std::array<Operation, rows.size()> table{};
  for (const Operation& row : rows) table.at(static_cast<std::size_t>(row.op)) = row;
  return table;
}();

}  // namespace

const Operation& operation(Op op) { return by_op.at(static_cast<std::size_t>(op)); }

std::uint64_t piece_of(double x) { return std::bit_cast<std::uint64_t>(x) >> bits_within_a_piece; }

}  // namespace patchfuse
