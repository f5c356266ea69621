#pragma once

#include <deque>
#include <set>

#include "nodes/circuit/deck.hpp"

namespace patchfuse::spice {

template <class Item>
using ByName = std::map<std::string, Item, std::less<>>;

struct UserFunction {
  Names arguments;
  Card body;
};

/// The whole netlist, or a subcircuit. Values stay text until a part needs them, so a library may hold anything.
struct Subcircuit {
  const Subcircuit* outer = nullptr;
  Place place{};
  Names pins{};
  ByName<Card> parameters{};
  Names parameter_order{};
  ByName<UserFunction> functions{};
  ByName<Card> models{};  ///< What follows the name.
  ByName<const Subcircuit*> subcircuits{};
  std::vector<Card> parts{};

  /// Here, or in a block around this one. Null if there is none.
  template <class Item>
  [[nodiscard]] const Item* find(ByName<Item> Subcircuit::* table, std::string_view name) const {
    const auto found = (this->*table).find(name);
    if (found != (this->*table).end()) return &found->second;
    return outer == nullptr ? nullptr : outer->find(table, name);
  }
};

struct Netlist {
  /// Throws a `Fault`.
  explicit Netlist(const Deck& deck);
  Netlist(const Netlist&) = delete;  // Its blocks point at each other.
  Netlist& operator=(const Netlist&) = delete;

  std::deque<Subcircuit> blocks;  ///< The whole comes first.
  std::set<std::string, std::less<>> global_nodes;
  std::optional<Card> temperature;
  std::optional<Card> nominal_temperature;  ///< Of the models that state none.
  Diagnostics warnings;
};

}  // namespace patchfuse::spice
