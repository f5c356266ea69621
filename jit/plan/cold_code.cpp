#include "jit/plan/cold_code.hpp"

#include <algorithm>

#include "core/ir/routine.hpp"
#include "jit/loop/builder.hpp"

namespace patchfuse {
namespace {

/// Writes one cold function. Every value is exact, and is worked out with the library's own functions.
class ColdWriter {
 public:
  ColdWriter(const Program& program, Storage& storage) : program_(program), storage_(storage) {}

  /// Stores what is kept of each control value, and fills each table, if its rate is `wanted`.
  void store_controls(bool (*wanted)(Rate)) {
    for (const Memory memory : {Memory::singles, Memory::exacts}) {
      for (const auto& [id, place] : memory == Memory::singles ? storage_.singles : storage_.exacts) {
        if (!wanted(program_[id].rate)) continue;
        const Type type = memory == Memory::singles ? Type::single : Type::exact;
        code_.store(code_.at(memory, static_cast<double>(place)), code_.convert(get(id), type));
      }
    }
    for (const FilledTable& table : storage_.filled_tables) {
      if (wanted(rate_of(table.arguments))) code_.design(table.design.name, table.offset, get_all(table.arguments));
    }
  }

  void tell_inserts(const Live& live, Action action) {
    for (const ValueId id : live.inserts) {
      const std::vector<ValueId>& controls = program_.inserts[program_[id].index].controls;
      if (action == Action::open || rate_of(controls) == Rate::control)
        code_.tell_insert(action, program_[id].index, get_all(controls));
    }
  }

  void clear_exact(std::size_t place) { store_exact(place, number(0)); }

  /// Solving may take longer than a block lasts. So the levels are kept, with the knobs that they were solved for, and
  /// `is_solved` says whether they have been.
  void start_at_rest(const Rest& rest, std::size_t is_solved) {
    std::vector<ValueId> levels;
    levels.reserve(rest.states.size() + rest.lines.size());
    for (const auto& [state, level] : rest.states) levels.push_back(level);
    for (const auto& [line, level] : rest.lines) levels.push_back(level);
    std::vector<ValueId> inserts = rest.settlers;
    std::erase_if(inserts, [this](ValueId id) { return program_[id].op != Op::insert_at_rest; });
    for (const ValueId id : inserts) levels.push_back(program_[id].args[0]);
    std::map<ValueId, std::size_t> kept;
    for (const ValueId level : levels) kept.emplace(level, kept.contains(level) ? 0 : storage_.new_exact());

    const Item one = code_.index(1);
    const Item is_stale = code_.named(knobs_have_moved(rest, is_solved), "is_stale");
    code_.open_loop("solving", code_.index(0), is_stale, one);
    const std::map<ValueId, Item> outside = items_;
    for (const Rest::Step& step : rest.steps) solve(step);
    for (const auto& [level, place] : kept) store_exact(place, worth_keeping(get(level)));
    store_exact(is_solved, number(1));
    code_.close_loop();
    items_ = outside;

    // Solving has put the inserts at rest already.
    if (!inserts.empty()) code_.open_loop("recalling", is_stale, one, one);
    for (const ValueId id : inserts)
      code_.rest(program_[id].index, load_exact(kept.at(program_[id].args[0])), program_[id].number);
    if (!inserts.empty()) code_.close_loop();

    for (const auto& [state, level] : rest.states)
      code_.store(code_.at(Memory::states, static_cast<double>(storage_.states.at(state))), load_exact(kept.at(level)));
    for (const auto& [line, level] : rest.lines) {
      const PlacedLine& placed = storage_.lines.at(line);
      code_.fill(code_.convert(get(placed.offset), Type::index), code_.convert(get(placed.floats), Type::index),
                 load_exact(kept.at(level)));
    }
  }

  Function finish() {
    verify(code_.function());
    return without_dead_code(code_.function());
  }

 private:
  [[nodiscard]] Rate rate_of(const std::vector<ValueId>& values) const {
    Rate rate = Rate::constant;
    for (const ValueId id : values) rate = std::max(rate, program_[id].rate);
    return rate;
  }

  Item number(double value) { return code_.number(Type::exact, value); }
  Item load_exact(std::size_t place) {
    return code_.load(Type::exact, code_.at(Memory::exacts, static_cast<double>(place)));
  }
  void store_exact(std::size_t place, Item x) { code_.store(code_.at(Memory::exacts, static_cast<double>(place)), x); }

  /// As the function of that name in the signal IR.
  Item worth_keeping(Item level) {
    const Item size = code_.apply(Op::abs, {level});
    return if_less(number(least_at_rest), size, if_less(size, number(most_at_rest), level, number(0)), number(0));
  }

  /// 1 or 0. It remembers each knob for the next time.
  Item knobs_have_moved(const Rest& rest, std::size_t is_solved) {
    Item travel = number(1) - load_exact(is_solved);
    std::map<std::size_t, Item> knobs;
    for (const Rest::Step& step : rest.steps) {
      for (const ValueId id : step.before) {
        if (!is_knob(program_[id].op)) continue;
        const std::size_t place = storage_.new_exact();
        travel = travel + code_.apply(Op::abs, {(knobs[place] = get(id)) - load_exact(place)});
      }
    }
    const Item moved = if_less(number(0), code_.named(travel, "travel"), code_.index(1), code_.index(0));
    for (const auto& [place, knob] : knobs) store_exact(place, knob);
    return moved;
  }

  void solve(const Rest::Step& step) {
    get_all(step.before);
    if (step.cells.empty()) return;
    Items delays;
    for (const Rest::Cell& cell : step.cells) delays.push_back(get(cell.delay));
    code_.origin = program_[step.cells.front().held].origin;
    const Items held = code_.open_balance(delays);
    for (std::size_t i = 0; i < held.size(); ++i) items_[step.cells[i].held] = held[i];
    Items next;
    for (const Rest::Cell& cell : step.cells) next.push_back(get(cell.next));
    code_.close_loop(next);
    for (const ValueId id : step.frame) items_.erase(id);
  }

  Items get_all(const std::vector<ValueId>& values) {
    for (const ValueId id : with_operands(program_, values, [this](ValueId each) { return items_.contains(each); }))
      items_[id] = computed(id);
    Items all(values.size());
    std::ranges::transform(values, all.begin(), [this](ValueId id) { return items_.at(id); });
    return all;
  }
  Item get(ValueId id) { return items_.contains(id) ? items_.at(id) : get_all({id}).front(); }

  /// A list and a call have no number of their own, and give 0.
  Item computed(ValueId id) {
    const Value& value = program_[id];
    code_.origin = value.origin;
    if (value.op == Op::sample_rate) return code_.source(value.op);
    if (is_knob(value.op))
      return code_.named(code_.source(value.op, storage_.knob(value.index)), program_.knobs[value.index].name);
    if (value.op == Op::insert_at_rest) return code_.rest(value.index, items_.at(value.args[0]), value.number);
    if (value.op == Op::result) return results_.at(value.args[0])[value.index];
    if (value.op == Op::call_at_rest)
      results_[id] = run_routine(*program_.calls[value.index].routine->rest, get_all(program_.items(value.args[0])));
    return applied(program_, value, items_);
  }

  /// A pure operation, a look-up or a constant.
  Item applied(const Program& program, const Value& value, const std::map<ValueId, Item>& known) {
    if (value.op == Op::lookup) return storage_.look_up(code_, program.tables[value.table], known.at(value.args[0]));
    if (!is_pure(value.op)) return number(value.number);
    Items operands;
    for (const ValueId operand : value.operands()) operands.push_back(known.at(operand));
    return code_.apply(value.op, operands);
  }

  /// The results are variables of the loop too, so that they outlast it.
  Items run_routine(const Routine& routine, const Items& arguments) {
    const Program& body = routine.program;
    const Stages stages(routine);
    std::map<ValueId, Item> known;
    Items variables;
    const auto run = [&](const std::vector<ValueId>& stage) {
      for (const ValueId id : stage) {
        const Value& value = body[id];
        known[id] = value.op == Op::input      ? arguments[value.index]
                    : value.op == Op::variable ? variables[1 + value.index]
                                               : applied(body, value, known);
      }
    };
    run(stages.before);
    for (const Routine::Variable& variable : routine.variables) variables.push_back(known.at(variable.first));
    variables.resize(variables.size() + body.roots.outputs.size(), number(0));
    const Item most_turns = code_.index(routine.most_turns);
    variables = code_.open_loop_with_end("turn", most_turns, variables).variables;
    for (const std::vector<ValueId>* stage : {&stages.turn, &stages.after, &stages.again}) run(*stage);
    Items next{if_less(number(0), known.at(routine.excess), most_turns, code_.index(0))};
    for (const Routine::Variable& variable : routine.variables) next.push_back(known.at(variable.next));
    for (const ValueId output : body.roots.outputs) next.push_back(known.at(output));
    code_.close_loop(next);
    return {variables.end() - std::ssize(body.roots.outputs), variables.end()};
  }

  const Program& program_;
  Storage& storage_;
  Builder code_{std::nullopt};
  std::map<ValueId, Item> items_;
  std::map<ValueId, Items> results_;  ///< Of each call.
};

}  // namespace

ColdCode write_cold_code(const Program& program, const Live& live, const Rest& rest, Storage& storage) {
  ColdWriter prepare(program, storage);
  prepare.store_controls([](Rate rate) { return rate < Rate::control; });
  prepare.tell_inserts(live, Action::open);
  ColdWriter update(program, storage);
  update.store_controls([](Rate rate) { return rate == Rate::control; });
  update.tell_inserts(live, Action::tune);
  ColdWriter start(program, storage);
  if (!rest.is_zero()) {
    const std::size_t is_solved = storage.new_exact();
    prepare.clear_exact(is_solved);
    start.start_at_rest(rest, is_solved);
  }
  return {prepare.finish(), update.finish(), start.finish()};
}

}  // namespace patchfuse
