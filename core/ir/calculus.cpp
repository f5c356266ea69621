#include "core/ir/calculus.hpp"

#include <algorithm>

#include "core/ir/analysis.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

using FourSignals = std::array<Signal, max_operands>;

Signal sparse_difference(Signal a, Signal b) { return is_zero(a) && !is_zero(b) ? -b : a - b; }

/// The chain rule for y = op(x), where the operands have the slopes `d`.
Signal chained(Op op, Signal y, const FourSignals& x, const FourSignals& d) {
  switch (op) {
    case Op::add: return d[0] + d[1];
    case Op::subtract: return sparse_difference(d[0], d[1]);
    case Op::multiply: return sparse_product(d[0], x[1]) + sparse_product(x[0], d[1]);
    case Op::divide: return sparse_difference(d[0], sparse_product(y, d[1])) * (1 / x[1]);
    case Op::negate: return -d[0];
    case Op::min: return select(x[0] < x[1], d[0], d[1]);
    case Op::max: return select(x[0] > x[1], d[0], d[1]);
    case Op::abs: return times_sign(d[0], x[0]);
    case Op::times_sign: return is_zero(d[0]) ? 0 : times_sign(d[0], x[1]);
    case Op::sqrt: return d[0] * (0.5 / y);
    case Op::if_less: return select(x[0] < x[1], d[2], d[3]);
    case Op::exp: return d[0] * y;
    case Op::ln: return d[0] * (1 / x[0]);
    case Op::pow: return y * (sparse_product(d[0], x[1] * (1 / x[0])) + sparse_product(d[1], ln(x[0])));
    case Op::sin: return d[0] * cos(x[0]);
    case Op::cos: return -d[0] * sin(x[0]);
    case Op::tan: return d[0] * (1 + y * y);
    case Op::tanh: return d[0] * (1 - y * y);
    case Op::atan: return d[0] * (1 / (1 + x[0] * x[0]));
    // These are flat between their steps.
    case Op::floor:
    case Op::power_of_two:
    case Op::exponent:
    case Op::piece_start:
    case Op::lookup: return 0;
    // These are no functions of this frame's operands.
    case Op::constant:
    case Op::sample_rate:
    case Op::knob:
    case Op::stepped_knob:
    case Op::ramp:
    case Op::input:
    case Op::sidechain:
    case Op::state:
    case Op::variable:
    case Op::tap:
    case Op::fir:
    case Op::probe:
    case Op::insert:
    case Op::returned:
    case Op::insert_at_rest:
    case Op::argument:
    case Op::call:
    case Op::call_at_rest:
    case Op::result:
    case Op::phased:
    case Op::threaded:
    case Op::at_phase: break;
  }
  throw Error(concat("a fault in the compiler: ", operation(op).name, " has no slope"));
}

}  // namespace

bool is_zero(Signal x) { return Program::constant_of(x) == 0.0; }

Signal sparse_product(Signal a, Signal b) {
  if (is_zero(a) || is_zero(b)) return 0;
  if (Program::constant_of(a) == -1.0) return -b;
  return Program::constant_of(b) == -1.0 ? -a : a * b;
}

Signal derivative(Program& program, Signal y, Signal x) {
  std::map<ValueId, Signal> slopes{{program.id(x), 1}};
  for (const ValueId id : with_operands(program, {program.id(y)})) {
    const Value value = program[id];
    FourSignals operands;
    FourSignals operand_slopes;
    for (std::size_t i = 0; i < value.operands().size(); ++i) {
      operands[i] = program.signal(value.args[i]);
      operand_slopes[i] = slopes[value.args[i]];
    }
    if (!std::ranges::all_of(operand_slopes, is_zero))
      slopes.emplace(id, chained(value.op, program.signal(id), operands, operand_slopes));
  }
  return slopes[program.id(y)];
}

std::vector<Signal> transplanted(const Program& from, const std::vector<ValueId>& wanted,
                                 const std::function<Signal(const Value&)>& source) {
  IdVector<ValueId, Signal> copies(from.size());
  std::vector<Signal> operands;
  for (const ValueId id : with_operands(from, wanted)) {
    const Value value = from[id];  // The copies may go into the same program.
    operands.clear();
    for (const ValueId operand : value.operands()) operands.push_back(copies[operand]);
    if (is_pure(value.op)) {
      copies[id] = Program::apply(value.op, operands);
    } else if (value.op == Op::lookup) {
      copies[id] = Program::lookup(operands.front(), from.tables[value.table]);
    } else {
      copies[id] = value.op == Op::constant ? value.number : source(value);
    }
  }
  std::vector<Signal> results(wanted.size());
  std::ranges::transform(wanted, results.begin(), [&copies](ValueId id) { return copies[id]; });
  return results;
}

}  // namespace patchfuse
