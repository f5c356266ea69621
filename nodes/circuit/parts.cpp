#include "nodes/circuit/parts.hpp"

#include <algorithm>

#include "core/ir/analysis.hpp"
#include "core/limits.hpp"
#include "nodes/circuit/part_reader.hpp"

namespace patchfuse::spice {
namespace {

/// Each becomes one of the node's settings, which costs as much as reading this many characters.
constexpr std::size_t for_a_setting = 30;

class Expander {
 public:
  Expander(const Netlist& netlist, const Choices& choices, Parts& parts) : expansion_{netlist, choices, parts} {}

  void expand() {
    Scope whole(expansion_);
    for (const std::string& name : whole.block.parameter_order) {
      const Card& written = whole.block.parameters.at(name);
      expansion_.effort.spend(for_a_setting + name.size(), written.place);
      offer({setting_for(name), written.text, "A parameter of the netlist.", true});
    }
    if (expansion_.netlist.temperature) expansion_.parts.celsius = whole.value(*expansion_.netlist.temperature);
    if (const std::optional<Card>& nominal = expansion_.netlist.nominal_temperature)
      expansion_.parts.nominal_celsius = whole.value(*nominal);
    // What the patch sets is checked even if no part uses it.
    for (const std::string& name : whole.block.parameter_order) {
      if (expansion_.choices.values.contains(setting_for(name))) whole.parameter(name);
    }
    add_block(whole);
    std::ranges::move(inner_adjustables_, std::back_inserter(expansion_.parts.adjustables));
  }

 private:
  /// False if something earlier has the name.
  bool offer(Adjustable adjustable, bool is_inner = false) {
    if (!settings_.insert(adjustable.setting).second) return false;
    (is_inner ? inner_adjustables_ : expansion_.parts.adjustables).push_back(std::move(adjustable));
    return true;
  }

  void add_block(Scope& scope) {
    for (const Card& card : scope.block.parts) {
      std::string_view rest = card.text;
      const std::string name = scope.part(std::string(take_word(rest)));
      expansion_.effort.spend(name.size() + rest.size(), card.place);
      if (const auto [first, added] = names_.try_emplace(name, card.place.line); !added)
        throw Fault(card.place, concat(quote(name), " is already on line ", first->second, "; rename one"));
      const Adjust adjust = [&](const std::string& written, std::string_view what) -> Card {
        const std::string setting = setting_for(name);
        const bool is_its_own = offer({setting, written, concat("The ", what, " of ", name, ".")}, scope.depth() > 0);
        const auto chosen = expansion_.choices.values.find(setting);
        if (!is_its_own || chosen == expansion_.choices.values.end()) return {written, card.place};
        return {normalised(trim(chosen->second)), {.setting = setting}};
      };
      if (card.text.starts_with('x')) {
        add_subcircuit(name, {std::string(rest), card.place}, scope, adjust);
      } else if (expansion_.parts.all.size() == limits::circuit_parts) {
        throw Fault(card.place, concat("with its subcircuits written out, the circuit is past the limit of ",
                                       limits::circuit_parts, " parts"));
      } else {
        expansion_.parts.all.push_back(read_part(card, scope, adjust));
      }
    }
  }

  void add_subcircuit(const std::string& name, const Card& card, Scope& scope, const Adjust& adjust) {
    const Fields fields(replace_all(card.text, "params:", " "));
    Names pins = words_in(fields.head);
    if (pins.empty()) throw Fault(card.place, quote(name) + " lacks its nodes and its subcircuit");
    const Card chosen = adjust(pins.back(), "subcircuit");
    pins.pop_back();
    const Subcircuit* const* found = scope.block.find(&Subcircuit::subcircuits, chosen.text);
    if (found == nullptr) {
      throw Fault(chosen.place, concat(quote(name), " needs the subcircuit ", quote(chosen.text),
                                       ", which is missing; add its '.subckt', or '.include' a file that has it"));
    }
    const Subcircuit& inner = **found;
    if (pins.size() != inner.pins.size()) {
      throw Fault(chosen.place, concat(quote(name), " has ", pins.size(), " nodes, and ", quote(chosen.text), " has ",
                                       inner.pins.size(), " pins"));
    }
    if (scope.is_within(inner)) throw Fault(card.place, concat("the subcircuit ", quote(chosen.text), " uses itself"));
    if (scope.depth() == limits::netlist_depth)
      throw Fault(card.place, concat("subcircuits are nested past the limit of ", limits::netlist_depth));
    if (++uses_ > limits::subcircuit_uses) {
      throw Fault(card.place, concat("written out, the circuit is past the limit of ", limits::subcircuit_uses,
                                     " uses of subcircuits"));
    }
    for (std::string& pin : pins) {
      pin = scope.node(pin);
      expansion_.effort.spend(pin.size() + name.size(), card.place);
    }
    ByName<Signal> given;
    for (const auto& [key, text] : fields.assignments) {
      if (key == "m" && !inner.parameters.contains(key))
        add_warning(expansion_.parts.warnings, card.place, concat("'m' of ", quote(name), " is ignored"));
      given[key] = scope.value({text, card.place});
    }
    Scope within(scope, inner, name, pins, std::move(given));
    add_block(within);
  }

  Expansion expansion_;
  ByName<int> names_;  ///< With the line of each.
  std::set<std::string> settings_;
  std::vector<Adjustable> inner_adjustables_;
  std::size_t uses_ = 0;
};

}  // namespace

Parts::Parts(const Netlist& netlist, const Choices& choices) : warnings(netlist.warnings) {
  Expander(netlist, choices, *this).expand();
}

std::set<std::size_t> Parts::pots_in(const std::vector<Signal>& values) {
  std::vector<ValueId> ids(values.size());
  std::ranges::transform(values, ids.begin(), [this](Signal value) { return program.id(value); });
  std::set<std::size_t> pots;
  for (const ValueId id : with_operands(program, ids)) {
    if (program[id].op == Op::knob) pots.insert(program[id].index);
  }
  return pots;
}

bool Parts::reads_the_circuit(Signal value) const { return program.rate_of(value) == Rate::audio; }

std::string setting_for(std::string_view name) {
  std::string setting(name);
  std::ranges::replace_if(setting, [](char character) { return !is_name_character(character); }, '_');
  const bool is_taken = contains({"type", "bypass", "oversample", "file", "source", "probe", "in", "out"}, setting);
  return is_taken ? setting + "_" : setting;
}

}  // namespace patchfuse::spice
