#include "core/ir/op.hpp"

#include <cmath>

namespace patchfuse {
namespace {

struct Description {
  std::string_view name;
  std::size_t operands;
};

// In the order of `Op`.
constexpr std::array<Description, 32> descriptions{{
    {"constant", 0},   {"sample_rate", 0}, {"knob", 0},   {"stepped_knob", 0}, {"ramp", 0},         {"input", 0},
    {"state", 0},      {"tap", 1},         {"fir", 1},    {"readout", 4},      {"add", 2},          {"subtract", 2},
    {"multiply", 2},   {"divide", 2},      {"negate", 1}, {"min", 2},          {"max", 2},          {"abs", 1},
    {"times_sign", 2}, {"floor", 1},       {"sqrt", 1},   {"if_less", 4},      {"power_of_two", 1}, {"exponent", 1},
    {"exp", 1},        {"ln", 1},          {"pow", 2},    {"sin", 1},          {"cos", 1},          {"tan", 1},
    {"tanh", 1},       {"atan", 1},
}};
static_assert(descriptions.size() == static_cast<std::size_t>(Op::atan) + 1);

}  // namespace

std::string_view name_of(Op op) { return descriptions[static_cast<std::size_t>(op)].name; }

std::size_t operand_count(Op op) { return descriptions[static_cast<std::size_t>(op)].operands; }

double evaluate(Op op, const std::array<double, max_operands>& operands) {
  const double a = operands[0];
  const double b = operands[1];
  switch (op) {
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::divide: return a / b;
    case Op::negate: return -a;
    case Op::min: return a < b ? a : b;
    case Op::max: return a > b ? a : b;
    case Op::abs: return std::abs(a);
    case Op::times_sign: return std::signbit(b) ? -a : a;
    case Op::floor: return std::floor(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::if_less: return a < b ? operands[2] : operands[3];
    case Op::power_of_two: return std::exp2(a);
    case Op::exponent: return std::logb(a);
    case Op::exp: return std::exp(a);
    case Op::ln: return std::log(a);
    case Op::pow: return std::pow(a, b);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::tanh: return std::tanh(a);
    case Op::atan: return std::atan(a);
    default: return std::nan("");
  }
}

}  // namespace patchfuse
