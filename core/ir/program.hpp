#pragma once

#include <patchfuse/node.hpp>
#include <patchfuse/processor.hpp>

#include <map>
#include <optional>
#include <set>
#include <span>
#include <unordered_map>

#include "core/ir/ids.hpp"
#include "engine/code/op.hpp"
#include "engine/inserts/inserts.hpp"

namespace patchfuse {

/// A knob glides for this long, and a stepped knob follows it on a grid of this many frames.
inline constexpr double glide_seconds = 0.02;
inline constexpr int control_grid = 64;

/// Levels and frequencies glide evenly in dB and octaves, when both ends have the same sign.
inline bool glides_by_ratio(const KnobInfo& knob) { return knob.unit == Unit::gain || knob.unit == Unit::hertz; }

struct Value {
  Op op = Op::constant;
  Rate rate = Rate::constant;
  std::array<ValueId, max_operands> args{};
  std::uint32_t index = 0;
  TableId table{};
  double number = 0;
  std::uint32_t origin = 0;  ///< Index into `Program::origins`. It only names the value.

  [[nodiscard]] std::span<const ValueId> operands() const { return {args.data(), operation(op).operands}; }
  [[nodiscard]] StateId state() const { return StateId{index}; }
  [[nodiscard]] LineId line() const { return LineId{index}; }
  [[nodiscard]] bool has_table() const { return op == Op::fir || op == Op::lookup; }
};

/// A signal's past.
struct Line {
  std::optional<ValueId> feedback_delay{};  ///< Set if it closes a cycle. No tap is shorter.
  std::uint32_t origin = 0;
};

struct InsertUse {
  std::shared_ptr<const Insert> insert{};
  std::vector<ValueId> controls{};          ///< They are below audio rate. Its kind says what they are.
  ValueId memory_frames{};                  ///< How long it remembers its input.
  ValueId state_bytes{};                    ///< For each voice.
  std::vector<const FirDesign*> designs{};  ///< Those of its filters.
};

/// What one node remembers, or the wires into one of its ports, in the order in which it was asked for.
struct NodeMemory {
  /// Lines are shared, so this is only the part that one reader reads.
  struct Stretch {
    std::optional<LineId> line{};  ///< Empty if the signal is always 0, or is not delayed.
    ValueId newest{};
    ValueId frames{};
  };

  std::string name{};  ///< It is the same in another patch only if the memory means the same there.
  std::size_t channel = 0;
  std::vector<StateId> states{};
  std::vector<Stretch> stretches{};
  std::vector<std::uint32_t> inserts{};
};

/// One use of a `Routine`. Its states are among the program's, but only the routine reads and writes them.
struct Call {
  std::shared_ptr<const Routine> routine{};
  std::size_t phases = 1;
  StateId first_state{};

  [[nodiscard]] StateId state(StateId own) const { return StateId{index_of(first_state) + index_of(own)}; }
};

/// What a frame gives out and leaves behind. Values never change, so a pass makes new ones and a new `Roots`.
struct Roots {
  std::vector<ValueId> outputs{};
  IdVector<StateId, ValueId> next{};
  IdVector<LineId, std::optional<ValueId>> sources{};  ///< Empty only while a cycle is being built.
  std::vector<ValueId> probes{};
};

/// A signal, some frames ago.
struct Delayed {
  Signal signal;
  int frames = 0;
};

/// The signal IR: one frame of a patch, as values that each follow their operands. Equal values are shared.
class Program {
 public:
  Program() = default;
  Program(const Program&) = delete;  // Signals point at their program.
  Program& operator=(const Program&) = delete;

  /// Applies a pure operation, simplifying where the result is the same.
  static Signal apply(Op op, std::span<const Signal> operands);
  static Signal apply(Op op, std::initializer_list<Signal> operands) { return apply(op, std::span(operands)); }
  static std::optional<double> constant_of(Signal signal);
  static Rate rate(Signal signal);

  Signal source(Op op, std::uint32_t index = 0);
  Signal knob(Op op, std::uint32_t index);
  Signal new_state();
  LineId new_line(const Line& line, std::optional<ValueId> written);
  Signal tap(LineId line, Signal frames);
  /// A tap of a new line, whose source is to be set when the cycle closes.
  Signal feedback(Signal frames);
  Signal delayed(Signal x, Signal frames);
  /// The sum of weights[k]·(`front`, k frames older + `back`, n − 1 − k frames older), for n weights.
  Signal fir(Delayed front, Delayed back, const std::vector<double>& weights);
  /// The entry for the piece that `x` is in; see `Op::lookup`.
  static Signal lookup(Signal x, const std::vector<double>& entries);
  /// Gives each of its outputs.
  std::vector<Signal> insert(Signal x, InsertUse use);
  /// Probes of one name are read as one.
  void probe(std::string name, Signal x);
  /// See `Op::argument`.
  Signal list(const std::vector<Signal>& items);
  [[nodiscard]] std::vector<ValueId> items(ValueId list) const;
  /// The same operation on other operands.
  Signal rebuilt(Value value, std::span<const Signal> operands);
  TableId table(const std::vector<double>& numbers);

  ValueId id(Signal signal);
  Signal signal(ValueId value) { return {*this, value}; }
  const Value& operator[](ValueId value) const { return values_[value]; }
  [[nodiscard]] std::size_t size() const { return values_.size(); }
  [[nodiscard]] Rate rate_of(Signal signal) const {
    return signal.program_ == this ? values_[signal.id_].rate : rate(signal);
  }
  [[nodiscard]] bool is_audio(ValueId value) const { return values_[value].rate == Rate::audio; }

  Roots roots;
  IdVector<LineId, Line> lines;
  IdVector<TableId, std::vector<double>> tables;
  std::vector<Call> calls;
  std::vector<InsertUse> inserts;
  std::vector<std::size_t> loop_phases;  ///< Of each loop over the phases.
  std::vector<std::string> probes;       ///< Their names.
  std::vector<NodeMemory> memories{1};   ///< New states, pasts and inserts go to the last.
  std::vector<KnobInfo> knobs;
  bool exposed_knobs_only = false;  ///< The other knobs are constants.
  bool offline = false;             ///< Latency costs nothing.
  bool joins_voices = false;        ///< It serves one channel, and hears the others through inserts.
  ValueId latency{};
  std::set<ValueId> oscillations;             ///< The states and outputs of the nodes that run with no input.
  std::vector<std::string> origins{"patch"};  ///< The names of the nodes.
  std::uint32_t current_origin = 0;           ///< New values come from this node.

 private:
  struct Hash {
    std::size_t operator()(const Value& value) const;
  };
  struct Same {
    bool operator()(const Value& a, const Value& b) const;
  };

  ValueId intern(Value value);
  /// A tap of `x`, `frames` late, by a reader that goes so many frames `further` back.
  Signal tap_of(Signal x, Signal frames, double further);

  IdVector<ValueId, Value> values_;
  std::unordered_map<Value, ValueId, Hash, Same> known_;
  std::map<ValueId, LineId> histories_;
  std::map<std::vector<double>, TableId> known_tables_;
};

}  // namespace patchfuse
