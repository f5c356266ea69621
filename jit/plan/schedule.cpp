#include "jit/plan/schedule.hpp"

#include <algorithm>
#include <ranges>

#include "core/graph/components.hpp"
#include "core/text/text.hpp"
#include "jit/loop/lines.hpp"
#include "jit/recursions/frame_loop.hpp"

namespace patchfuse {
namespace {

/// More than this many cycles in one loop would only run out of registers.
constexpr std::size_t most_cycles_in_a_loop = 4;
/// So would interleaving more steps than this.
constexpr std::size_t most_interleaved_steps = 160;
/// In steps of plain arithmetic.
constexpr int wait_for_a_recursion = 25;

class Scheduler {
 public:
  Scheduler(Flow& flow, const Storage& storage, const Group& region, int turn)
      : flow_(flow), program_(flow.program), storage_(storage), region_(region), turn_(turn) {}

  Schedule run(const std::vector<ValueId>& wanted) {
    find_recursions(groups());
    std::vector<std::size_t> starts;
    const auto start_from = [&](Task task) {
      if (const std::optional<std::size_t> step = step_for(task)) starts.push_back(*step);
    };
    const std::size_t recursions = steps_.size();
    std::ranges::for_each(wanted, start_from);
    for (const Task task : region_.tasks) {
      if (std::holds_alternative<LineId>(task)) start_from(task);
    }
    for (std::size_t step = 0; step < recursions; ++step) starts.push_back(step);
    find_needs();
    std::vector<std::size_t> order = in_order(starts);
    if (order.size() <= most_interleaved_steps) interleave(order);
    choose_layouts(order, wanted);
    return {with_loops_shared(order), {outside_.begin(), outside_.end()}, {open_lines_.begin(), open_lines_.end()}};
  }

 private:
  /// A tap does not wait for the write of an open line.
  [[nodiscard]] Tasks needs_of(Task task) const {
    Tasks needs = flow_.needs(task);
    std::erase_if(needs, [this](Task need) {
      return std::holds_alternative<LineId>(need) && open_lines_.contains(std::get<LineId>(need));
    });
    return needs;
  }

  std::vector<Group> groups() {
    for (const Task task : region_.tasks) {
      if (has_feedback_of(program_, task, turn_)) open_lines_.insert(std::get<LineId>(task));
    }
    return in_groups(region_.tasks, [this](Task task) { return needs_of(task); });
  }

  void find_recursions(const std::vector<Group>& groups) {
    for (const Group& group : groups) {
      if (group.cyclic) flow_.in_cycles.insert(group.tasks.begin(), group.tasks.end());
    }
    for (const Group& group : groups) {
      const ValueId* first = std::get_if<ValueId>(&group.tasks.front());
      // A state with no feedback is a recursion all the same, and tables are read a frame at a time.
      const bool recurs = first != nullptr && (program_[*first].op == Op::state || program_[*first].op == Op::lookup);
      if (!group.cyclic && !recurs) continue;
      Step step = recursion_for(group);
      for (const ValueId id : step.recursion->gives) step_of_[id] = steps_.size();
      for (const Task task : group.tasks) {
        if (std::holds_alternative<LineId>(task)) step_of_[task] = steps_.size();
      }
      steps_.push_back(std::move(step));
    }
  }

  Step recursion_for(const Group& cycle) {
    program_.current_origin = flow_.origin_of(cycle.tasks.front());
    for (const ValueId id : values_among(cycle.tasks)) {
      if (program_[id].op != Op::insert) continue;
      throw Error(concat(quote(program_.origins[program_[id].origin]),
                         " has a long filter, which short feedback cannot wait for; lengthen the delay"));
    }
    for (const Recogniser recognise : recognisers) {
      if (std::optional<Recursion> found = recognise(flow_, cycle, region_))
        return {.task = cycle.tasks.front(), .recursion = std::move(found)};
    }
    const auto is_long_enough = [this](Task task) { return has_feedback_of(program_, task, shortest_vector_turn); };
    Step step{
        .task = cycle.tasks.front(), .serial = cycle, .by_vectors = std::ranges::any_of(cycle.tasks, is_long_enough)};
    make_loop(step);
    return step;
  }

  void make_loop(Step& step) {
    step.recursion = step.by_vectors ? as_vector_loop(flow_, storage_, step.serial) : as_frame_loop(flow_, step.serial);
  }

  /// A recursion may need a value that it has made itself. That is inside if it follows from the region's own.
  [[nodiscard]] bool is_inside(Task task) const {
    if (region_.contains(task) || !region_.cyclic) return true;
    const ValueId* id = std::get_if<ValueId>(&task);
    return id != nullptr && std::ranges::any_of(with_operands(program_, {*id}),
                                                [this](ValueId operand) { return region_.contains(operand); });
  }

  /// The step that does a task, which is added if it is new. Nothing, if the task is done elsewhere.
  std::optional<std::size_t> step_for(Task task) {
    const ValueId* id = std::get_if<ValueId>(&task);
    if (id != nullptr && !program_.is_audio(*id)) return std::nullopt;
    if (!is_inside(task)) {
      outside_.insert(task);
      return std::nullopt;
    }
    const auto [entry, added] = step_of_.try_emplace(task, steps_.size());
    if (added) steps_.push_back({.task = task});
    std::vector<ValueId>& gives = steps_[entry->second].gives;
    if (id != nullptr && std::ranges::count(gives, *id) == 0) gives.push_back(*id);
    return entry->second;
  }

  void find_needs() {
    // The list grows while it is walked.
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      const Tasks needs = steps_[index].recursion ? steps_[index].recursion->needs : needs_of(steps_[index].task);
      needs_.emplace_back();
      for (const Task need : needs) {
        const LineId* line = std::get_if<LineId>(&need);
        if (line != nullptr && open_lines_.contains(*line)) continue;
        if (const std::optional<std::size_t> step = step_for(need)) needs_[index].push_back(*step);
      }
      steps_[index].needs = needs;
    }
  }

  /// Depth first, so that a value is made just before it is needed.
  [[nodiscard]] std::vector<std::size_t> in_order(const std::vector<std::size_t>& starts) const {
    std::vector<std::size_t> order;
    for (const Component& component : components(needs_, starts)) {
      if (component.cyclic) throw Error("a fault in the compiler: a step needs itself");
      order.push_back(component.members.front());
    }
    return order;
  }

  /// For each step, the greatest total length of any path to it. `order` has each after its needs.
  [[nodiscard]] std::vector<int> depths(const std::vector<std::size_t>& order, int (*length)(const Step&)) const {
    std::vector<int> found(steps_.size());
    for (const std::size_t index : order) {
      for (const std::size_t need : needs_[index])
        found[index] = std::max(found[index], found[need] + length(steps_[need]));
    }
    return found;
  }

  /// A CPU looks only so far ahead, so each step goes where it could first start. Chains that do not need each other
  /// then take turns.
  void interleave(std::vector<std::size_t>& order) const {
    const std::vector<int> start =
        depths(order, [](const Step& step) { return step.recursion ? wait_for_a_recursion : 1; });
    std::ranges::stable_sort(order, {}, [&start](std::size_t index) { return start[index]; });
  }

  /// Nothing for arithmetic, which works in either.
  [[nodiscard]] std::optional<Layout> own_layout(const Step& step) const {
    if (step.recursion) return step.recursion->layout;
    if (const LineId* line = std::get_if<LineId>(&step.task)) return layout_of(storage_.lines.at(*line));
    const Value& value = program_[std::get<ValueId>(step.task)];
    if (is_pure(value.op) || value.op == Op::probe) return std::nullopt;
    if (value.op == Op::tap) return layout_of(storage_.lines.at(value.line()));
    return value.op == Op::fir ? Layout::dealt : Layout::time;
  }

  /// Arithmetic stays dealt once it is, and is dealt early if all its users will be.
  void choose_layouts(const std::vector<std::size_t>& order, const std::vector<ValueId>& wanted) {
    const auto is_dealt = [this](std::size_t step) { return steps_[step].layout == Layout::dealt; };
    for (const std::size_t index : order) {
      const bool follows = std::ranges::any_of(needs_[index], is_dealt);
      steps_[index].layout = own_layout(steps_[index]).value_or(follows ? Layout::dealt : Layout::time);
    }
    std::vector<bool> wanted_in_time(steps_.size());
    for (const ValueId id : wanted) {
      if (step_of_.contains(id) && program_[id].op != Op::probe) wanted_in_time[step_of_.at(id)] = true;
    }
    for (const std::size_t index : std::views::reverse(order)) {
      if (!own_layout(steps_[index]) && !wanted_in_time[index]) steps_[index].layout = Layout::dealt;
      if (is_dealt(index)) continue;
      for (const std::size_t need : needs_[index]) wanted_in_time[need] = true;
    }
  }

  /// A step's stage is the most serial loops on any path to it. Loops of one stage cannot need each other, so they move
  /// to its end and merge.
  std::vector<Step> with_loops_shared(std::vector<std::size_t> order) {
    const auto is_serial = [this](std::size_t index) { return steps_[index].is_serial(); };
    const std::vector<int> stages = depths(order, [](const Step& step) { return step.is_serial() ? 1 : 0; });
    const auto place = [&](std::size_t index) {
      return std::tuple(stages[index], is_serial(index), steps_[index].by_vectors);
    };
    std::ranges::stable_sort(order, {}, place);
    std::vector<Step> shared;
    for (std::size_t first = 0, end = 1; first < order.size(); first = end++) {
      Step step = steps_[order[first]];
      for (; is_serial(order[first]) && end < order.size() && end - first < most_cycles_in_a_loop &&
             place(order[end]) == place(order[first]);
           ++end) {
        const Step& other = steps_[order[end]];
        step.serial.tasks.insert(step.serial.tasks.end(), other.serial.tasks.begin(), other.serial.tasks.end());
        step.needs.insert(step.needs.end(), other.needs.begin(), other.needs.end());
        step.gives.insert(step.gives.end(), other.gives.begin(), other.gives.end());
      }
      if (end - first > 1) {
        std::sort(step.serial.tasks.begin(), step.serial.tasks.end());
        make_loop(step);
      }
      shared.push_back(std::move(step));
    }
    return shared;
  }

  Flow& flow_;
  Program& program_;
  const Storage& storage_;
  const Group& region_;
  int turn_;
  std::set<LineId> open_lines_;
  std::vector<Step> steps_;
  Needs needs_;
  std::map<Task, std::size_t> step_of_;
  std::set<Task> outside_;
};

}  // namespace

bool has_feedback_of(const Program& program, Task task, int frames) {
  const LineId* line = std::get_if<LineId>(&task);
  const std::optional<ValueId> delay = line != nullptr ? program.lines[*line].feedback_delay : std::nullopt;
  return delay && value_at(program, *delay, typical_rate) >= frames;
}

Schedule schedule(Flow& flow, const Storage& storage, const Group& region, const std::vector<ValueId>& wanted,
                  int turn) {
  return Scheduler(flow, storage, region, turn).run(wanted);
}

void run_step(Trip& trip, const Flow& flow, const Step& step) {
  if (!step.recursion) return run_task(trip, flow, step.task, step.layout);
  trip.code.origin = flow.program.current_origin = flow.origin_of(step.task);
  trip.code.remark(concat(nodes_of(flow, step), ": ", step.recursion->method));
  step.recursion->generate(trip, step.gives);
}

std::string nodes_of(const Flow& flow, const Step& step) {
  std::set<std::uint32_t> origins{flow.origin_of(step.task)};
  for (const Task task : step.serial.tasks) origins.insert(flow.origin_of(task));
  Names names;
  for (const std::uint32_t origin : origins) names.push_back(flow.program.origins[origin]);
  return join(names, ", ");
}

}  // namespace patchfuse
