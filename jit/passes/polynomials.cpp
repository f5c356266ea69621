// Each function is within a few units in the last place of a float, and lets NaN through, which is why the limit comes
// first in each min and max. fit_polynomials.py derives the coefficients.
#include <limits>
#include <numbers>

#include "core/text/text.hpp"
#include "jit/passes/bounds.hpp"
#include "jit/passes/passes.hpp"

namespace patchfuse {
namespace {

using std::numbers::pi;
constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinity = std::numeric_limits<double>::infinity();

Signal horner(Signal x, const std::vector<double>& coefficients) {
  Signal sum = coefficients.back();
  for (std::size_t i = coefficients.size() - 1; i-- > 0;) sum = sum * x + coefficients[i];
  return sum;
}

/// The loop waits on latency more than on work, so a long one runs as two chains: its even terms and its odd ones.
Signal polynomial(Signal x, const std::vector<double>& coefficients) {
  if (coefficients.size() < 6) return horner(x, coefficients);
  std::array<std::vector<double>, 2> halves;
  for (std::size_t i = 0; i < coefficients.size(); ++i) halves[i % 2].push_back(coefficients[i]);
  return horner(x * x, halves[1]) * x + horner(x * x, halves[0]);
}

Signal within(double low, double high, Signal x) { return min(high, max(low, x)); }

const std::vector<double>& exp2_series() {
  static const std::vector<double> series{1, 0.6931469776, 0.2402224208, 0.05550733722, 0.009671512664, 0.001326473631};
  return series;
}

/// Exact at whole numbers. At the ends of the range, the power of two is 0 or infinity.
Signal exp2_of(Signal x, Interval bounds = {}) {
  const Signal held = bounds.inside(-80, 80) ? x : within(-127, 128, x);
  const Signal whole = floor(held + 0.5);
  return polynomial(held - whole, exp2_series()) * Program::apply(Op::power_of_two, {whole});
}

// Close to the origin of its series, a function needs no range reduction.
Signal exp_of(Signal x, Interval bounds) {
  if (!bounds.inside(-0.5, 0.5)) return exp2_of(x * std::numbers::log2e, bounds);
  return polynomial(x, {1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040});
}

Signal ln_of(Signal x, Interval bounds) {
  if (bounds.inside(0.62, 1.6)) {
    const Signal s = (x - 1) / (x + 1);
    return s * polynomial(s * s, {2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9});
  }
  const Signal octave = Program::apply(Op::exponent, {x * std::numbers::sqrt2});
  const Signal twice_mantissa = x * Program::apply(Op::power_of_two, {1 - octave});  // 2^-127 is not a normal float.
  const Signal s = (twice_mantissa - 2) / (twice_mantissa + 2);
  const Signal result = octave * std::numbers::ln2 + (s + s) * polynomial(s * s, {1, 0.3332781099, 0.2060099833});
  if (bounds.inside(1e-30, 1e30)) return result;
  const Signal positive = bounds.high < 1e38 ? result : select(x < 2.4e38, result, x + infinity);
  return select(x > 0, positive, bounds.low >= 0 ? x - infinity : select(x < 0, not_a_number, x - infinity));
}

Signal pow_of(const Program& program, Signal base, Signal exponent) {
  const Signal octaves = program.rate_of(base) == Rate::audio ? ln_of(abs(base), {.low = 0}) * std::numbers::log2e
                                                              : ln(abs(base)) / std::numbers::ln2;
  const Signal size = exp2_of(select(abs(exponent) > 0, exponent * octaves, exponent));
  const Signal sign = select(exponent > floor(exponent), not_a_number, 1 - 2 * (exponent - 2 * floor(exponent * 0.5)));
  return size * select(base < 0, sign, 1);
}

/// The same angle, from -π to π. 2π is taken off in two pieces, the first short enough for an exact product.
Signal one_turn(Signal x) {
  constexpr double short_turn = 6.28125;
  const Signal turns = floor(x * (0.5 / pi) + 0.5);
  return within(-3.2, 3.2, (x - turns * short_turn) - turns * (2 * pi - short_turn));
}

Signal sine_within_a_turn(Signal x) {
  return x * polynomial(x * x, {1, -0.1666661591, 0.008332712439, -0.0001981511317, 2.705815913e-06, -2.057481047e-08});
}
Signal sin_of(Signal x) { return sine_within_a_turn(one_turn(x)); }
Signal cos_of(Signal x) { return sine_within_a_turn(pi / 2 - abs(one_turn(x))); }

/// A filter's angle stays short of the pole, and the rest of the function is smooth once that is divided out.
Signal tan_of(Signal x, Interval bounds) {
  if (!bounds.inside(-1.57, 1.57)) return sin_of(x) / cos_of(x);
  return x * polynomial(x * x, {1, -0.07195089223, -0.001763488516, -6.749021077e-05, -4.012662698e-06}) /
         (1 - (4 / (pi * pi)) * (x * x));
}

Signal atan_of(Signal x, Interval bounds) {
  const bool small = bounds.inside(-1.0001, 1.0001);
  const Signal t = small ? x : min(1, abs(x)) / max(1, abs(x));
  const Signal angle = t * polynomial(t * t, {1, -0.3333239159, 0.1997421399, -0.1404132705, 0.09968470895,
                                              -0.0602030956, 0.02473403667, -0.004822526203});
  return small ? angle : times_sign(select(abs(x) > 1, pi / 2 - angle, angle), x);
}

/// It stops 6e-7 short of 1, so that rounding never takes it past.
Signal tanh_of(Signal x) {
  const Signal held = within(-7.5, 7.5, x);
  return held * polynomial(held * held, {1, 0.129729313, 0.003002161923, 1.199359681e-05}) /
         polynomial(held * held, {1, 0.4630621744, 0.0240236847, 0.0002459636934, 2.642962739e-07});
}

/// By a wide margin, as when the guard on the output follows a clipper.
bool surely_less(Interval a, Interval b) {
  return !a.may_be_nan && !b.may_be_nan && std::max(2 * a.high, 0.0) + 1 < b.low;
}

/// Estrin's scheme, with the power of two multiplied in early.
Signal wide_exp2(Signal x) {
  const std::vector<double>& c = exp2_series();
  const Signal held = within(-1000, 1000, x);
  const Signal whole = floor(held + 0.5);
  const Signal f = held - whole;
  const Signal square = f * f;
  return ((c[0] + c[1] * f) + square * (c[2] + c[3] * f) + (square * square) * (c[4] + c[5] * f)) *
         Program::apply(Op::power_of_two, {whole});
}

Signal wide_ln(Signal x) { return ln_of(max(1e-300, x), {.low = 1e-30, .high = 1e30}); }

using Arguments = std::span<const Signal>;

/// A library function in primitives.
struct Expansion {
  Signal (*in_float)(const Program& program, Arguments x, Interval first);
  Signal (*in_double)(Arguments x);
};

const Expansion& expansion_of(Op op) {
  using std::numbers::log2e;
  using P = const Program&;
  static const std::map<Op, Expansion> all{
      {Op::exp,
       {[](P, Arguments x, Interval a) { return exp_of(x[0], a); },
        [](Arguments x) { return wide_exp2(x[0] * log2e); }}},
      {Op::ln, {[](P, Arguments x, Interval a) { return ln_of(x[0], a); }, [](Arguments x) { return wide_ln(x[0]); }}},
      {Op::pow,
       {[](P program, Arguments x, Interval) { return pow_of(program, x[0], x[1]); },
        [](Arguments x) { return wide_exp2((x[1] * log2e) * wide_ln(x[0])); }}},
      {Op::sin, {[](P, Arguments x, Interval) { return sin_of(x[0]); }, [](Arguments x) { return sin_of(x[0]); }}},
      {Op::cos, {[](P, Arguments x, Interval) { return cos_of(x[0]); }, [](Arguments x) { return cos_of(x[0]); }}},
      {Op::tan,
       {[](P, Arguments x, Interval a) { return tan_of(x[0], a); }, [](Arguments x) { return tan_of(x[0], {}); }}},
      {Op::tanh, {[](P, Arguments x, Interval) { return tanh_of(x[0]); }, [](Arguments x) { return tanh_of(x[0]); }}},
      {Op::atan,
       {[](P, Arguments x, Interval a) { return atan_of(x[0], a); }, [](Arguments x) { return atan_of(x[0], {}); }}}};
  if (!all.contains(op)) throw Error(concat("a fault in the compiler: ", operation(op).name, " has no polynomial"));
  return all.at(op);
}

}  // namespace

Signal in_primitives(Op op, std::span<const Signal> x) {
  return operation(op).kind == OpKind::library ? expansion_of(op).in_double(x) : Program::apply(op, x);
}

void expand_to_polynomials(Draft& draft) {
  const Program& program = draft.program;
  Bounds bounds(program);
  rewrite(draft, [&](ValueId id, std::span<const Signal> x) -> std::optional<Signal> {
    if (program[id].rate != Rate::audio) return std::nullopt;
    const Interval first = bounds[program[id].args[0]];
    const Op op = program[id].op;
    if (op == Op::if_less && surely_less(first, bounds[program[id].args[1]])) return x[2];
    return operation(op).kind == OpKind::library ? std::optional(expansion_of(op).in_float(program, x, first))
                                                 : std::nullopt;
  });
}

}  // namespace patchfuse
