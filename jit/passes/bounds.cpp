#include "jit/passes/bounds.hpp"

#include <algorithm>
#include <cmath>

#include "core/limits.hpp"

namespace patchfuse {
namespace {

/// Of a function that is monotonic in each operand.
Interval from_corners(Op op, Interval a, Interval b) {
  const std::array<double, 4> corners{evaluate(op, {a.low, b.low}), evaluate(op, {a.low, b.high}),
                                      evaluate(op, {a.high, b.low}), evaluate(op, {a.high, b.high})};
  if (std::ranges::any_of(corners, [](double corner) { return std::isnan(corner); })) return {};
  return {std::ranges::min(corners), std::ranges::max(corners)};
}

/// In floats a sum is uncertain by a share of its larger term, however small it is itself.
Interval widened(Interval x, Interval a, Interval b) {
  const double margin = 1e-6 * std::max({-a.low, a.high, -b.low, b.high});
  return std::isfinite(margin) ? Interval{x.low - margin, x.high + margin} : Interval{};
}

Interval bounds_of(const Program& program, const Value& value, const IdVector<ValueId, Interval>& known) {
  const auto operand = [&](std::size_t i) { return i < value.operands().size() ? known[value.args[i]] : Interval{}; };
  const Interval a = operand(0);
  const Interval b = operand(1);
  switch (value.op) {
    case Op::constant: return std::isnan(value.number) ? Interval{} : Interval{value.number, value.number};
    case Op::sample_rate: return {limits::lowest_rate, limits::highest_rate};
    case Op::knob:
    case Op::stepped_knob:
    case Op::ramp: {
      const Interval range{program.knobs[value.index].minimum, program.knobs[value.index].maximum};
      return widened(range, range, range);
    }
    case Op::add:
    case Op::subtract: return widened(from_corners(value.op, a, b), a, b);
    case Op::divide: return b.low > 1e-30 || b.high < -1e-30 ? from_corners(value.op, a, b) : Interval{};
    case Op::ln: return a.low > 1e-30 ? from_corners(value.op, a, b) : Interval{};
    case Op::multiply:
    case Op::negate:
    case Op::exp:
    case Op::tanh:
    case Op::atan: return from_corners(value.op, a, b);
    // These give b when a is NaN, so a sets no limit of its own.
    case Op::min: return {std::min(a.low, b.low), b.high};
    case Op::max: return {b.low, std::max(a.high, b.high)};
    case Op::abs: return {0, std::max(-a.low, a.high)};
    case Op::times_sign: return {std::min(a.low, -a.high), std::max(-a.low, a.high)};
    case Op::sin:
    case Op::cos: return {-1, 1};
    case Op::if_less: return {std::min(operand(2).low, operand(3).low), std::max(operand(2).high, operand(3).high)};
    case Op::argument:
      return program[value.args[0]].op != Op::argument ? b : Interval{std::min(a.low, b.low), std::max(a.high, b.high)};
    case Op::phased:
    case Op::at_phase: return a;
    // To know nothing is always right.
    case Op::input:
    case Op::sidechain:
    case Op::state:
    case Op::variable:
    case Op::tap:
    case Op::fir:
    case Op::lookup:
    case Op::probe:
    case Op::insert:
    case Op::returned:
    case Op::insert_at_rest:
    case Op::call:
    case Op::call_at_rest:
    case Op::result:
    case Op::threaded:
    case Op::floor:
    case Op::sqrt:
    case Op::power_of_two:
    case Op::exponent:
    case Op::piece_start:
    case Op::pow:
    case Op::tan: break;
  }
  return {};
}

bool may_be_nan(const Value& value, const Interval& result, const IdVector<ValueId, Interval>& known) {
  const auto unsafe = [&known](ValueId id) { return known[id].may_be_nan || !known[id].inside(-1e30, 1e30); };
  if (value.op == Op::constant) return std::isnan(value.number);
  if (value.op == Op::min || value.op == Op::max) return known[value.args[1]].may_be_nan;
  if (value.op == Op::times_sign) return known[value.args[0]].may_be_nan;
  // Each operation that can make NaN of ordinary numbers has no bounds when it might.
  return !result.inside(-1e30, 1e30) || std::ranges::any_of(value.operands(), unsafe);
}

}  // namespace

Interval Bounds::operator[](ValueId id) {
  while (known_.size() <= index_of(id)) {
    const Value& value = program_[static_cast<ValueId>(known_.size())];
    Interval interval = bounds_of(program_, value, known_);
    interval.may_be_nan = may_be_nan(value, interval, known_);
    known_.add(interval);
  }
  return known_[id];
}

}  // namespace patchfuse
