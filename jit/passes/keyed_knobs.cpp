// Each value gets a span that holds it at every frame. One whose span is a single number is a constant, and a knob is
// heard if the outputs can be reached from it through no constant. `Bounds` will not do here: it knows nothing of
// memory, and allows for rounding, so nothing in it stays exactly 0.
#include "jit/passes/keyed_knobs.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <set>

#include "core/limits.hpp"
#include "jit/passes/passes.hpp"

namespace patchfuse {
namespace {

struct Span {
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();

  bool operator==(const Span&) const = default;
  [[nodiscard]] bool is_point() const { return low == high; }
  [[nodiscard]] Span joined(Span other) const { return {std::min(low, other.low), std::max(high, other.high)}; }
};

constexpr Span silence{0, 0};

/// For an operation that is monotonic in each of its first two operands, while the other stays still.
Span between_corners(Op op, const std::array<Span, max_operands>& x) {
  const std::array corners{evaluate(op, {x[0].low, x[1].low}), evaluate(op, {x[0].low, x[1].high}),
                           evaluate(op, {x[0].high, x[1].low}), evaluate(op, {x[0].high, x[1].high})};
  if (std::ranges::any_of(corners, [](double corner) { return std::isnan(corner); })) return {};
  return {std::ranges::min(corners), std::ranges::max(corners)};
}

Span pure_span(Op op, const std::array<Span, max_operands>& x) {
  if (op == Op::if_less) return x[0].high < x[1].low ? x[2] : x[0].low >= x[1].high ? x[3] : x[2].joined(x[3]);
  if (op == Op::multiply) return x[0] == silence || x[1] == silence ? silence : between_corners(op, x);
  if (op == Op::divide && x[0] == silence) return silence;
  if (op == Op::divide) return x[1].low > 0 || x[1].high < 0 ? between_corners(op, x) : Span{};
  if (op == Op::abs && !x[0].is_point()) return between_corners(op, x).joined(silence);
  constexpr std::array monotonic{Op::add,   Op::subtract, Op::negate, Op::min, Op::max,  Op::times_sign,
                                 Op::floor, Op::sqrt,     Op::exp,    Op::ln,  Op::tanh, Op::atan};
  const bool has_corners = std::ranges::count(monotonic, op) > 0 || std::ranges::all_of(x, &Span::is_point);
  return has_corners ? between_corners(op, x) : Span{};
}

/// The spans of a program's values. Each memory's starts at 0, and grows until it holds all that a frame leaves there.
class Spans {
 public:
  Spans(const Program& program, const Live& live, Span sidechain)
      : program_(program),
        sidechain_(sidechain),
        values_(program.size()),
        states_(program.roots.next.size()),
        lines_(program.lines.size()) {
    for (bool grown = true; grown;) {
      grown = false;
      for (const ValueId id : live.values) values_[id] = span_of(program[id]);
      for (const StateId state : live.states) grown |= states_[state].take(values_[program.roots.next[state]]);
      for (const LineId line : live.lines) grown |= lines_[line].take(values_[*program.roots.sources[line]]);
    }
  }

  Span operator[](ValueId id) const { return values_[id]; }

 private:
  struct Memory {
    Span span = silence;
    int growths = 0;

    /// Whether it grew. One that keeps growing may hold anything, so the search ends.
    bool take(Span written) {
      if (span.joined(written) == span) return false;
      span = ++growths > 2 ? Span{} : span.joined(written);
      return true;
    }
  };

  /// Of a filter or an insert, all that is known is that silence gives silence.
  static Span filtered(Span input) { return input == silence ? silence : Span{}; }

  [[nodiscard]] Span span_of(const Value& value) const {
    std::array<Span, max_operands> x{silence, silence, silence, silence};
    std::ranges::transform(value.operands(), x.begin(), [this](ValueId id) { return values_[id]; });
    if (is_pure(value.op)) return pure_span(value.op, x);
    if (is_knob(value.op))
      return {program_.knobs[value.index].usual.minimum, program_.knobs[value.index].usual.maximum};
    const Op op = value.op;
    if (op == Op::constant) return {value.number, value.number};
    if (op == Op::sample_rate) return {limits::lowest_rate, limits::highest_rate};
    if (op == Op::sidechain) return sidechain_;
    if (op == Op::state) return states_[value.state()].span;
    if (op == Op::tap) return lines_[value.line()].span;
    if (op == Op::fir || op == Op::insert || op == Op::returned) return filtered(x[0].joined(x[1]));
    if (op == Op::at_phase) return x[0];
    if (op == Op::phased) {
      Span all = values_[program_[value.args[0]].args[1]];
      for (const ValueId item : program_.items(value.args[0])) all = all.joined(values_[item]);
      return all;
    }
    if (op != Op::lookup || !x[0].is_point()) return {};  // To know nothing is always right.
    const double entry = entry_for(x[0].low, program_.tables[value.table]);
    return {entry, entry};
  }

  const Program& program_;
  Span sidechain_;
  IdVector<ValueId, Span> values_;
  IdVector<StateId, Memory> states_;
  IdVector<LineId, Memory> lines_;
};

std::set<std::string> heard_knobs(Program& program, Span sidechain) {
  const Live live = find_live(program, program.roots);
  const Spans spans(program, live, sidechain);
  Draft draft{program, live, program.roots};
  rewrite(draft, [&spans](ValueId id, std::span<const Signal>) {
    return spans[id].is_point() ? std::optional<Signal>(spans[id].low) : std::nullopt;
  });
  std::set<std::string> names;
  for (const ValueId id : find_live(program, draft.roots).values) {
    if (is_knob(program[id].op)) names.insert(program.knobs[program[id].index].name);
  }
  return names;
}

}  // namespace

std::vector<std::string> keyed_knobs(Program& program) {
  std::vector<std::string> names;
  std::ranges::set_difference(heard_knobs(program, {}), heard_knobs(program, silence), std::back_inserter(names));
  return names;
}

}  // namespace patchfuse
