// s' = s + E·s + b, where E and b change at every frame, as they do in a swept filter.
//
// Two such frames in turn are one of the same kind: with A = I + E, (E₁, b₁) and then (E₂, b₂) is
// (E₂ + A₂·E₁, b₂ + A₂·b₁). So each lane composes its own frames, and log2(lanes) rounds compose all the lanes up to
// it. Keeping E, and not A, keeps the precision of a slow filter.
#include "core/text/text.hpp"
#include "jit/recursions/algebra.hpp"
#include "jit/recursions/columns.hpp"
#include "jit/recursions/form.hpp"
#include "jit/recursions/recursions.hpp"

namespace patchfuse {
namespace {

/// The work grows as the cube of the order.
constexpr std::size_t largest_moving_order = 4;

/// What a stretch of frames does to the states.
struct Stretch {
  Items e;
  Column b;

  [[nodiscard]] Items a() const {
    Items matrix = e;
    for (std::size_t row = 0; row < b.size(); ++row) matrix[row * b.size() + row] = e[row * b.size() + row] + 1;
    return matrix;
  }

  [[nodiscard]] Stretch after(const Stretch& earlier) const {
    const std::size_t order = b.size();
    const Items matrix = a();
    Stretch both{e, plus_product(b, matrix, earlier.b)};
    for (std::size_t k = 0; k < order; ++k) {
      for (std::size_t entry = 0; entry < e.size(); ++entry) {
        both.e[entry] =
            multiply_add(matrix[entry / order * order + k], earlier.e[k * order + entry % order], both.e[entry]);
      }
    }
    return both;
  }
};

void run_moving_scan(Trip& trip, const std::vector<ValueId>& states, const std::vector<ValueId>& e,
                     const std::vector<ValueId>& b) {
  const std::vector<Items> matrices = columns_by_frame(trip, e);
  const std::vector<Column> inputs = columns_by_frame(trip, b);
  Stretch so_far{matrices[0], inputs[0]};
  for (int frame = 1; frame < trip.parts(); ++frame) so_far = Stretch{matrices[frame], inputs[frame]}.after(so_far);
  // Before the round that looks `by` lanes back, a lane covers `by` lanes up to its own. The zeros that move in from
  // the side are frames that change nothing.
  for (int by = 1; by < trip.code.widest(); by *= 2) {
    const Stretch longer = so_far.after({later(so_far.e, by), later(so_far.b, by)});
    so_far = {after_round(by, longer.e, so_far.e), after_round(by, longer.b, so_far.b)};
  }
  const StoredStates stored(trip, states);
  const Column change = plus_product(so_far.b, so_far.e, stored.in_every_lane);
  stored.move_on(change);
  std::vector<Column> at_frames{stored.in_every_lane + later(change, 1)};
  for (int frame = 0; frame + 1 < trip.parts(); ++frame)
    at_frames.push_back(plus_product(inputs[frame], Stretch{matrices[frame], inputs[frame]}.a(), at_frames.back()));
  define_by_frame(trip, states, at_frames);
}

}  // namespace

std::optional<Recursion> as_moving_scan(Flow& flow, const Group& cycle, const Group& /*region*/) {
  Program& program = flow.program;
  const std::vector<ValueId> states = flow.states_in(cycle);
  if (states.size() > largest_moving_order) return std::nullopt;
  const std::optional<Forms> forms = Forms::read(flow, cycle);
  if (!forms) return std::nullopt;
  std::vector<ValueId> a;
  std::vector<ValueId> e;
  std::vector<ValueId> b;
  for (const ValueId row : states) {
    const LinearForm next = forms->of(flow.next_of(row));
    for (const ValueId column : states) {
      const Weight weight = next.of_state(column);
      a.push_back(program.id(weight.whole()));
      e.push_back(program.id(row == column ? weight.less_one() : weight.whole()));
    }
    b.push_back(program.id(forms->without_states(next)));
  }
  if (!is_well_conditioned(program, a, states.size())) return std::nullopt;
  Tasks needs(e.begin(), e.end());
  needs.insert(needs.end(), b.begin(), b.end());
  return Recursion{concat("scan of order ", states.size(), ", with moving coefficients"), needs, states, Layout::dealt,
                   [states, e, b](Trip& trip, const std::vector<ValueId>&) { run_moving_scan(trip, states, e, b); }};
}

}  // namespace patchfuse
