#include "jit/recursions/form.hpp"

#include <algorithm>

namespace patchfuse {
namespace {

LinearForm summed(LinearForm a, const LinearForm& b) {
  const auto add = [](std::map<ValueId, Weight>& sum, const std::map<ValueId, Weight>& terms) {
    for (const auto& [term, weight] : terms) sum[term] = {sum[term].fixed + weight.fixed, sum[term].rest + weight.rest};
  };
  add(a.states, b.states);
  add(a.inputs, b.inputs);
  a.constant = a.constant + b.constant;
  return a;
}

/// `min` and `max` are choices too.
struct Choice {
  ValueId smaller;
  ValueId larger;
  ValueId if_so;
  ValueId otherwise;
};

std::optional<Choice> as_choice(const Value& value) {
  const auto& [a, b, c, d] = value.args;
  if (value.op == Op::if_less) return Choice{a, b, c, d};
  if (value.op == Op::min) return Choice{a, b, a, b};
  if (value.op == Op::max) return Choice{b, a, a, b};
  return std::nullopt;
}

}  // namespace

std::optional<Forms> Forms::read(Flow& flow, const Group& cycle, std::optional<Assumption> assumed) {
  Forms forms(flow);
  const auto may_be_linear = [&](Task task) {
    const ValueId* id = std::get_if<ValueId>(&task);
    if (id == nullptr) return false;
    const Op op = flow.program[*id].op;
    return op == Op::state || op == Op::add || op == Op::subtract || op == Op::multiply || op == Op::divide ||
           (assumed && *id == assumed->choice);
  };
  if (!std::ranges::all_of(cycle.tasks, may_be_linear)) return std::nullopt;
  for (const ValueId id : values_among(cycle.tasks)) {
    std::optional<LinearForm> form = assumed && id == assumed->choice ? forms.of(assumed->result) : forms.derive(id);
    if (flow.program[id].op == Op::state) form = LinearForm{.states = {{id, Weight{1}}}};
    if (!form) return std::nullopt;
    forms.adopt(id, std::move(*form));
  }
  return forms;
}

LinearForm Forms::of(ValueId id) const {
  if (const auto found = forms_.find(id); found != forms_.end()) return found->second;
  if (!program_->is_audio(id)) return {.constant = program_->signal(id)};
  // A gain moves into the weight, unless another cycle has to work it out anyway.
  const Value& value = (*program_)[id];
  if (value.op != Op::multiply || program_->is_audio(value.args[0]) || flow_->in_cycles.contains(id))
    return {.inputs = {{id, Weight{1}}}};
  return {.inputs = {{value.args[1], Weight{0, program_->signal(value.args[0])}}}};
}

std::optional<LinearForm> Forms::derive(ValueId id) const {
  const Value value = (*program_)[id];
  if (value.operands().size() != 2 || !is_pure(value.op)) return std::nullopt;
  const LinearForm a = of(value.args[0]);
  const LinearForm b = of(value.args[1]);
  if (value.op == Op::add) return summed(a, b);
  if (value.op == Op::subtract) return difference(a, b);
  if (value.op == Op::multiply && a.states.empty()) return scaled(b, without_states(a));
  if (value.op == Op::multiply && b.states.empty()) return scaled(a, without_states(b));
  if (value.op == Op::divide && b.states.empty()) return scaled(a, 1 / without_states(b));
  return std::nullopt;
}

LinearForm Forms::difference(const LinearForm& a, const LinearForm& b) const { return summed(a, scaled(b, -1)); }

Signal Forms::without_states(const LinearForm& form) const {
  Signal sum = form.constant;
  for (const auto& [input, weight] : form.inputs) sum = sum + product(weight.whole(), program_->signal(input));
  return sum;
}

Signal Forms::product(Signal a, Signal b) const {
  if (Program::constant_of(a) == 0.0 || Program::constant_of(b) == 0.0) return 0;
  if (program_->rate_of(b) < program_->rate_of(a)) std::swap(a, b);
  // A gain inside another cycle is worked out there anyway.
  const bool stays_whole = program_->rate_of(a) == Rate::audio || flow_->in_cycles.contains(program_->id(b));
  return stays_whole ? a * b : with_gain(*program_, a, b);
}

LinearForm Forms::scaled(const LinearForm& form, Signal gain) const {
  const auto scale = [&](Weight weight) {
    const std::optional<double> number = Program::constant_of(gain);
    return number ? Weight{*number * weight.fixed, product(gain, weight.rest)}
                  : Weight{0, product(gain, weight.whole())};
  };
  LinearForm result;
  for (const auto& [state, weight] : form.states) result.states[state] = scale(weight);
  if (program_->rate_of(gain) == Rate::audio) {
    // One product for all the inputs costs less than a moving weight for each.
    const Signal all = product(gain, without_states(form));
    if (program_->rate_of(all) == Rate::audio) result.inputs[program_->id(all)] = Weight{1};
    return result;
  }
  for (const auto& [input, weight] : form.inputs) result.inputs[input] = scale(weight);
  result.constant = product(gain, form.constant);
  return result;
}

std::optional<TwoWays> read_two_ways(Flow& flow, const Group& cycle) {
  const Program& program = flow.program;
  const std::vector<ValueId> states = flow.states_in(cycle);
  std::vector<ValueId> choices = values_among(cycle.tasks);
  std::erase_if(choices, [&program](ValueId id) { return !as_choice(program[id]); });
  if (states.size() != 1 || choices.size() != 1) return std::nullopt;
  const Choice choice = *as_choice(program[choices.front()]);
  const std::optional<Forms> above = Forms::read(flow, cycle, Forms::Assumption{choices.front(), choice.if_so});
  const std::optional<Forms> otherwise = Forms::read(flow, cycle, Forms::Assumption{choices.front(), choice.otherwise});
  if (!above || !otherwise) return std::nullopt;
  const ValueId next = flow.next_of(states.front());
  TwoWays ways{
      states.front(),  choices.front(),     above->difference(above->of(choice.larger), above->of(choice.smaller)),
      above->of(next), otherwise->of(next), *above};
  for (const LinearForm* form : {&ways.gap, &ways.above, &ways.otherwise}) {
    if (program.rate_of(form->of_state(ways.state).rest) == Rate::audio) return std::nullopt;
  }
  return ways;
}

}  // namespace patchfuse
