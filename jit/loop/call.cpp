// for each phase:
//   before
//   while turns are left:
//     turn
//     if another follows: again, else: after
//
// Each "if" is a loop of no turns or one. The CPU guesses the usual way, so the next step need not wait for the test.
#include "jit/loop/call.hpp"

#include <algorithm>

#include "jit/passes/specialise.hpp"

namespace patchfuse {
namespace {

class CallWriter {
 public:
  CallWriter(Trip& frame, Program& program, ValueId call)
      : frame_(frame),
        code_(frame.code),
        special_(program, call, Specialised::Maths::polynomials),
        routine_(special_.routine),
        body_(routine_.program),
        stages_(routine_),
        call_(program.calls[program[call].index]),
        results_(new_phases()) {}

  Items write() {
    std::map<ValueId, Address> by_phase;
    for (const std::vector<ValueId>* stage : {&stages_.before, &stages_.after}) {
      for (const ValueId id : *stage) {
        if (body_[id].op == Op::input) take_argument(id, by_phase);
        if (is_the_same_all_frame(id)) compute(id);
      }
    }
    phase_ =
        code_.open_loop("phase", code_.index(0), code_.index(static_cast<double>(call_.phases)), code_.index(1)).count;
    for (const auto& [id, place] : by_phase) items_[id] = frame_.load(place + phase_);
    run(stages_.before);
    if (routine_.variables.empty()) {
      finish();
    } else {
      iterate();
    }
    code_.close_loop();
    Items results;
    for (std::size_t phase = 0; phase < call_.phases; ++phase)
      results.push_back(frame_.load(results_ + static_cast<double>(phase)));
    return results;
  }

 private:
  Address new_phases() {
    return code_.at(Memory::scratch, static_cast<double>(frame_.storage.new_scratch(static_cast<int>(call_.phases))));
  }

  /// One that differs from phase to phase goes through memory.
  void take_argument(ValueId id, std::map<ValueId, Address>& by_phase) {
    const std::uint32_t index = body_[id].index;
    const ValueId first = special_.arguments.front()[index];
    if (std::ranges::all_of(special_.arguments, [&](const std::vector<ValueId>& all) { return all[index] == first; })) {
      items_[id] = frame_.get(first, Layout::time);
      return;
    }
    const Address place = by_phase.emplace(id, new_phases()).first->second;
    for (std::size_t phase = 0; phase < call_.phases; ++phase)
      frame_.store(place + static_cast<double>(phase), frame_.get(special_.arguments[phase][index], Layout::time));
  }

  [[nodiscard]] bool is_at_hand(ValueId id) const {
    return items_.contains(id) || body_[id].op == Op::constant || body_[id].op == Op::knob;
  }

  /// Asked before the loop over the phases opens.
  [[nodiscard]] bool is_the_same_all_frame(ValueId id) const {
    return std::ranges::all_of(body_[id].operands(), [this](ValueId operand) { return is_at_hand(operand); });
  }

  Address state(std::uint32_t index) {
    const std::size_t place = frame_.storage.states.at(call_.state(StateId{index}));
    return code_.at(Memory::states, static_cast<double>(place));
  }

  /// What is in memory is loaded where it is used, which leaves the registers to the rest.
  Item get(ValueId id) {
    if (const auto known = items_.find(id); known != items_.end()) return known->second;
    const Value& value = body_[id];
    if (value.op == Op::knob) return frame_.control(special_.controls[value.index], Type::exact);
    if (value.op == Op::state) return code_.load(Type::exact, state(value.index));
    return value.op == Op::variable ? variables_[value.index] : code_.number(Type::exact, value.number);
  }

  void compute(ValueId id) {
    const Value& value = body_[id];
    if (value.operands().empty() || items_.contains(id)) return;
    Items operands;
    for (const ValueId operand : value.operands()) operands.push_back(get(operand));
    items_[id] = value.op == Op::lookup ? frame_.storage.look_up(code_, body_.tables[value.table], operands.front())
                                        : code_.apply(value.op, operands);
  }

  void run(const std::vector<ValueId>& stage) {
    for (const ValueId id : stage) compute(id);
  }

  /// A state is stored as soon as its next value is known and its last one has had its last use.
  void finish() {
    const IdVector<StateId, ValueId>& next = body_.roots.next;
    std::vector<ValueId> free_after(next.begin(), next.end());
    for (const ValueId id : stages_.after) {
      for (const ValueId operand : body_[id].operands()) {
        if (body_[operand].op != Op::state) continue;
        free_after[body_[operand].index] = std::max(free_after[body_[operand].index], id);
      }
    }
    const ValueId result = body_.roots.outputs.front();
    if (body_[result].op == Op::state) items_[result] = get(result);
    std::multimap<ValueId, std::uint32_t> stores;
    for (std::uint32_t index = 0; index < next.size(); ++index) {
      const ValueId value = next[StateId{index}];
      if (body_[value].op == Op::state) items_[value] = get(value);
      stores.emplace(free_after[index], index);
    }
    const auto store_before = [&](ValueId id) {
      for (; !stores.empty() && stores.begin()->first < id; stores.erase(stores.begin()))
        code_.store(state(stores.begin()->second), get(next[StateId{stores.begin()->second}]));
    };
    for (const ValueId id : stages_.after) {
      store_before(id);
      compute(id);
    }
    store_before(static_cast<ValueId>(body_.size()));
    frame_.store(results_ + phase_, get(result));
  }

  void iterate() {
    Items first;
    for (const Routine::Variable& variable : routine_.variables) first.push_back(get(variable.first));
    const Item none = code_.index(0);
    const Item one = code_.index(1);
    const Builder::Loop loop = code_.open_loop_with_end("turn", code_.index(routine_.most_turns), first);
    variables_.assign(loop.variables.begin() + 1, loop.variables.end());
    run(stages_.turn);
    const Item last_turn = code_.index(routine_.most_turns - 1);
    const Item repeats = code_.named(
        if_less(code_.number(Type::exact, 0), get(routine_.excess), if_less(loop.count, last_turn, one, none), none),
        "repeats");

    const std::map<ValueId, Item> of_the_turn = items_;
    code_.open_loop("done", repeats, one, one);
    finish();
    code_.close_loop();

    items_ = of_the_turn;
    Items unchanged{none};
    unchanged.insert(unchanged.end(), variables_.begin(), variables_.end());
    const Builder::Loop again = code_.open_loop("again", none, repeats, one, unchanged);
    run(stages_.again);
    Items next{code_.index(routine_.most_turns)};
    for (const Routine::Variable& variable : routine_.variables) next.push_back(get(variable.next));
    code_.close_loop(next);
    code_.close_loop(again.variables);
  }

  Trip& frame_;
  Builder& code_;
  const Specialised special_;
  const Routine& routine_;
  const Program& body_;
  const Stages stages_;
  const Call call_;
  const Address results_;
  Item phase_;
  Items variables_;
  std::map<ValueId, Item> items_;
};

}  // namespace

Items run_call(Trip& frame, Program& program, ValueId call) { return CallWriter(frame, program, call).write(); }

}  // namespace patchfuse
