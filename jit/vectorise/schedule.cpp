// Puts the audio values in order, and chooses each one's layout so that few need reordering.
#include <algorithm>
#include <set>

#include "jit/vectorise/passes.hpp"

namespace patchfuse {
namespace {

class Scheduler {
 public:
  Scheduler(const Draft& draft, Plan& plan)
      : draft_(draft),
        program_(draft.program),
        plan_(plan),
        scan_layout_(draft.recursion_layout()),
        in_time_(program_.size()),
        in_phases_(program_.size()),
        feeds_scan_(program_.size()),
        uses_(program_.size()) {}

  Kernel run() {
    survey();
    for (const auto& [source, line] : writes_) {
      if (!is_audio(source)) steps_.emplace_back(Write{line, source});
    }
    for (const Component& component : draft_.ordered_components()) {
      const ValueId first = static_cast<ValueId>(component.members.front());
      if (recursion_of_.contains(first)) {
        add_scan(*recursion_of_.at(first));
      } else if (is_lone_follower(component)) {
        add_follower(draft_.followers.at(first));
      } else if (component.cyclic || program_[first].op == Op::state) {
        add_frame_loop(component);
      } else if (program_[first].op != Op::readout) {
        add_value(first);
      }
    }
    // Outputs come last, because they may overwrite the inputs.
    for (const ValueId output : draft_.roots.outputs) provide(output, Layout::time);
    for (std::size_t channel = 0; channel < draft_.roots.outputs.size(); ++channel) {
      steps_.emplace_back(Output{channel, draft_.roots.outputs[channel]});
    }
    return {draft_.parts, std::move(steps_)};
  }

 private:
  [[nodiscard]] bool is_audio(ValueId id) const { return program_[id].rate == Rate::audio; }
  [[nodiscard]] ValueId next_of(ValueId state) const { return draft_.roots.next[program_[state].state()]; }

  void survey() {
    for (const LineId line : draft_.live.lines) {
      if (const std::optional<ValueId> source = draft_.roots.sources[line]) writes_.emplace(*source, line);
    }
    for (const Recursion& recursion : draft_.recursions) {
      for (const ValueId state : recursion.states) {
        recursion_of_[state] = &recursion;
        feeds_scan_[next_of(state)] = !recursion.sole_input;
      }
    }
    const std::vector<ValueId> roots = draft_.root_values();
    const std::vector<ValueId> values = with_operands(program_, roots);
    for (const ValueId root : roots) ++uses_[root];
    for (const ValueId id : values) {
      for (const ValueId operand : program_[id].operands()) ++uses_[operand];
      if (program_[id].op == Op::readout) readouts_[program_[id].args[0]].push_back(id);
    }
    // A scan's inputs are weighted in its own layout, so what they share is reordered once.
    for (std::size_t i = values.size(); i-- > 0;) {
      const Value& value = program_[values[i]];
      if (!feeds_scan_[values[i]] || value.op != Op::add) continue;
      for (const ValueId operand : value.operands()) feeds_scan_[operand] = feeds_scan_[operand] || uses_[operand] == 1;
    }
  }

  IdVector<ValueId, bool>& available(Layout layout) { return layout == Layout::time ? in_time_ : in_phases_; }

  void provide(ValueId id, Layout layout) {
    if (!is_audio(id) || available(layout)[id]) return;
    steps_.emplace_back(Reorder{id, layout});
    available(layout)[id] = true;
  }

  /// A line is written as soon as its source is known, because a tap may be 0 frames long.
  void finish(ValueId id, Layout layout) {
    available(layout)[id] = true;
    for (auto [write, end] = writes_.equal_range(id); write != end; ++write) {
      provide(id, Layout::time);
      steps_.emplace_back(Write{write->second, id});
    }
  }

  void add_value(ValueId id) {
    const Value& value = program_[id];
    const bool has_phases = std::ranges::any_of(
        value.operands(), [this](ValueId operand) { return is_audio(operand) && !in_time_[operand]; });
    const Layout layout = is_pure(value.op) && (has_phases || feeds_scan_[id]) ? scan_layout_ : Layout::time;
    for (const ValueId operand : value.operands()) provide(operand, layout);
    steps_.emplace_back(Compute{id, layout});
    finish(id, layout);
  }

  void add_scan(const Recursion& recursion) {
    const std::vector<ValueId>& readouts = readouts_[recursion.states.front()];
    const std::vector<ValueId>& results = recursion.sole_input ? readouts : recursion.states;
    if (available(scan_layout_)[results.front()]) return;
    const auto [table, added] = tables_.try_emplace(recursion.matrix, plan_.matrices.size());
    if (added) plan_.matrices.push_back(recursion.matrix);
    for (const ValueId readout : readouts) plan_.readouts[readout] = table->second;
    Scan scan{recursion.states, {}, table->second, scan_layout_, readouts};
    for (const ValueId state : recursion.states) {
      scan.inputs.push_back(next_of(state));
      provide(next_of(state), scan_layout_);
      if (recursion.sole_input) break;
    }
    steps_.emplace_back(std::move(scan));
    for (const ValueId result : results) finish(result, scan_layout_);
  }

  /// Its input must not depend on it, and nothing else may need its state, its gap, its share or their product.
  [[nodiscard]] bool is_lone_follower(const Component& component) const {
    constexpr std::array<int, 4> own_uses{3, 1, 1, 1};
    const std::vector<std::size_t>& members = component.members;
    return draft_.followers.contains(static_cast<ValueId>(members.front())) && members.size() == own_uses.size() + 1 &&
           std::equal(own_uses.begin(), own_uses.end(), members.begin(),
                      [this](int uses, std::size_t member) { return uses_[static_cast<ValueId>(member)] == uses; });
  }

  void add_follower(const Follow& follow) {
    provide(follow.input, follow.layout);
    steps_.emplace_back(follow);
    finish(follow.result, follow.layout);
  }

  void add_frame_loop(const Component& component) {
    FrameLoop loop;
    std::map<ValueId, int> uses_inside;
    for (const std::size_t member : component.members) {
      const ValueId id = static_cast<ValueId>(member);
      if (program_[id].op == Op::state) {
        loop.states.push_back(id);
        loop.next.push_back(next_of(id));
      } else {
        loop.body.emplace_back(Compute{id, Layout::frame});
      }
      for (auto [write, end] = writes_.equal_range(id); write != end; ++write)
        loop.body.emplace_back(Write{write->second, id});
    }
    for (const ValueId used : values_read(program_, loop)) ++uses_inside[used];
    for (const auto& [used, count] : uses_inside) {
      if (!is_audio(used) || std::ranges::binary_search(component.members, index_of(used))) continue;
      provide(used, Layout::time);
      loop.inputs.push_back(used);
    }
    for (const std::size_t member : component.members) {
      const ValueId id = static_cast<ValueId>(member);
      if (uses_[id] <= uses_inside[id]) continue;
      loop.outputs.push_back(id);
      in_time_[id] = true;
    }
    steps_.emplace_back(std::move(loop));
  }

  const Draft& draft_;
  const Program& program_;
  Plan& plan_;
  Layout scan_layout_;
  IdVector<ValueId, bool> in_time_;
  IdVector<ValueId, bool> in_phases_;
  IdVector<ValueId, bool> feeds_scan_;
  IdVector<ValueId, int> uses_;
  std::multimap<ValueId, LineId> writes_;
  std::map<ValueId, const Recursion*> recursion_of_;
  std::map<ValueId, std::vector<ValueId>> readouts_;  ///< By their recursion's first state.
  std::map<ScanMatrix, std::size_t> tables_;
  std::vector<Step> steps_;
};

}  // namespace

Kernel schedule(const Draft& draft, Plan& plan) { return Scheduler(draft, plan).run(); }

}  // namespace patchfuse
