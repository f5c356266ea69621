#pragma once

#include <cstdint>

namespace patchfuse {

class Program;
enum class ValueId : std::uint32_t {};

/// A number, or a value of the program being built. Arithmetic on signals adds to that program. Each result is
/// worked out as rarely as it can be: once, when a knob moves, or at every sample.
class Signal {
 public:
  Signal(double number = 0) : number_(number) {}  // NOLINT(google-explicit-constructor): `2 * x` must read as maths.
  Signal(Program& program, ValueId id) : program_(&program), id_(id) {}

 private:
  friend class Program;

  Program* program_ = nullptr;
  ValueId id_{};
  double number_ = 0;
};

/// `smaller < larger`, for `select`. It is false if either is NaN.
struct Comparison {
  Signal smaller;
  Signal larger;
};

inline Comparison operator<(Signal a, Signal b) { return {a, b}; }
inline Comparison operator>(Signal a, Signal b) { return {b, a}; }
Signal select(const Comparison& condition, Signal if_true, Signal if_false);

Signal operator+(Signal a, Signal b);
Signal operator-(Signal a, Signal b);
Signal operator*(Signal a, Signal b);
Signal operator/(Signal a, Signal b);
Signal operator-(Signal x);

/// `min` and `max` give `b` if either is NaN.
Signal min(Signal a, Signal b);
Signal max(Signal a, Signal b);
Signal clamp(Signal x, Signal low, Signal high);
Signal abs(Signal x);
/// `x`, negated where `sign` is negative.
Signal times_sign(Signal x, Signal sign);
Signal floor(Signal x);
Signal sqrt(Signal x);
Signal exp(Signal x);
Signal ln(Signal x);
Signal pow(Signal base, Signal exponent);
Signal sin(Signal x);
Signal cos(Signal x);
Signal tan(Signal x);
Signal tanh(Signal x);
Signal atan(Signal x);
/// 0 in place of NaN, infinity and whatever is too large for a `float`.
Signal finite_or_zero(Signal x);

}  // namespace patchfuse
