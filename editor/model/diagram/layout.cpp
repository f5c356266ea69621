#include "editor/model/diagram/layout.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace patchfuse::editor {
namespace {

constexpr double column_gap = 36;
constexpr double row_gap = 16;

class Columns {
 public:
  explicit Columns(Diagram& diagram)
      : diagram_(diagram),
        onward_(diagram.faces.size()),
        backward_(diagram.faces.size()),
        column_(diagram.faces.size()) {
    sort_nodes();
    assign_columns();
  }

  void place() {
    std::map<int, std::vector<std::size_t>> columns;
    for (std::size_t i = 0; i < column_.size(); ++i) columns[column_[i]].push_back(i);
    double x = 0;
    for (const auto& [column, members] : columns) {
      stack(members);
      double width = 0;
      for (const std::size_t member : members) {
        box(member).x = x;
        width = std::max(width, box(member).width);
      }
      x += width + column_gap;
    }
  }

 private:
  enum class Visit { not_yet, open, done };

  [[nodiscard]] std::size_t index_of(const Endpoint& end) const {
    return static_cast<std::size_t>(diagram_.find(end.node) - diagram_.faces.data());
  }
  Box& box(std::size_t index) { return diagram_.faces[index].box; }

  /// Puts each node after those that feed it, leaving out the wires that close cycles.
  void sort_nodes() {
    std::vector<std::vector<const Cable*>> leaving(column_.size());
    for (const Cable& cable : diagram_.cables) leaving[index_of(cable.wire.from)].push_back(&cable);
    std::vector<Visit> visits(column_.size());
    const std::function<void(std::size_t)> visit = [&](std::size_t node) {
      if (visits[node] != Visit::not_yet) return;
      visits[node] = Visit::open;
      for (const Cable* cable : leaving[node]) {
        const std::size_t target = index_of(cable->wire.to);
        if (visits[target] == Visit::open) continue;
        onward_[node].push_back(target);
        backward_[target].push_back(cable);
        visit(target);
      }
      visits[node] = Visit::done;
      order_.push_back(node);
    };
    for (std::size_t node = 0; node < column_.size(); ++node) visit(node);
    std::ranges::reverse(order_);
  }

  void assign_columns() {
    std::fill(column_.begin() + 1, column_.end(), 1);
    for (const std::size_t node : order_) {
      for (const std::size_t target : onward_[node]) column_[target] = std::max(column_[target], column_[node] + 1);
    }
    column_.back() = *std::max_element(column_.begin(), column_.end() - 1) + 1;
    // Modulation stands just before the knob that it turns.
    for (std::size_t i = order_.size(); i-- > 0;) {
      const std::size_t node = order_[i];
      if (diagram_.faces[node].tint != Tint::modulation || onward_[node].empty()) continue;
      column_[node] = column_.back();
      for (const std::size_t target : onward_[node]) column_[node] = std::min(column_[node], column_[target] - 1);
    }
  }

  /// The top that would keep a node's nearest audio wires level, or nothing if it has none.
  std::optional<double> level_top(std::size_t node) {
    int nearest = 0;
    std::vector<double> tops;
    for (const Cable* cable : backward_[node]) {
      const int column = column_[index_of(cable->wire.from)];
      if (cable->into_knob || column < nearest) continue;
      if (column > std::exchange(nearest, column)) tops.clear();
      const double inset = diagram_.faces[node].input_at(cable->wire.to.port).y - box(node).y;
      tops.push_back(diagram_.find(cable->wire.from.node)->output_at(cable->wire.from.port).y - inset);
    }
    if (tops.empty()) return std::nullopt;
    return std::accumulate(tops.begin(), tops.end(), 0.0) / static_cast<double>(tops.size());
  }

  /// A band keeps the same room in every column, so that its wires run level.
  double room_for(std::size_t node) {
    const Tint tint = diagram_.faces[node].tint;
    double height = box(node).height;
    for (const Face& face : diagram_.faces) {
      if (face.tint == tint && tint != Tint::audio && tint != Tint::modulation)
        height = std::max(height, face.box.height);
    }
    return height + row_gap;
  }

  /// Nodes that would overlap form a run, which sits where its members want to be on average.
  void stack(const std::vector<std::size_t>& members) {
    struct Run {
      std::vector<std::size_t> nodes;
      double top;
      double height;
    };
    std::vector<Run> wishes;
    std::vector<std::size_t> below;
    for (const std::size_t node : members) {
      const std::optional<double> top = level_top(node);
      if (top && diagram_.faces[node].tint != Tint::modulation) {
        wishes.push_back({{node}, *top, room_for(node)});
      } else {
        below.push_back(node);
      }
    }
    std::ranges::stable_sort(wishes, {}, &Run::top);
    std::vector<Run> runs;
    for (Run run : wishes) {
      for (; !runs.empty() && runs.back().top + runs.back().height > run.top; runs.pop_back()) {
        const Run& above = runs.back();
        const double share =
            static_cast<double>(run.nodes.size()) / static_cast<double>(run.nodes.size() + above.nodes.size());
        run.top = std::lerp(above.top, run.top - above.height, share);
        run.height += above.height;
        run.nodes.insert(run.nodes.begin(), above.nodes.begin(), above.nodes.end());
      }
      runs.push_back(std::move(run));
    }
    // Modulation keeps below the line that the audio runs along.
    const double first_top = diagram_.faces[members.front()].tint == Tint::modulation ? 2 * Face::header_height : 0;
    runs.push_back({below, runs.empty() ? first_top : runs.back().top + runs.back().height, 0});
    for (const Run& run : runs) {
      double y = std::round(run.top);
      for (const std::size_t node : run.nodes) {
        box(node).y = y;
        y += room_for(node);
      }
    }
  }

  Diagram& diagram_;
  std::vector<std::vector<std::size_t>> onward_;
  std::vector<std::vector<const Cable*>> backward_;
  std::vector<std::size_t> order_;
  std::vector<int> column_;
};

/// The box between a wire's two ends.
Box span_of(const Diagram& diagram, const Wire& wire) {
  const Position from = diagram.find(wire.from.node)->output_at(wire.from.port);
  const Face& target = *diagram.find(wire.to.node);
  const Position to{target.box.x, target.input_at(wire.to.port).y};
  return {std::min(from.x, to.x) + 1, std::min(from.y, to.y) - 2, std::abs(to.x - from.x) - 2,
          std::abs(to.y - from.y) + 4};
}

Box first_clear_place(Box box, const std::vector<Box>& taken) {
  for (bool moved = true; moved;) {
    moved = false;
    for (const Box& other : taken) {
      if (!box.overlaps(other)) continue;
      box.y = other.bottom() + row_gap;
      moved = true;
    }
  }
  return box;
}

}  // namespace

void tidy(Patch& patch) {
  Diagram diagram(patch);
  Columns(diagram).place();
  const double top = diagram.bounds().y;
  patch.layout.clear();
  for (const Face& face : diagram.faces) patch.layout[face.name()] = {face.box.x, face.box.y - top};
}

void place_unplaced(Patch& patch) {
  if (patch.layout.size() == patch.nodes.size() + 2) return;
  Patch tidied = patch;
  tidy(tidied);
  std::vector<Box> taken;
  for (const Face& face : Diagram(patch).faces) {
    if (patch.layout.contains(face.name())) taken.push_back(face.box);
  }
  for (const Face& face : Diagram(tidied).faces) {
    if (patch.layout.contains(face.name())) continue;
    taken.push_back(first_clear_place(face.box, taken));
    patch.layout[face.name()] = {taken.back().x, taken.back().y};
  }
}

void step_aside(Patch& patch, const std::string& name) {
  const Diagram diagram(patch);
  std::vector<Box> taken;
  for (const Face& face : diagram.faces) {
    if (face.name() != name) taken.push_back(face.box);
  }
  // A loose node over a wire would seem to be in it.
  for (const Cable& cable : diagram.find(name)->wired ? std::vector<Cable>() : diagram.cables)
    taken.push_back(span_of(diagram, cable.wire));
  patch.layout[name].y = first_clear_place(diagram.find(name)->box, taken).y;
}

void step_aside_together(Patch& patch, const std::set<std::string>& names) {
  // Moved down by d, a node hits another just when a point at height d is inside that one's shadow.
  const Diagram diagram(patch);
  std::vector<Box> shadows;
  for (const std::string& name : names) {
    const Box& box = diagram.find(name)->box;
    for (const Face& other : diagram.faces) {
      if (!names.contains(other.name()) && box.x < other.box.right() && other.box.x < box.right())
        shadows.push_back({-1, other.box.y - box.bottom(), 2, other.box.height + box.height});
    }
  }
  const double drop = first_clear_place({}, shadows).y;
  for (const std::string& name : names) patch.layout[name].y += drop;
}

void make_room(Patch& patch, const std::string& name, const Wire& split) {
  const Diagram diagram(patch);
  const Box& before = diagram.find(split.from.node)->box;
  const Box& after = diagram.find(split.to.node)->box;
  if (after.x > before.x) {
    const double width = diagram.find(name)->box.width;
    const double leftmost = before.right() + column_gap;
    const double shift = std::max(leftmost + width + column_gap - after.x, 0.0);
    for (auto& [other, position] : patch.layout) {
      if (other != name && position.x >= after.x) position.x += shift;
    }
    Position& place = patch.layout[name];
    place.x = std::max(leftmost, std::min(place.x, after.x + shift - width - column_gap));
    // A wire that was level stays so.
    if (before.y == after.y) place.y = before.y;
  }
  step_aside(patch, name);
}

std::optional<double> detour_for(const Diagram& diagram, const Wire& wire) {
  constexpr double clearance = row_gap / 2;
  const Face& source = *diagram.find(wire.from.node);
  const Face& target = *diagram.find(wire.to.node);
  const Box span = span_of(diagram, wire);
  const bool backwards = target.box.x < source.box.right() - column_gap;
  std::vector<Box> between;
  bool blocked = backwards;
  for (const Face& face : diagram.faces) {
    // A wire does not shy away from a node that could be dropped on it.
    if (!face.wired || face.box.right() <= span.x || face.box.x >= span.right()) continue;
    if (!backwards && (&face == &source || &face == &target)) continue;
    between.push_back(face.box);
    blocked = blocked || face.box.overlaps(span);
  }
  if (!blocked || between.empty()) return std::nullopt;

  std::ranges::sort(between, {}, &Box::y);
  // Feedback returns below the nodes, clear of the wires that skip ahead above them.
  const bool returns = backwards && target.box.y < source.box.bottom();
  const double wanted = returns ? std::max(source.box.bottom(), target.box.bottom()) + row_gap : span.centre().y;
  double best = std::min(wanted, between.front().y - row_gap);
  const auto consider = [&](double lane) { best = std::abs(lane - wanted) < std::abs(best - wanted) ? lane : best; };
  double floor = between.front().bottom();
  for (const Box& box : between) {
    if (box.y - floor >= row_gap) consider(std::clamp(wanted, floor + clearance, box.y - clearance));
    floor = std::max(floor, box.bottom());
  }
  consider(std::max(wanted, floor + row_gap));
  return best;
}

}  // namespace patchfuse::editor
