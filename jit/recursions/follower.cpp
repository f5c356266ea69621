// s′ = the larger or the smaller of two straight lines in s: a level that changes way where the two meet. An envelope
// does, with s′ = s + select(x > s, rise, fall)·(x − s). So does max(x, decay·s).
//
// With the right sign, z = ±s, that is z' = max(keep₁·z + take₁, keep₂·z + take₂). Neither line slopes down, so P
// frames of it are the largest of P + 1 lines, one for each number of times that the first way is taken. Their slopes
// depend only on the knobs, and their heights are worked out for all lanes at once. Only one step a lane is serial.
#include <algorithm>
#include <ranges>

#include "jit/recursions/algebra.hpp"
#include "jit/recursions/form.hpp"
#include "jit/recursions/recursions.hpp"

namespace patchfuse {
namespace {

struct Follower {
  struct Way {
    ValueId keep;
    ValueId take;
  };
  ValueId state;
  ValueId next;
  ValueId sign;
  std::array<Way, 2> ways;
};

class FollowerCode {
 public:
  FollowerCode(Trip& trip, Program& program, const Follower& follower)
      : trip_(trip), code_(trip.code), program_(program), follower_(follower) {
    for (std::size_t way = 0; way < 2; ++way) {
      keep_[way] = trip.control(follower.ways[way].keep, Type::single);
      take_[way] = trip.by_lane(follower.ways[way].take);
    }
  }

  void run() {
    const Item sign = trip_.control(follower_.sign, Type::single);
    Item level = lane_starts();
    Items before;
    Items after;
    for (int frame = 0; frame < trip_.parts(); ++frame) {
      before.push_back(frame == 0 ? sign * level : after.back());
      const Item first_way = moved(0, level, frame);
      level = larger(first_way, moved(1, level, frame));
      after.push_back(sign * level);
    }
    trip_.define_by_lane(follower_.state, before);
    trip_.define_by_lane(follower_.next, after);
  }

 private:
  Item moved(std::size_t way, Item from, int frame) { return multiply_add(keep_[way], from, take_[way][frame]); }

  /// For each number of times that the first way is taken, the highest that a lane's frames can take a level of 0.
  Items heights() {
    Items heights{take_[1][0], take_[0][0]};
    for (int frame = 1; frame < trip_.parts(); ++frame) {
      heights.push_back(moved(0, heights[frame], frame));
      for (int firsts = frame; firsts > 0; --firsts) {
        const Item first_way = moved(0, heights[firsts - 1], frame);
        heights[firsts] = larger(first_way, moved(1, heights[firsts], frame));
      }
      heights[0] = moved(1, heights[0], frame);
    }
    return heights;
  }

  Signal slope(int firsts) {
    const Signal of_firsts = pow(program_.signal(follower_.ways[0].keep), firsts);
    return of_firsts * pow(program_.signal(follower_.ways[1].keep), trip_.parts() - firsts);
  }

  /// It also moves the stored state on. The loop follows only the change since the start of the trip, which a float
  /// holds well however slowly the level moves.
  Item lane_starts() {
    const Item sign = trip_.control(follower_.sign, Type::exact);
    const Item stored = code_.named(code_.load(Type::exact, trip_.state(follower_.state)), "stored");
    const Item first = code_.convert(sign * stored, Type::vector);
    Items slopes;
    std::vector<Address> places;
    for (const Item height : heights()) {
      const Signal line_slope = slope(static_cast<int>(slopes.size()));
      slopes.push_back(trip_.control(program_.id(line_slope), Type::single));
      places.push_back(code_.at(Memory::scratch, static_cast<double>(trip_.storage.new_scratch())));
      code_.store(places.back(), multiply_add(trip_.control(program_.id(line_slope - 1), Type::single), first, height));
    }

    const Item zero = code_.number(Type::single, 0);
    const Items first_values{zero, code_.convert(zero, Type::vector), trip_.lane_numbers()};
    const Builder::Loop loop =
        code_.open_loop("lane", code_.index(0), trip_.lanes_in_use(), code_.index(1), first_values);
    const Item change = code_.named(loop.variables[0], "change");
    const Item changes = code_.named(loop.variables[1], "changes");
    const Item turns_left = code_.named(loop.variables[2], "turns_left");
    // They gather in a register, because a vector load would stall on stores of single lanes.
    const Item gathered = if_less(turns_left, zero, changes, change);
    Items lines;
    for (std::size_t i = 0; i < slopes.size(); ++i)
      lines.push_back(multiply_add(slopes[i], change, code_.load(Type::single, places[i] + loop.count)));
    // Each pair's larger joins the queue, which makes a tree.
    for (std::size_t i = 0; i + 1 < lines.size(); i += 2) lines.push_back(larger(lines[i], lines[i + 1]));
    code_.close_loop({lines.back(), gathered, turns_left + -1});

    code_.store(trip_.state(follower_.state), multiply_add(sign, code_.convert(change, Type::exact), stored));
    return first + changes;
  }

  Trip& trip_;
  Builder& code_;
  Program& program_;
  const Follower& follower_;
  std::array<Item, 2> keep_;
  std::array<Items, 2> take_;
};

/// Whether a·jump = b·gap, term by term.
bool in_proportion(Program& program, Signal a, const LinearForm& jump, Signal b, const LinearForm& gap) {
  const auto agree = [&](Signal in_jump, Signal in_gap) {
    const Signal left = a * in_jump;
    return are_equal(program, left, b * in_gap);
  };
  for (const LinearForm* form : {&jump, &gap}) {
    for (const auto& [state, weight] : form->states) {
      const Signal in_jump = jump.of_state(state).whole();
      if (!agree(in_jump, gap.of_state(state).whole())) return false;
    }
    for (const auto& [input, weight] : form->inputs) {
      const Signal in_jump = jump.of_input(input);
      if (!agree(in_jump, gap.of_input(input))) return false;
    }
  }
  return agree(jump.constant, gap.constant);
}

/// 1 if the way that is taken is always the higher, and -1 if it is always the lower. That is so when the jump from one
/// way to the other is a multiple of the gap that chooses between them.
std::optional<Signal> sign_of(Flow& flow, const TwoWays& cycle) {
  Program& program = flow.program;
  const LinearForm jump = cycle.forms.difference(cycle.above, cycle.otherwise);
  std::vector<std::pair<Signal, Signal>> terms{
      {jump.of_state(cycle.state).whole(), cycle.gap.of_state(cycle.state).whole()}};
  for (const auto& [input, weight] : cycle.gap.inputs) terms.push_back({jump.of_input(input), weight.whole()});
  for (const auto& [in_jump, in_gap] : terms) {
    // Any term whose weight in the gap cannot be 0 gives the multiple.
    const Interval range = flow.bounds[program.id(in_gap)];
    if (range.low <= 0 && range.high >= 0) continue;
    if (!in_proportion(program, in_gap, jump, in_jump, cycle.gap)) return std::nullopt;
    return select(in_jump * in_gap < 0, -1, 1);
  }
  return std::nullopt;
}

/// Where the gap is NaN, the second way is taken. If that way does not use the input to blame, as in
/// max(ln(x), s − fall), the level goes on unharmed, so the first way must simply lose.
Signal passing_over_nan(Signal first_take, const TwoWays& cycle) {
  constexpr double below_any_level = -1e30;
  const bool shares_inputs =
      std::ranges::includes(std::views::keys(cycle.otherwise.inputs), std::views::keys(cycle.above.inputs));
  return shares_inputs ? first_take : max(first_take, below_any_level);
}

}  // namespace

std::optional<Recursion> as_follower(Flow& flow, const Group& cycle, const Group& /*region*/) {
  Program& program = flow.program;
  const std::optional<TwoWays> two = read_two_ways(flow, cycle);
  const std::optional<Signal> sign = two ? sign_of(flow, *two) : std::nullopt;
  if (!sign) return std::nullopt;
  Follower follower{two->state, flow.next_of(two->state), program.id(*sign), {}};
  for (std::size_t way = 0; way < 2; ++way) {
    const LinearForm& form = way == 0 ? two->above : two->otherwise;
    follower.ways[way].keep = program.id(form.of_state(two->state).whole());
    const Signal take = two->forms.product(*sign, two->forms.without_states(form));
    follower.ways[way].take = program.id(way == 0 ? passing_over_nan(take, *two) : take);
    // A way that overshoots would turn a higher level into a lower one. The margin is that of the bounds themselves.
    if (flow.bounds[follower.ways[way].keep].low < -1e-5) return std::nullopt;
    // A sharp fall leaves the rounding of the old level behind, and a way that grows would blow that up.
    if (may_exceed_one(program, follower.ways[way].keep)) return std::nullopt;
  }
  return Recursion{
      "level follower",
      {follower.ways[0].take, follower.ways[1].take},
      {follower.state, follower.next},
      Layout::dealt,
      [&program, follower](Trip& trip, const std::vector<ValueId>&) { FollowerCode(trip, program, follower).run(); }};
}

}  // namespace patchfuse
