// s' = A·s + input, where A changes only when a knob does. Each lane has P consecutive frames, and M = A^P.
//
// A lane first works out `own`: the state that its inputs would leave if it started from 0. Its true start is then
// M^j·stored + Σ M^(j − 1 − i)·own[i] over the lanes i before it, and that sum takes log2(lanes) rounds.
#include <algorithm>

#include "core/text/text.hpp"
#include "engine/run/scan_table.hpp"
#include "jit/recursions/algebra.hpp"
#include "jit/recursions/columns.hpp"
#include "jit/recursions/form.hpp"
#include "jit/recursions/recursions.hpp"

namespace patchfuse {
namespace {

/// The work grows as the square of the order.
struct ScanDesigns {
  TableDesign powers;
  TableDesign intake;
  TableDesign readout;
};

ScanDesigns designs_for(std::size_t order) {
  return {{concat("scan_powers<", order, ">"), runtime::ScanTable{order * order}.size()},
          {concat("scan_intake<", order, ">"), quad_parts * order},
          {concat("scan_readout<", order, ">"), quad_parts * (1 + order)}};
}

std::vector<ValueId> joined(std::vector<ValueId> first, const std::vector<ValueId>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class FixedScan {
 public:
  FixedScan(Trip& trip, Program& program, const std::vector<ValueId>& states, const std::vector<ValueId>& a)
      : trip_(trip),
        states_(states),
        a_(a),
        at_{a.size()},
        designs_(designs_for(states.size())),
        powers_(trip.storage.filled(designs_.powers, joined(a, {program.id(trip.parts())}))) {}

  /// With an input for each state, it defines the states.
  void give_states(const std::vector<ValueId>& inputs) {
    std::vector<Column> own = columns_by_frame(trip_, inputs);  // After each of a lane's frames.
    for (std::size_t frame = 1; frame < own.size(); ++frame)
      own[frame] = plus_product(own[frame], matrix(at_.step(1)), own[frame - 1]);
    std::vector<Column> states{lane_starts(own.back())};
    for (std::size_t frame = 1; frame < own.size(); ++frame)
      states.push_back(plus_product(own[frame - 1], matrix(at_.step(frame)), states.front()));
    define_by_frame(trip_, states_, states);
  }

  /// With one input x, which enters as B·x, any C·s + D·x can be read out without working out the states.
  void take(ValueId input, const std::vector<ValueId>& b) {
    b_ = b;
    x_ = trip_.by_lane(input);
    const std::size_t intake = trip_.storage.filled(designs_.intake, joined(a_, b));
    std::array<Column, 2> halves;  // Two short chains end sooner than one long one.
    for (std::size_t frame = 0; frame < x_.size(); ++frame) {
      const std::size_t frames_after = x_.size() - 1 - frame;
      Column& sum = halves[frame / 2];
      sum = plus_product(sum, singles(intake + frames_after * b.size(), b.size()), {x_[frame]});
    }
    starts_ = lane_starts(halves[1].empty() ? halves[0] : halves[0] + halves[1]);
  }

  void read_out(ValueId result, const std::vector<ValueId>& c_and_d) {
    const std::size_t table = trip_.storage.filled(designs_.readout, joined(joined(a_, b_), c_and_d));
    Items frames;
    for (std::size_t frame = 0; frame < x_.size(); ++frame) {
      const Items newest_first(x_.rend() - static_cast<std::ptrdiff_t>(frame + 1), x_.rend());
      const Column from_inputs = plus_product({}, singles(table, frame + 1), newest_first);
      const Items from_start = singles(table + quad_parts + frame * starts_.size(), starts_.size());
      frames.push_back(plus_product(from_inputs, from_start, starts_).front());
    }
    trip_.define_by_lane(result, frames);
  }

 private:
  Item entry(Type type, std::size_t place) {
    return trip_.code.load(type, trip_.code.at(Memory::singles, static_cast<double>(place)));
  }

  Items singles(std::size_t first, std::size_t count) {
    Items all;
    for (std::size_t i = 0; i < count; ++i) all.push_back(entry(Type::single, first + i));
    return all;
  }

  Items matrix(std::size_t place) { return singles(powers_ + place, a_.size()); }

  /// It also moves the stored states on.
  Column lane_starts(const Column& own) {
    // Before the round that looks `by` lanes back, a lane has the sum over the `by` lanes before it.
    Column earlier = later(own, 1);
    for (int round = 0, by = 1; by < trip_.code.widest(); ++round, by *= 2) {
      const Column further = by == 1 ? later(own, 2) : later(earlier, by);
      earlier = after_round(by, plus_product(earlier, matrix(at_.stride(round)), further), earlier);
    }
    const StoredStates stored(trip_, states_);
    Items drift;
    for (std::size_t i = 0; i < a_.size(); ++i) drift.push_back(entry(Type::vector, powers_ + at_.drift(i)));
    const Column drifted = plus_product({}, drift, stored.in_every_lane);
    const Column starts = (stored.in_every_lane + drifted) + earlier;
    stored.move_on(plus_product((drifted + own) + earlier, matrix(at_.lane_drift()), starts));
    return starts;
  }

  Trip& trip_;
  std::vector<ValueId> states_;
  std::vector<ValueId> a_;
  std::vector<ValueId> b_;
  runtime::ScanTable at_;
  ScanDesigns designs_;
  std::size_t powers_;
  Items x_;
  Column starts_;
};

std::optional<ValueId> sole_input(const std::vector<LinearForm>& next) {
  std::set<ValueId> inputs;
  for (const LinearForm& form : next) {
    if (Program::constant_of(form.constant) != 0.0) return std::nullopt;
    for (const auto& [input, weight] : form.inputs) inputs.insert(input);
  }
  return inputs.size() == 1 ? std::optional(*inputs.begin()) : std::nullopt;
}

/// C and D for each value that is C·s + D·x: those of the cycle, the filter's outputs, and any gain after them.
std::map<ValueId, std::vector<ValueId>> readouts_of(Flow& flow, const Group& cycle, const Group& region, Forms forms,
                                                    ValueId input) {
  Program& program = flow.program;
  const std::vector<ValueId> states = flow.states_in(cycle);
  const auto stays_linear = [&](ValueId id) {
    // A product of two audio-rate values is no readout, and deriving it would add to the program.
    const bool scales = program[id].op == Op::multiply && !program.is_audio(program[id].args[0]);
    return region.contains(id) && (scales || program[id].op == Op::add || program[id].op == Op::subtract);
  };
  std::map<ValueId, std::vector<ValueId>> readouts;
  // In rising order, so that a value comes after its operands.
  for (std::set<Task> waiting(cycle.tasks.begin(), cycle.tasks.end()); !waiting.empty();) {
    const ValueId id = std::get<ValueId>(waiting.extract(waiting.begin()).value());
    const LinearForm form = cycle.contains(id) ? forms.of(id) : *forms.derive(id);
    if (form.inputs.size() > form.inputs.count(input) || Program::constant_of(form.constant) != 0.0) continue;
    forms.adopt(id, form);
    for (const ValueId state : states) readouts[id].push_back(program.id(form.of_state(state).whole()));
    readouts[id].push_back(program.id(form.of_input(input)));
    for (const ValueId user : values_among(flow.users(id))) {
      if (!cycle.contains(user) && stays_linear(user)) waiting.insert(user);
    }
  }
  return readouts;
}

}  // namespace

std::optional<Recursion> as_fixed_scan(Flow& flow, const Group& cycle, const Group& region) {
  Program& program = flow.program;
  const std::vector<ValueId> states = flow.states_in(cycle);
  if (states.size() > runtime::largest_scan_order) return std::nullopt;
  const std::optional<Forms> forms = Forms::read(flow, cycle);
  if (!forms) return std::nullopt;
  std::vector<LinearForm> next;
  std::vector<ValueId> a;
  for (const ValueId row : states) {
    next.push_back(forms->of(flow.next_of(row)));
    for (const ValueId column : states) a.push_back(program.id(next.back().of_state(column).whole()));
  }
  if (std::ranges::any_of(a, [&program](ValueId id) { return program.is_audio(id); })) return std::nullopt;
  if (states.size() > 2 && !is_well_conditioned(program, a, states.size())) return std::nullopt;

  const std::string method = concat("scan of order ", states.size());
  const std::optional<ValueId> input = sole_input(next);
  std::vector<ValueId> weights;  // B, or else each state's own input.
  weights.reserve(next.size());
  for (const LinearForm& form : next)
    weights.push_back(program.id(input ? form.of_input(*input) : forms->without_states(form)));
  if (!input) {
    return Recursion{method, Tasks(weights.begin(), weights.end()), states, Layout::dealt,
                     [&program, states, a, weights](Trip& trip, const std::vector<ValueId>&) {
                       FixedScan(trip, program, states, a).give_states(weights);
                     }};
  }
  const std::map<ValueId, std::vector<ValueId>> readouts = readouts_of(flow, cycle, region, *forms, *input);
  Recursion recursion{method, {*input}, {}, Layout::dealt, nullptr};
  for (const auto& [id, c_and_d] : readouts) recursion.gives.push_back(id);
  recursion.generate = [&program, states, a, weights, input, readouts](Trip& trip, const std::vector<ValueId>& wanted) {
    FixedScan scan(trip, program, states, a);
    scan.take(*input, weights);
    for (const ValueId id : wanted) scan.read_out(id, readouts.at(id));
  };
  return recursion;
}

}  // namespace patchfuse
