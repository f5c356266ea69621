#pragma once

#include <cstddef>
#include <vector>

namespace patchfuse {

/// For each vertex, the vertices that it needs.
using Needs = std::vector<std::vector<std::size_t>>;

struct Component {
  std::vector<std::size_t> members;  ///< In rising order.
  bool cyclic = false;
};

/// The strongly connected components that `starts` need, each after those that it needs.
std::vector<Component> components(const Needs& needs, const std::vector<std::size_t>& starts);

}  // namespace patchfuse
