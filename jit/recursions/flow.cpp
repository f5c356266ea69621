#include "jit/recursions/flow.hpp"

#include <algorithm>
#include <numeric>

#include "core/graph/components.hpp"
#include "core/ir/routine.hpp"

namespace patchfuse {

std::vector<ValueId> values_among(const Tasks& tasks) {
  std::vector<ValueId> values;
  for (const Task task : tasks) {
    if (const ValueId* value = std::get_if<ValueId>(&task)) values.push_back(*value);
  }
  return values;
}

bool Group::contains(Task task) const { return std::binary_search(tasks.begin(), tasks.end(), task); }

std::vector<Group> in_groups(const Tasks& tasks, const std::function<Tasks(Task)>& needs_of) {
  Needs needs(tasks.size());
  for (std::size_t i = 0; i < tasks.size(); ++i) {
    for (const Task need : needs_of(tasks[i])) {
      const auto found = std::lower_bound(tasks.begin(), tasks.end(), need);
      if (found != tasks.end() && *found == need) needs[i].push_back(found - tasks.begin());
    }
  }
  std::vector<std::size_t> starts(tasks.size());
  std::iota(starts.begin(), starts.end(), 0);
  std::vector<Group> groups;
  for (const Component& component : components(needs, starts)) {
    Group& group = groups.emplace_back(Group{.tasks = {}, .cyclic = component.cyclic});
    for (const std::size_t member : component.members) group.tasks.push_back(tasks[member]);
  }
  return groups;
}

Flow::Flow(const Draft& finished) : draft(finished), program(finished.program), bounds(program) {
  for (const ValueId id : with_operands(program, draft.root_values())) {
    if (program.is_audio(id) && program[id].op != Op::argument) tasks.emplace_back(id);
    if (program[id].op == Op::result) results_[program[id].args[0]].push_back(id);
    if (program[id].op == Op::at_phase) loop_results_[program[id].index].push_back(id);
  }
  tasks.insert(tasks.end(), draft.live.lines.begin(), draft.live.lines.end());
  for (const Task task : tasks) {
    for (const Task need : needs(task)) users_[need].push_back(task);
  }
}

Tasks Flow::needs(Task task) const {
  Tasks all;
  const auto need = [&](ValueId id) {
    if (program.is_audio(id)) all.emplace_back(id);
  };
  if (const LineId* line = std::get_if<LineId>(&task)) {
    need(*draft.roots.sources[*line]);
    return all;
  }
  const Value& value = program[std::get<ValueId>(task)];
  if (value.op == Op::call) {
    for (const std::vector<ValueId>& phase : arguments_of(program, std::get<ValueId>(task)))
      std::ranges::for_each(phase, need);
    std::ranges::for_each(call_results(std::get<ValueId>(task)), need);
    return all;
  }
  if (value.op == Op::phased) {
    std::ranges::for_each(program.items(value.args[0]), need);
    std::ranges::for_each(loop_results_.at(value.index), need);
    return all;
  }
  std::ranges::for_each(value.operands(), need);
  if (value.op == Op::state) need(draft.roots.next[value.state()]);
  if (value.op == Op::tap) all.emplace_back(value.line());
  return all;
}

const Tasks& Flow::users(Task task) const {
  static const Tasks none;
  const auto found = users_.find(task);
  return found == users_.end() ? none : found->second;
}

std::vector<ValueId> Flow::states_in(const Group& group) const {
  std::vector<ValueId> states = values_among(group.tasks);
  std::erase_if(states, [this](ValueId id) { return program[id].op != Op::state; });
  return states;
}

std::vector<ValueId> Flow::results_of(const Group& group) const {
  std::vector<ValueId> results = values_among(group.tasks);
  std::erase_if(results, [&](ValueId id) {
    return std::ranges::count(draft.roots.outputs, id) == 0 &&
           std::ranges::all_of(users(id), [&group](Task user) { return group.contains(user); });
  });
  return results;
}

Tasks Flow::inputs_of(const Group& group) const {
  std::set<Task> inputs;
  for (const Task task : group.tasks) {
    for (const Task need : needs(task)) {
      if (!group.contains(need)) inputs.insert(need);
    }
  }
  return {inputs.begin(), inputs.end()};
}

std::uint32_t Flow::origin_of(Task task) const {
  const LineId* line = std::get_if<LineId>(&task);
  return line != nullptr ? program.lines[*line].origin : program[std::get<ValueId>(task)].origin;
}

}  // namespace patchfuse
