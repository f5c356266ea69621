#include "core/reference/interpreter.hpp"

#include <atomic>
#include <limits>

#include "core/ir/routine.hpp"
#include "core/reference/direct_filters.hpp"
#include "core/rest/rest.hpp"
#include "engine/run/settler.hpp"

namespace patchfuse {
namespace {

struct Glide {
  std::atomic<double> request = std::numeric_limits<double>::quiet_NaN();
  double start = 0;
  double target = 0;
  bool by_ratio = false;
  int frames = 1;
  int frames_left = 0;
  double stepped = 0;

  [[nodiscard]] double value() const {
    if (frames_left == 0) return target;
    const double share_left = static_cast<double>(frames_left) / frames;
    return by_ratio ? target * std::pow(start / target, share_left) : std::lerp(target, start, share_left);
  }
};

struct RunningCall {
  RoutineInterpreter routine;
  std::vector<std::vector<ValueId>> arguments;  ///< Phase by phase.
  std::vector<double> results;
};

/// A copy of the state, which serves as many channels as the program has.
struct Memories {
  IdVector<StateId, double> states;
  IdVector<LineId, Past> lines;
  std::map<std::uint32_t, std::unique_ptr<RunningInsert>> inserts{};
};

class Interpreter final : public Runner {
 public:
  Interpreter(std::unique_ptr<Program> owned, const StreamFormat& format)
      : Runner(*owned, format),
        program_(std::move(owned)),
        live_(find_live(*program_, program_->roots)),
        rest_(plan_rest(*program_, live_)),
        glides_(knobs.size()),
        glide_frames_(static_cast<int>(std::lround(glide_seconds * format.sample_rate))) {
    const std::map<LineId, ValueId> reaches = line_reaches(*program_, live_);
    values_ = IdVector<ValueId, double>(program_->size());
    for (std::size_t i = 0; i < knobs.size(); ++i) glides_[i].target = glides_[i].stepped = knobs[i].initial;
    for (const ValueId id : live_.values) ((*program_)[id].rate == Rate::audio ? audio_ : control_).push_back(id);
    for (const LineId line : live_.lines) writes_.emplace(*program_->roots.sources[line], line);
    for (const ValueId id : live_.calls) add_call(id);
    for (const ValueId id : live_.inserts) {
      const InsertUse& use = program_->inserts[(*program_)[id].index];
      numbers_.resize(std::max(numbers_.size(), use.controls.size()));
      returned_[id].resize(use.insert->outputs());
    }
    for (const Rest::Step& step : rest_.steps) {
      for (const ValueId id : step.before) add_call(id);
      for (const ValueId id : step.frame) add_call(id);
    }
    if (rest_.has_cells()) settler_.prepare(runtime::most_cells_balanced);
    update_controls();
    while (voices_.size() < voices()) add_voice(reaches);
  }

  void set(std::size_t knob, float value) noexcept override {
    if (!std::isnan(value)) glides_[knob].request = std::clamp<double>(value, knobs[knob].minimum, knobs[knob].maximum);
  }

  void process(const AudioBlock& block) noexcept override {
    if (block.frames > 0) take_requests();
    for (int i = 0; i < block.frames; ++i, ++frame_) {
      move_knobs();
      if (frame_ == 0) start_at_rest();
      for (int voice = 0; voice < std::ssize(voices_); ++voice) {
        run_frame(voices_[voice], [&](const Value& source) -> double {
          const int channel = voice + static_cast<int>(source.index);
          const float* sound = source.op == Op::input ? block.inputs[std::min(channel, input_channels - 1)]
                                                      : block.sidechain_of(channel);
          return sound == nullptr ? 0 : sound[i];
        });
        for (std::size_t port = 0; port < program_->roots.outputs.size(); ++port)
          block.outputs[voice + port][i] = static_cast<float>(values_[program_->roots.outputs[port]]);
      }
    }
  }

  void reset() noexcept override {
    for (Memories& voice : voices_) {
      std::ranges::fill(voice.states, 0);
      for (Past& line : voice.lines) line.fill(0);
      for (const auto& [index, insert] : voice.inserts) insert->reset();
    }
    frame_ = 0;
  }

  [[nodiscard]] std::uint64_t unconverged_steps() const noexcept override {
    double count = 0;
    for (const Memories& voice : voices_) {
      for (const StateId counter : miss_counters_) count += voice.states[counter];
    }
    return static_cast<std::uint64_t>(count);
  }

 private:
  static double tidied(double state) { return std::abs(state) < 1e30 && std::abs(state) > 1e-100 ? state : 0; }

  /// It passes over any other value.
  void add_call(ValueId id) {
    const Value& value = (*program_)[id];
    if (value.op != Op::call && value.op != Op::call_at_rest) return;
    const Call& call = program_->calls[value.index];
    const bool rests = value.op == Op::call_at_rest;
    const Routine& routine = rests ? *call.routine->rest : *call.routine;
    const std::vector<std::vector<ValueId>> arguments =
        rests ? std::vector(1, program_->items(value.args[0])) : arguments_of(*program_, id);
    numbers_.resize(std::max(numbers_.size(), arguments.front().size()));
    calls_.emplace(id, RunningCall{RoutineInterpreter(routine), arguments,
                                   std::vector<double>(rests ? routine.program.roots.outputs.size() : call.phases)});
  }

  void add_voice(const std::map<LineId, ValueId>& reaches) {
    Memories voice{IdVector<StateId, double>(program_->roots.next.size()),
                   IdVector<LineId, Past>(program_->lines.size())};
    for (const auto& [line, reach] : reaches)
      voice.lines[line] = Past(static_cast<std::size_t>((*program_)[reach].number) + 1);
    for (const ValueId id : live_.inserts) {
      const InsertUse& use = program_->inserts[(*program_)[id].index];
      const std::span<const double> controls = numbers_of(use.controls);
      voice.inserts[(*program_)[id].index] = use.insert->kind == Insert::Kind::filters
                                                 ? std::make_unique<DirectFilters>(*use.insert, controls)
                                                 : open_insert(*use.insert, controls.data(), 1);
    }
    voices_.push_back(std::move(voice));
  }

  /// They last until the next call.
  std::span<const double> numbers_of(const std::vector<ValueId>& values) {
    std::ranges::transform(values, numbers_.begin(), [this](ValueId id) { return values_[id]; });
    return std::span(numbers_).first(values.size());
  }

  void take_requests() {
    for (std::size_t knob = 0; knob < glides_.size(); ++knob) {
      Glide& glide = glides_[knob];
      const double request = glide.request.exchange(std::nan(""));
      if (!std::isnan(request) && request != glide.target) {
        glide.start = glide.value();
        glide.target = request;
        glide.by_ratio = glides_by_ratio(knobs[knob]) && glide.start * request > 0;
        glide.frames = glide.frames_left = glide_frames_;
      }
      if (frame_ == 0) glide.frames_left = 0;
    }
  }

  void move_knobs() {
    bool moved = frame_ == 0;
    for (Glide& glide : glides_) {
      moved = moved || glide.frames_left > 0 || glide.stepped != glide.target;
      if (frame_ % control_grid == 0) glide.stepped = glide.value();
      glide.frames_left = std::max(glide.frames_left - 1, 0);
    }
    if (moved) update_controls();
  }

  void update_controls() {
    for (const ValueId id : control_) values_[id] = without_memory((*program_)[id]);
    for (const Memories& voice : voices_) {
      for (const auto& [index, insert] : voice.inserts)
        insert->tune(numbers_of(program_->inserts[index].controls).data());
    }
  }

  /// A list, and whatever else has no number of its own, gives 0.
  [[nodiscard]] double without_memory(const Value& value) const {
    const auto& [a, b, c, d] = value.args;
    if (is_pure(value.op)) return evaluate(value.op, {values_[a], values_[b], values_[c], values_[d]});
    if (value.op == Op::knob) return glides_[value.index].value();
    if (value.op == Op::stepped_knob) return glides_[value.index].stepped;
    if (value.op == Op::lookup) return entry_for(values_[a], program_->tables[value.table]);
    return value.op == Op::result ? calls_.at(a).results[value.index] : value.number;
  }

  void work_out_at_rest(const std::vector<ValueId>& values) {
    for (const ValueId id : values) {
      const Value& value = (*program_)[id];
      values_[id] = without_memory(value);
      if (value.op == Op::insert_at_rest) {
        for (const Memories& voice : voices_)
          values_[id] = voice.inserts.at(value.index)->rest_at(values_[value.args[0]], static_cast<int>(value.number));
      } else if (value.op == Op::call_at_rest) {
        RunningCall& call = calls_.at(id);
        call.routine.step(numbers_of(call.arguments.front()), {});
        for (std::size_t i = 0; i < call.results.size(); ++i) call.results[i] = call.routine.result(i);
      }
    }
  }

  void settle(const Rest::Step& step) {
    std::array<double, runtime::most_cells_balanced> delays{};
    std::ranges::transform(step.cells, delays.begin(), [this](const Rest::Cell& cell) { return values_[cell.delay]; });
    const auto hold = [&](const double* held) {
      for (const Rest::Cell& cell : step.cells) values_[cell.held] = *held++;
    };
    hold(settler_.settle(step.cells.size(), delays.data(), [&](const double* held, double* next) {
      hold(held);
      work_out_at_rest(step.frame);
      for (const Rest::Cell& cell : step.cells) *next++ = values_[cell.next];
    }));
  }

  void start_at_rest() {
    for (const Rest::Step& step : rest_.steps) {
      work_out_at_rest(step.before);
      if (!step.cells.empty()) settle(step);
    }
    const auto kept = [this](ValueId level) { return Program::constant_of(worth_keeping(values_[level])).value_or(0); };
    for (Memories& voice : voices_) {
      for (const auto& [state, level] : rest_.states) voice.states[state] = kept(level);
      for (const auto& [line, level] : rest_.lines) voice.lines[line].fill(kept(level));
    }
  }

  void run_call(ValueId id, Memories& voice) {
    RunningCall& running = calls_.at(id);
    const Call& call = program_->calls[(*program_)[id].index];
    const std::span<double> states(voice.states.begin() + index_of(call.first_state),
                                   call.routine->program.roots.next.size());
    for (std::size_t phase = 0; phase < call.phases; ++phase) {
      running.routine.step(numbers_of(running.arguments[phase]), states);
      running.results[phase] = running.routine.result(0);
    }
    std::ranges::transform(states, states.begin(), tidied);
  }

  /// What a tap gives, and then the frames before that.
  [[nodiscard]] const double* past_of(const Value& tap, const Memories& voice) const {
    return voice.lines[tap.line()].from(values_[tap.args[0]]);
  }

  double in_a_frame(ValueId id, Memories& voice) {
    const Value& value = (*program_)[id];
    if (value.op == Op::state) return voice.states[value.state()];
    if (value.op == Op::tap) return *past_of(value, voice);
    if (value.op == Op::returned) return returned_.at(value.args[0])[value.index];
    if (value.op == Op::fir) {
      const std::vector<double>& table = program_->tables[value.table];
      return std::transform_reduce(table.begin(), table.end(), past_of((*program_)[value.args[0]], voice), 0.0) +
             std::transform_reduce(table.rbegin(), table.rend(), past_of((*program_)[value.args[1]], voice), 0.0);
    }
    if (value.op == Op::call) run_call(id, voice);
    if (value.op == Op::insert) {
      std::vector<float>& frames = returned_.at(id);
      frames.front() = static_cast<float>(values_[value.args[0]]);
      voice.inserts.at(value.index)->process(std::array{frames.data()}, 1, 1);
    }
    return without_memory(value);
  }

  template <class Hear>
  void run_frame(Memories& voice, Hear hear) {
    for (const LineId line : live_.lines) voice.lines[line].next_frame();
    // A line is written as soon as its source is known, because a tap may be 0 frames long.
    std::multimap<ValueId, LineId>::const_iterator write = writes_.begin();
    const auto write_up_to = [&](ValueId id) {
      for (; write != writes_.end() && write->first < id; ++write)
        voice.lines[write->second].write(values_[write->first]);
    };
    for (const ValueId id : audio_) {
      write_up_to(id);
      const Value& value = (*program_)[id];
      if (is_pure(value.op)) {
        values_[id] = without_memory(value);
      } else {
        values_[id] = value.op == Op::input || value.op == Op::sidechain ? hear(value) : in_a_frame(id, voice);
      }
    }
    write_up_to(static_cast<ValueId>(program_->size()));
    for (const StateId state : live_.states) voice.states[state] = tidied(values_[program_->roots.next[state]]);
  }

  std::unique_ptr<Program> program_;
  Live live_;
  std::vector<StateId> miss_counters_ = miss_counters(*program_, live_);
  Rest rest_;
  runtime::Settler settler_;
  std::vector<Glide> glides_;
  int glide_frames_;
  IdVector<ValueId, double> values_;
  std::vector<double> numbers_;
  std::vector<ValueId> control_;
  std::vector<ValueId> audio_;
  std::multimap<ValueId, LineId> writes_;
  std::map<ValueId, RunningCall> calls_;
  std::map<ValueId, std::vector<float>> returned_;  ///< By each insert.
  std::vector<Memories> voices_;
  std::uint64_t frame_ = 0;
};

}  // namespace

std::unique_ptr<Runner> make_interpreter(std::unique_ptr<Program> program, const StreamFormat& format) {
  return std::make_unique<Interpreter>(std::move(program), format);
}

}  // namespace patchfuse
