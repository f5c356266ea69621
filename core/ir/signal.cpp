#include <patchfuse/signal.hpp>

#include <cmath>
#include <limits>

#include "core/ir/program.hpp"

namespace patchfuse {

Signal select(const Comparison& condition, Signal if_true, Signal if_false) {
  return Program::apply(Op::if_less, {condition.smaller, condition.larger, if_true, if_false});
}

Signal operator+(Signal a, Signal b) { return Program::apply(Op::add, {a, b}); }
Signal operator-(Signal a, Signal b) { return Program::apply(Op::subtract, {a, b}); }
Signal operator*(Signal a, Signal b) { return Program::apply(Op::multiply, {a, b}); }
Signal operator/(Signal a, Signal b) { return Program::apply(Op::divide, {a, b}); }
Signal operator-(Signal x) { return Program::apply(Op::negate, {x}); }

Signal min(Signal a, Signal b) { return Program::apply(Op::min, {a, b}); }
Signal max(Signal a, Signal b) { return Program::apply(Op::max, {a, b}); }
Signal clamp(Signal x, Signal low, Signal high) { return min(max(x, low), high); }
Signal abs(Signal x) { return Program::apply(Op::abs, {x}); }
Signal times_sign(Signal x, Signal sign) { return Program::apply(Op::times_sign, {x, sign}); }
Signal floor(Signal x) { return Program::apply(Op::floor, {x}); }
Signal sqrt(Signal x) { return Program::apply(Op::sqrt, {x}); }
Signal exp(Signal x) { return Program::apply(Op::exp, {x}); }
Signal ln(Signal x) { return Program::apply(Op::ln, {x}); }
Signal sin(Signal x) { return Program::apply(Op::sin, {x}); }
Signal cos(Signal x) { return Program::apply(Op::cos, {x}); }
Signal tan(Signal x) { return Program::apply(Op::tan, {x}); }
Signal tanh(Signal x) { return Program::apply(Op::tanh, {x}); }
Signal atan(Signal x) { return Program::apply(Op::atan, {x}); }

Signal pow(Signal base, Signal exponent) {
  const std::optional<double> power = Program::constant_of(exponent);
  if (!power || *power != std::floor(*power) || std::abs(*power) > 32) return Program::apply(Op::pow, {base, exponent});
  // A small whole power is quicker and more exact as a product.
  Signal product = 1;
  for (int left = static_cast<int>(std::abs(*power)); left > 0; left /= 2) {
    if (left % 2 == 1) product = product * base;
    if (left > 1) base = base * base;
  }
  return *power < 0 ? 1 / product : product;
}

Signal finite_or_zero(Signal x) { return select(abs(x) < std::numeric_limits<float>::max(), x, 0); }

}  // namespace patchfuse
