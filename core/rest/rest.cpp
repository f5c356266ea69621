// At rest nothing changes, so a state is its own next value, a tap is its line's source, and every phase is like the
// first. Silence is followed through the program twice. The first time finds what no knob can move from a known number,
// which in most patches is everything. The second writes the others as values, with a variable where a cycle closes.
#include "core/rest/rest.hpp"

#include <numeric>

#include "core/graph/components.hpp"
#include "core/ir/routine.hpp"
#include "engine/run/balance.hpp"

namespace patchfuse {
namespace {

/// It works on a graph whose vertices are the program's values, and then its lines.
class RestPlanner {
 public:
  RestPlanner(Program& program, const Live& live)
      : program_(program),
        first_line_(program.size()),
        needs_(first_line_ + program.lines.size()),
        known_(needs_.size()),
        levels_(needs_.size()) {
    for (const ValueId id : live.values) {
      const Op op = program[id].op;
      if (op == Op::state || op == Op::call || op == Op::returned) memories_.push_back(index_of(id));
      if (program.is_audio(id) && !program.oscillations.contains(id)) needs_[index_of(id)] = needs_of(program[id]);
    }
    for (const LineId line : live.lines) {
      memories_.push_back(vertex_of(line));
      needs_[vertex_of(line)] = {index_of(*program.roots.sources[line])};
    }
  }

  Rest plan() {
    for (const Component& group : components(needs_, memories_)) find_known(group);
    std::erase_if(memories_, [this](Vertex memory) { return known_[memory] == 0.0; });
    for (const Component& group : components(needs_, memories_)) find_levels(group);
    for (const Vertex memory : memories_) {
      if (!is_memory(memory) || Program::constant_of(levels_[memory]) == 0.0) continue;
      (is_line(memory) ? rest_.lines[line_at(memory)] : rest_.states[value_of(memory).state()]) =
          program_.id(levels_[memory]);
    }
    order_steps();
    return std::move(rest_);
  }

 private:
  using Vertex = std::size_t;

  [[nodiscard]] Vertex vertex_of(LineId line) const { return first_line_ + index_of(line); }
  [[nodiscard]] bool is_line(Vertex vertex) const { return vertex >= first_line_; }
  [[nodiscard]] LineId line_at(Vertex vertex) const { return static_cast<LineId>(vertex - first_line_); }
  [[nodiscard]] Value value_of(Vertex vertex) const { return program_[static_cast<ValueId>(vertex)]; }
  [[nodiscard]] bool is_memory(Vertex vertex) const { return is_line(vertex) || value_of(vertex).op == Op::state; }

  [[nodiscard]] std::vector<Vertex> needs_of(const Value& value) const {
    if (value.op == Op::state) return {index_of(program_.roots.next[value.state()])};
    if (value.op == Op::tap) return {vertex_of(value.line())};
    if (value.op == Op::phased) return {index_of(program_.items(value.args[0]).front())};
    std::vector<Vertex> operands;
    for (const ValueId operand : value.operands()) operands.push_back(index_of(operand));
    return operands;
  }

  /// Its number, if no knob can change that.
  [[nodiscard]] std::optional<double> number_at(Vertex vertex) const {
    const std::vector<Vertex>& needs = needs_[vertex];
    const auto is_zero = [this](Vertex need) { return known_[need] == 0.0; };
    const std::optional<double> zero_if_all_are =
        std::ranges::all_of(needs, is_zero) ? std::optional(0.0) : std::nullopt;
    if (is_line(vertex)) return zero_if_all_are;
    const Value value = value_of(vertex);
    if (value.op == Op::constant) return value.number;
    if (value.op == Op::call) return std::nullopt;
    if (value.rate != Rate::audio || (value.op == Op::lookup && !needs.empty())) return std::nullopt;
    if (needs.empty() || !is_pure(value.op)) return zero_if_all_are;
    if (value.op == Op::multiply && std::ranges::any_of(needs, is_zero)) return 0;
    if (value.op == Op::times_sign && is_zero(needs[0])) return 0;
    if (value.op == Op::if_less && is_zero(needs[2]) && is_zero(needs[3])) return 0;
    Operands operands{};
    for (std::size_t i = 0; i < needs.size(); ++i) {
      if (!known_[needs[i]]) return value.op == Op::divide && is_zero(needs[0]) ? std::optional(0.0) : std::nullopt;
      operands[i] = *known_[needs[i]];
    }
    return evaluate(value.op, operands);
  }

  /// A recursion that gives 0 from 0 never leaves it.
  void find_known(const Component& group) {
    const auto try_memories_at = [&](std::optional<double> number) {
      for (const Vertex member : group.members) known_[member] = number;
      for (const Vertex member : group.members) {
        if (!group.cyclic || !is_memory(member)) known_[member] = number_at(member);
      }
    };
    const auto stays = [this](Vertex member) { return !is_memory(member) || number_at(member) == 0.0; };
    try_memories_at(0);
    if (group.cyclic && !std::ranges::all_of(group.members, stays)) try_memories_at(std::nullopt);
    for (const Vertex member : group.members) {
      if (known_[member]) needs_[member].clear();
    }
  }

  /// The routine's `rest` gives its first result, and then each of its states.
  Signal settled_call(ValueId id) {
    const std::uint32_t index = program_[id].index;
    const Call call = program_.calls[index];
    const std::vector<ValueId> given = arguments_of(program_, id).front();
    std::vector<Signal> arguments(given.size());
    std::ranges::transform(given, arguments.begin(), [this](ValueId each) { return levels_[index_of(each)]; });
    const Signal settled =
        program_.rebuilt({.op = Op::call_at_rest, .index = index}, std::array{program_.list(arguments)});
    const auto result = [&](std::uint32_t which) {
      return program_.rebuilt({.op = Op::result, .index = which}, {&settled, 1});
    };
    rest_.settlers.push_back(program_.id(result(0)));
    for (std::uint32_t own = 0; own + 1 < call.routine->rest->program.roots.outputs.size(); ++own)
      rest_.states[call.state(StateId{own})] = program_.id(result(own + 1));
    return result(0);
  }

  /// From the levels of its needs. For a state or a line, that is what a frame leaves in it.
  Signal level_of(Vertex vertex) {
    if (known_[vertex]) return *known_[vertex];
    std::vector<Signal> x(needs_[vertex].size());
    std::ranges::transform(needs_[vertex], x.begin(), [this](Vertex need) { return levels_[need]; });
    if (is_line(vertex)) return x[0];
    const ValueId id = static_cast<ValueId>(vertex);
    const Value value = program_[id];
    program_.current_origin = value.origin;
    if (value.rate != Rate::audio) return program_.signal(id);
    if (is_pure(value.op) || value.op == Op::lookup) return program_.rebuilt(value, x);
    if (value.op == Op::call) return settled_call(id);
    if (value.op == Op::fir) {
      const std::vector<double>& weights = program_.tables[value.table];
      return std::accumulate(weights.begin(), weights.end(), 0.0) * (x[0] + x[1]);
    }
    if (value.op != Op::returned) return x[0];
    const Value at_rest{.op = Op::insert_at_rest, .index = program_[value.args[0]].index, .number = 1.0 * value.index};
    const Signal output = program_.rebuilt(at_rest, std::array{worth_keeping(x[0])});
    rest_.settlers.push_back(program_.id(output));
    return output;
  }

  /// A recursion that is too large to solve starts from 0.
  void find_levels(const Component& group) {
    const auto closes_the_cycle = [&](Vertex member) { return group.cyclic && is_memory(member); };
    std::vector<Vertex> cells;
    std::ranges::copy_if(group.members, std::back_inserter(cells), closes_the_cycle);
    if (cells.size() > runtime::most_cells_balanced) cells.clear();
    for (const Vertex cell : cells) {
      program_.current_origin = is_line(cell) ? program_.lines[line_at(cell)].origin : value_of(cell).origin;
      levels_[cell] = program_.source(Op::variable, static_cast<std::uint32_t>(cell));
    }
    for (const Vertex member : group.members) {
      if (!closes_the_cycle(member)) levels_[member] = level_of(member);
    }
    if (cells.empty()) return;
    Rest::Step& step = rest_.steps.emplace_back();
    for (const Vertex cell : cells) {
      const ValueId none = program_.id(0);
      const ValueId delay = is_line(cell) ? program_.lines[line_at(cell)].feedback_delay.value_or(none) : none;
      step.cells.push_back({program_.id(levels_[cell]), program_.id(level_of(cell)), delay});
    }
  }

  /// A frame's values are those of a guess, so a later step that needs one works it out again.
  void order_steps() {
    std::set<ValueId> done;
    const auto is_done = [&done](ValueId id) { return done.contains(id); };
    for (Rest::Step& step : rest_.steps) {
      std::vector<ValueId> wanted;
      std::set<ValueId> moving;
      for (const Rest::Cell& cell : step.cells) {
        wanted.insert(wanted.end(), {cell.next, cell.delay});
        moving.insert(cell.held);
        done.insert(cell.held);
      }
      for (const ValueId id : with_operands(program_, wanted, is_done)) {
        const bool moves = std::ranges::any_of(program_[id].operands(), [&](ValueId x) { return moving.contains(x); });
        (moves ? moving : done).insert(id);
        (moves ? step.frame : step.before).push_back(id);
      }
    }
    std::vector<ValueId> wanted = rest_.settlers;
    for (const auto& [state, level] : rest_.states) wanted.push_back(level);
    for (const auto& [line, level] : rest_.lines) wanted.push_back(level);
    rest_.steps.push_back({with_operands(program_, wanted, is_done)});
  }

  Program& program_;
  Vertex first_line_;
  Needs needs_;  ///< What is known, or below audio rate, needs nothing.
  std::vector<std::optional<double>> known_;
  std::vector<Signal> levels_;
  std::vector<Vertex> memories_;  ///< And the calls and inserts, which have states inside.
  Rest rest_;
};

}  // namespace

Rest plan_rest(Program& program, const Live& live) { return RestPlanner(program, live).plan(); }

Signal worth_keeping(Signal level) {
  return select(abs(level) > least_at_rest, select(abs(level) < most_at_rest, level, 0), 0);
}

}  // namespace patchfuse
