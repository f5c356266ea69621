// Nodes write their recursions with ordinary operators. This pass finds those that are linear, works out their
// matrices, and restates what follows them directly in terms of their states and inputs.
#include <algorithm>
#include <set>

#include "jit/vectorise/passes.hpp"

namespace patchfuse {
namespace {

/// A sum of values, each times a weight that is below audio rate.
using Form = std::map<ValueId, Signal>;

Form scaled(Form form, Signal gain) {
  for (auto& [term, weight] : form) weight = gain * weight;
  return form;
}

Form summed(Form form, const Form& other) {
  for (const auto& [term, weight] : other) form[term] = form[term] + weight;
  return form;
}

class LinearRecursions {
 public:
  explicit LinearRecursions(Draft& draft) : draft_(draft), program_(draft.program) {}

  void run() {
    for (const Component& component : draft_.ordered_components()) {
      std::vector<ValueId> members;
      members.reserve(component.members.size());
      for (const std::size_t member : component.members) members.push_back(static_cast<ValueId>(member));
      program_.current_origin = program_[members.front()].origin;
      if (component.cyclic || program_[members.front()].op == Op::state) {
        try_recursion(members);
      } else {
        try_to_restate(members.front());
      }
    }
    // The inputs refer to values that are about to be replaced, so they go through the same rewriting.
    for (const auto& [state, input] : inputs_) draft_.roots.next[state] = input;
    rewrite(draft_, [this](ValueId id, std::span<const Signal>, const Replacements& replaced) -> std::optional<Signal> {
      const auto found = restated_.find(id);
      if (found == restated_.end()) return std::nullopt;
      const Recursion& recursion = draft_.recursions[found->second.recursion];
      if (recursion.sole_input) return as_readout(recursion, found->second.form);
      if (program_[id].op == Op::state) return std::nullopt;
      Form form;
      for (const auto& [term, weight] : found->second.form) form = summed(form, {{replaced[term], weight}});
      return total(form);
    });
  }

 private:
  struct Restated {
    std::size_t recursion;
    Form form;
  };

  [[nodiscard]] bool is_audio(ValueId id) const { return program_[id].rate == Rate::audio; }

  /// A value as a term, with any gain on it moved into the weight.
  Form leaf(ValueId id) {
    const Value& value = program_[id];
    if (!is_audio(id) || value.op != Op::multiply || is_audio(value.args[0])) return {{id, 1}};
    return {{value.args[1], program_.signal(value.args[0])}};
  }

  template <class FormOf>
  std::optional<Form> combine(ValueId id, FormOf form_of) {
    const Value value = program_[id];
    switch (value.op) {
      case Op::state: return Form{{id, 1}};
      case Op::add: return summed(form_of(value.args[0]), form_of(value.args[1]));
      case Op::subtract: return summed(form_of(value.args[0]), scaled(form_of(value.args[1]), -1));
      case Op::negate: return scaled(form_of(value.args[0]), -1);
      case Op::multiply:
        if (is_audio(value.args[0])) return std::nullopt;
        return scaled(form_of(value.args[1]), program_.signal(value.args[0]));
      default: return std::nullopt;
    }
  }

  Signal total(const Form& form) {
    Signal sum = 0;
    for (const auto& [term, weight] : form) sum = sum + weight * program_.signal(term);
    return sum;
  }

  Signal as_readout(const Recursion& recursion, Form form) {
    const std::vector<ValueId>& states = recursion.states;
    return program_.readout(states[0],
                            {form[states[0]], states.size() > 1 ? form[states[1]] : 0, form[*recursion.sole_input]});
  }

  /// Readouts pay when several vectors share a scan, and the states share one input.
  [[nodiscard]] std::optional<ValueId> sole_input(const std::vector<Form>& inputs) const {
    Form all;
    for (const Form& input : inputs) all.insert(input.begin(), input.end());
    if (draft_.parts == 1 || all.size() != 1 || !is_audio(all.begin()->first)) return std::nullopt;
    return all.begin()->first;
  }

  void try_recursion(const std::vector<ValueId>& members) {
    Recursion recursion{{}, {{}, {}, draft_.parts}};
    std::ranges::copy_if(members, std::back_inserter(recursion.states),
                         [this](ValueId id) { return program_[id].op == Op::state; });
    if (recursion.states.size() > largest_scan_order) return;
    std::map<ValueId, Form> forms;
    const auto form_of = [&](ValueId id) { return forms.contains(id) ? forms[id] : leaf(id); };
    for (const ValueId member : members) {
      std::optional<Form> form = combine(member, form_of);
      if (!form) return;
      forms[member] = std::move(*form);
    }

    std::set<ValueId>& terms = terms_.emplace_back();
    recursion.matrix.entries.fill(program_.id(0));
    recursion.matrix.gains.fill(program_.id(0));
    terms.insert(recursion.states.begin(), recursion.states.end());
    std::vector<Form> inputs;
    for (std::size_t row = 0; row < recursion.states.size(); ++row) {
      Form& next = inputs.emplace_back(form_of(draft_.roots.next[program_[recursion.states[row]].state()]));
      for (const auto& [term, weight] : next) terms.insert(term);
      for (std::size_t column = 0; column < recursion.states.size(); ++column) {
        recursion.matrix.entries[row * largest_scan_order + column] = program_.id(next[recursion.states[column]]);
        next.erase(recursion.states[column]);
      }
    }
    recursion.sole_input = sole_input(inputs);
    for (std::size_t row = 0; row < inputs.size(); ++row) {
      inputs_[program_[recursion.states[row]].state()] =
          recursion.sole_input ? *recursion.sole_input : program_.id(total(inputs[row]));
      if (recursion.sole_input) recursion.matrix.gains[row] = program_.id(inputs[row][*recursion.sole_input]);
    }
    draft_.recursions.push_back(std::move(recursion));
    for (const auto& [member, form] : forms) keep_if_short(member, draft_.recursions.size() - 1, form);
  }

  /// A filter's output, and any gain after it, is one weighted sum of its states and its input.
  void try_to_restate(ValueId id) {
    std::optional<std::size_t> recursion;
    for (const ValueId operand : program_[id].operands()) {
      if (restated_.contains(operand)) recursion = std::max(recursion.value_or(0), restated_.at(operand).recursion);
    }
    if (!recursion) return;
    const std::optional<Form> form = combine(id, [&](ValueId operand) {
      const auto found = restated_.find(operand);
      return found != restated_.end() && found->second.recursion == recursion ? found->second.form : leaf(operand);
    });
    if (form) keep_if_short(id, *recursion, *form);
  }

  void keep_if_short(ValueId id, std::size_t recursion, const Form& form) {
    const bool own_terms =
        std::ranges::all_of(form, [&](const Form::value_type& term) { return terms_[recursion].contains(term.first); });
    if (own_terms && form.size() <= draft_.recursions[recursion].states.size() + 1) restated_[id] = {recursion, form};
  }

  Draft& draft_;
  Program& program_;
  std::vector<std::set<ValueId>> terms_;  ///< For each recursion, its states and inputs.
  std::map<StateId, ValueId> inputs_;
  std::map<ValueId, Restated> restated_;
};

}  // namespace

void find_linear_recursions(Draft& draft) { LinearRecursions(draft).run(); }

}  // namespace patchfuse
