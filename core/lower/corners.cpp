// Each value of the curve is followed for as long as it is made of straight lines in x. A `min`, a `max`, an `abs` or a
// comparison can switch only where two such lines meet. A corner too many costs time, and no accuracy. A smooth
// bend is found from the curve's values instead, and moves with the straight line that goes into it.
#include "core/lower/corners.hpp"

#include <cmath>
#include <limits>

#include "core/ir/analysis.hpp"
#include "core/lower/bends.hpp"

namespace patchfuse {
namespace {

/// Each corner adds a piece, at every phase.
constexpr std::size_t most_corners = 8;
constexpr std::size_t most_straights = 8;
/// A comparison with more than this guards against overflow, and shapes no sound.
constexpr double beyond_sound = 1e30;

/// slope·x + offset.
struct Straight {
  Signal slope;
  Signal offset;
};

/// At each x, a value is one of these. If it bends, there are none.
using Straights = std::vector<Straight>;

Straights scaled(Straights lines, Signal gain) {
  for (Straight& line : lines)
    line = {Program::constant_of(line.slope) == 0.0 ? 0 : gain * line.slope, gain * line.offset};
  return lines;
}

Straights summed(const Straights& first, const Straights& second) {
  Straights sums;
  for (const Straight& a : first) {
    for (const Straight& b : second) sums.push_back({a.slope + b.slope, a.offset + b.offset});
  }
  return sums;
}

Straights either(Straights first, const Straights& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Straights multiplied(const Straights& first, const Straights& second) {
  Straights products;
  for (const Straight& a : first) {
    for (const Straight& b : second) {
      if (Program::constant_of(a.slope) == 0.0) {
        products.push_back(scaled({b}, a.offset).front());
      } else if (Program::constant_of(b.slope) == 0.0) {
        products.push_back(scaled({a}, b.offset).front());
      }
    }
  }
  return products;
}

class CornerSearch {
 public:
  CornerSearch(Program& program, const TransferCurve& curve) : program_(program) {
    const Signal x =
        program.source(Op::input, std::numeric_limits<std::uint32_t>::max());  // No channel has this number.
    moving_[program.id(x)] = {{1, 0}};
    const ValueId y = program.id(curve.at(x));
    for (const ValueId id : with_operands(program, {unguarded(y)})) {
      const Value value = program[id];
      if (std::ranges::none_of(value.operands(), [this](ValueId operand) { return moving_.contains(operand); }))
        continue;
      Straights lines = follow(value);
      if (lines.empty()) note_bend(value);
      lines.resize(std::min(lines.size(), most_straights));
      moving_[id] = std::move(lines);
    }
    // A knob that rests at 0 may flatten the curve until it is turned.
    if (has_unknown_bend_ && !add_bend(program.id(x), y, 0)) add_bend(program.id(x), y, 1);
  }

  std::vector<Signal> corners;

 private:
  [[nodiscard]] ValueId unguarded(ValueId id) const {
    const Value& value = program_[id];
    return value.op == Op::if_less && program_[value.args[1]].number > beyond_sound ? value.args[2] : id;
  }

  Straights operand(const Value& value, std::size_t index) {
    const auto found = moving_.find(value.args[index]);
    return found != moving_.end() ? found->second : Straights{{0, program_.signal(value.args[index])}};
  }

  void add_crossings(const Straights& first, const Straights& second) {
    for (const Straight& gap : summed(first, scaled(second, -1))) {
      if (Program::constant_of(gap.slope) == 0.0 || corners.size() == most_corners) continue;
      const Signal corner = Program::constant_of(gap.offset) == 0.0 ? 0 : finite_or_zero(gap.offset * (-1 / gap.slope));
      if (known_.insert(program_.id(corner)).second) corners.push_back(corner);
    }
  }

  /// For a value that is not straight.
  void note_bend(const Value& value) {
    for (std::size_t index = 0; index < value.operands().size(); ++index) {
      for (const Straight& line : operand(value, index)) {
        if (Program::constant_of(bent_.slope) && !Program::constant_of(line.slope)) bent_ = line;
      }
    }
    const Op op = value.op;
    const bool is_root = op == Op::pow && (program_[value.args[1]].op != Op::constant ||
                                           std::fmod(std::abs(program_[value.args[1]].number), 1) > 0 ||
                                           program_[value.args[1]].number < 0);
    const bool bends_again = (op == Op::tanh || op == Op::atan) && operand(value, 0).empty();
    has_unknown_bend_ = has_unknown_bend_ || is_root || bends_again || op == Op::exp || op == Op::ln ||
                        op == Op::sqrt || (op == Op::divide && moving_.contains(value.args[1]));
  }

  /// With the knobs at rest, but for those at 0, and the wires into them silent. False if it finds none.
  bool add_bend(ValueId x, ValueId y, double in_place_of_zero) {
    const auto value_for = [&](ValueId wanted, double input) {
      return values_at(program_, {wanted},
                       [&](const Value& source) {
                         if (!is_knob(source.op)) return &source == &program_[x] ? input : 0;
                         const double initial = program_.knobs[source.index].initial;
                         return initial == 0 ? in_place_of_zero : initial;
                       })
          .front();
    };
    const std::vector<double> cuts = cuts_around_bend([&](double input) { return value_for(y, input); });
    const Straight line = value_for(program_.id(bent_.slope), 0) == 0 ? Straight{1, 0} : bent_;
    const double slope = value_for(program_.id(line.slope), 0);
    const double offset = value_for(program_.id(line.offset), 0);
    for (const double cut : cuts) add_crossings({line}, {{0, slope * cut + offset}});
    return !cuts.empty();
  }

  Straights follow(const Value& value) {
    const Straights zero{{0, 0}};
    const Straights a = operand(value, 0);
    const Straights b = value.operands().size() > 1 ? operand(value, 1) : Straights{};
    const Op op = value.op;
    if (op == Op::add) return summed(a, b);
    if (op == Op::subtract) return summed(a, scaled(b, -1));
    if (op == Op::negate) return scaled(a, -1);
    if (op == Op::multiply) return multiplied(a, b);
    if (op == Op::divide && !moving_.contains(value.args[1])) return scaled(a, 1 / b.front().offset);
    if (op == Op::abs || op == Op::times_sign) {
      add_crossings(op == Op::abs ? a : b, zero);
      return either(a, scaled(a, -1));
    }
    if (op == Op::min || op == Op::max || op == Op::if_less) {
      add_crossings(a, b);
      return op == Op::if_less ? either(operand(value, 2), operand(value, 3)) : either(a, b);
    }
    if (op == Op::tanh || op == Op::atan) add_crossings(a, {{0, -1.3}, {0, 1.3}, {0, -4}, {0, 4}});
    return {};
  }

  Program& program_;
  std::map<ValueId, Straights> moving_;  ///< The values that depend on x.
  std::set<ValueId> known_;
  Straight bent_{1, 0};  ///< The first line that bends and whose slope a knob sets, or else x itself.
  bool has_unknown_bend_ = false;
};

}  // namespace

std::vector<Signal> find_corners(Program& program, const TransferCurve& curve) {
  return CornerSearch(program, curve).corners;
}

}  // namespace patchfuse
