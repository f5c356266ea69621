#include "core/graph/components.hpp"

#include <algorithm>
#include <limits>

namespace patchfuse {

// Tarjan's algorithm, with its own stack because a long chain of values would overflow the thread's.
std::vector<Component> components(const Needs& needs, const std::vector<std::size_t>& starts) {
  constexpr std::size_t unseen = 0;
  constexpr std::size_t placed = std::numeric_limits<std::size_t>::max();
  struct Visit {
    std::size_t vertex;
    std::size_t number;
    std::size_t next_edge;
  };
  std::vector<std::size_t> lowest(needs.size(), unseen);
  std::vector<std::size_t> waiting;
  std::vector<Visit> path;
  std::vector<Component> found;
  const auto enter = [&](std::size_t vertex) {
    waiting.push_back(vertex);
    lowest[vertex] = waiting.size();
    path.push_back({vertex, waiting.size(), 0});
  };

  for (const std::size_t start : starts) {
    if (lowest[start] == unseen) enter(start);
    while (!path.empty()) {
      Visit& visit = path.back();
      const std::vector<std::size_t>& edges = needs[visit.vertex];
      if (visit.next_edge < edges.size()) {
        const std::size_t needed = edges[visit.next_edge];
        if (lowest[needed] == unseen) {
          enter(needed);
        } else {
          lowest[visit.vertex] = std::min(lowest[visit.vertex], lowest[needed]);
          ++visit.next_edge;
        }
        continue;
      }
      if (lowest[visit.vertex] == visit.number) {
        Component component{{waiting.begin() + static_cast<std::ptrdiff_t>(visit.number - 1), waiting.end()}};
        waiting.resize(visit.number - 1);
        for (const std::size_t member : component.members) lowest[member] = placed;
        std::ranges::sort(component.members);
        component.cyclic = component.members.size() > 1 || std::ranges::find(edges, visit.vertex) != edges.end();
        found.push_back(std::move(component));
      }
      path.pop_back();
    }
  }
  return found;
}

}  // namespace patchfuse
