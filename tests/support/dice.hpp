#pragma once

#include <patchfuse/patchfuse.hpp>

#include <algorithm>
#include <random>

#include "core/text/text.hpp"

namespace patchfuse::test {

/// A wire that is stated twice would be read back as one.
inline void add_once(std::vector<Wire>& wires, const Wire& wire) {
  if (std::ranges::count(wires, wire) == 0) wires.push_back(wire);
}

/// Draws the same with any standard library.
class Dice {
 public:
  explicit Dice(unsigned seed) : random_(seed) {}

  unsigned below(size_t count) { return random_() % count; }
  double between(double low, double high) { return low + (high - low) * (random_() / 0x1p32); }
  bool chance(double share) { return between(0, 1) < share; }
  template <class Items>
  typename Items::value_type pick(const Items& items) {
    return items[below(items.size())];
  }

  /// A value for a parameter of any kind, from its description. A number is near `usual`.
  std::string value_for(const Parameter& parameter, double usual);

 private:
  double number_for(const Parameter& parameter, double usual);
  std::string points();

  std::mt19937 random_;
};

}  // namespace patchfuse::test
