#pragma once

#include "jit/recursions/flow.hpp"

// However a node spells a sum, it has one `LinearForm`. Recursions are recognised by their forms, and never by their
// spelling.
namespace patchfuse {

/// fixed + rest. A state that takes a small step has a weight of 1 plus a little, and the little keeps its precision.
struct Weight {
  double fixed = 0;
  Signal rest = 0;

  [[nodiscard]] Signal whole() const { return rest + fixed; }
  [[nodiscard]] Signal less_one() const { return rest + (fixed - 1); }
};

/// constant + Σ weight·term. A term is a state of the cycle, or an audio-rate value that does not depend on those.
/// Only a state's weight can be at audio rate.
struct LinearForm {
  std::map<ValueId, Weight> states{};
  std::map<ValueId, Weight> inputs{};
  Signal constant = 0;

  [[nodiscard]] Weight of_state(ValueId state) const { return states.contains(state) ? states.at(state) : Weight{}; }
  [[nodiscard]] Signal of_input(ValueId input) const { return inputs.contains(input) ? inputs.at(input).whole() : 0; }
};

/// The forms of a cycle's values.
class Forms {
 public:
  /// Takes one side of a choice as given.
  struct Assumption {
    ValueId choice;
    ValueId result;
  };

  /// Nothing, unless every task of the cycle is a value that is linear in its states.
  static std::optional<Forms> read(Flow& flow, const Group& cycle, std::optional<Assumption> assumed = {});

  /// Of a value of the cycle, or of one that does not depend on it.
  [[nodiscard]] LinearForm of(ValueId id) const;
  /// Of a value whose operands have forms, if it is linear in them.
  [[nodiscard]] std::optional<LinearForm> derive(ValueId id) const;
  void adopt(ValueId id, LinearForm form) { forms_[id] = std::move(form); }

  [[nodiscard]] LinearForm difference(const LinearForm& a, const LinearForm& b) const;
  /// What the form would be with every state at 0.
  [[nodiscard]] Signal without_states(const LinearForm& form) const;
  /// Unlike a node's product, this one is 0 if either side is: a weight of 0 means that the term is absent.
  [[nodiscard]] Signal product(Signal a, Signal b) const;

 private:
  explicit Forms(Flow& flow) : flow_(&flow), program_(&flow.program) {}

  [[nodiscard]] LinearForm scaled(const LinearForm& form, Signal gain) const;

  Flow* flow_;
  Program* program_;
  std::map<ValueId, LinearForm> forms_;
};

/// A cycle of one state, whose next value is one form where `gap` is above 0, and another elsewhere.
struct TwoWays {
  ValueId state;
  ValueId choice;
  LinearForm gap;
  LinearForm above;
  LinearForm otherwise;
  Forms forms;
};

/// Nothing, unless the cycle has just one `if_less`, `min` or `max`, and is linear with weights below audio rate on
/// either side of it.
std::optional<TwoWays> read_two_ways(Flow& flow, const Group& cycle);

}  // namespace patchfuse
