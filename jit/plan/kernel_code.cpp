#include "jit/plan/kernel_code.hpp"

#include "core/graph/graph.hpp"
#include "jit/loop/values.hpp"

namespace patchfuse {
namespace {

/// A piece ends once it has this many instructions. LLVM's time grows faster than a function's length, and pieces can
/// be compiled side by side.
constexpr std::size_t piece_size = 600;

class KernelWriter {
 public:
  KernelWriter(const Flow& flow, Storage& storage, const std::vector<Sweep>& sweeps, Type shape)
      : flow_(flow), storage_(storage), sweeps_(sweeps), shape_(shape) {
    for (std::size_t index = 0; index < sweeps.size(); ++index) {
      for (const Step& step : sweeps[index]) {
        if (step.is(flow.program, Op::returned)) continue;  // An insert's frames stay where they are.
        for (const ValueId id : values_among(step.needs)) last_sweep_[id] = index;
      }
    }
    for (const ValueId id : flow.draft.roots.outputs) last_sweep_[id] = sweeps.size() - 1;
  }

  /// Gives the insert that it ends with, if any.
  std::optional<std::uint32_t> write_sweep(Builder& code, std::size_t index) {
    Trip trip(flow_.program, storage_, code, open_loop(code));
    for (const auto& [id, kept] : kept_) trip.borrow(id, kept);
    std::optional<std::uint32_t> insert;
    for (const Step& step : sweeps_[index]) {
      if (step.is(flow_.program, Op::insert)) insert = flow_.program[std::get<ValueId>(step.task)].index;
      run_step(trip, flow_, step);
      for (const ValueId id : step.gives) {
        if (last_sweep_[id] > index) keep(trip, id);
      }
    }
    if (index + 1 == sweeps_.size()) write_outputs(trip);
    code.close_loop();
    std::erase_if(kept_, [&](const std::pair<const ValueId, Trip::Kept>& entry) {
      const bool is_done = last_sweep_.at(entry.first) == index;
      if (is_done) free_places_.push_back(entry.second.place);
      return is_done;
    });
    return insert;
  }

 private:
  [[nodiscard]] Trip::Span open_loop(Builder& code) const {
    const Item size = shape_ == Type::quad ? code.named(code.lanes() * code.index(quad_parts), "trip") : code.lanes();
    const Item count = code.argument(Argument::count);
    const Item elapsed = code.open_loop("elapsed", code.index(0), count, size).count;
    code.named(code.argument(Argument::clock) + elapsed, "now");
    return {shape_, shape_ == Type::quad ? size : code.named(smaller(size, count - elapsed), "frames"), elapsed,
            code.index(0), elapsed};
  }

  /// Leaves the whole run's frames of a value for a later sweep.
  void keep(Trip& trip, ValueId id) {
    const Layout layout = trip.has(id, Layout::dealt) ? Layout::dealt : Layout::time;
    if (free_places_.empty()) free_places_.push_back(storage_.new_scratch(longest_swept_run));
    const Trip::Kept kept{free_places_.back(), layout};
    free_places_.pop_back();
    trip.store(trip.scratch(kept.place), trip.frames_of(id, layout));
    kept_[id] = kept;
  }

  /// They come last, because they may overwrite the inputs.
  void write_outputs(Trip& trip) const {
    const std::vector<ValueId>& outputs = flow_.draft.roots.outputs;
    trip.code.origin = Graph::output_node;
    for (std::uint32_t channel = 0; channel < outputs.size(); ++channel)
      write_output(trip, channel, trip.frames_of(outputs[channel], Layout::time));
  }

  const Flow& flow_;
  Storage& storage_;
  const std::vector<Sweep>& sweeps_;
  Type shape_;
  std::map<ValueId, std::size_t> last_sweep_;  ///< That needs each value.
  std::map<ValueId, Trip::Kept> kept_;
  std::vector<std::size_t> free_places_;
};

}  // namespace

std::vector<Kernel::Piece> kernel_code(const Flow& flow, Storage& storage, const std::vector<Sweep>& sweeps,
                                       std::optional<int> lanes, Type shape) {
  KernelWriter writer(flow, storage, sweeps, shape);
  std::vector<Kernel::Piece> pieces;
  for (std::size_t index = 0; index < sweeps.size();) {
    Builder code(lanes);
    std::optional<std::uint32_t> insert;
    while (index < sweeps.size() && !insert && (!lanes || machine_size(code.function()) < piece_size))
      insert = writer.write_sweep(code, index++);
    verify(code.function());
    pieces.push_back({without_dead_code(code.function()), insert});
  }
  return pieces;
}

}  // namespace patchfuse
