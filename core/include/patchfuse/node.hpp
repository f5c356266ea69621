#pragma once

#include <patchfuse/error.hpp>
#include <patchfuse/signal.hpp>

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace patchfuse {

/// What a bare number means, and so which units a value may carry. `gain` is a plain factor that also takes dB.
enum class Unit { none, gain, decibels, hertz, milliseconds, ohms, nanofarads };

/// How a control spreads its range. `logarithmic` copes with ranges that reach or cross 0; `reciprocal` is even in 1/x.
enum class Taper { linear, logarithmic, reciprocal };

/// A knob can change while audio runs. The other kinds are settings, which change the code.
enum class ParameterKind { knob, number, integer, choice, text, audio_file, points, file };

/// The part of a knob's range that a control spans. Values outside it are still taken.
struct UsualRange {
  double minimum = 0;
  double maximum = 1;
};

class Settings;
struct FileContents;

struct Parameter {
  std::string name{};
  ParameterKind kind = ParameterKind::knob;
  double initial = 0;
  double minimum = 0;
  double maximum = 1;
  Unit unit = Unit::none;
  Taper taper = Taper::linear;
  std::string help{};
  std::vector<std::string> choices{};  ///< The first is the default.
  std::string initial_text{};
  std::string twin{};  ///< An earlier parameter whose value this one starts at.
  /// Whether the other parameters leave this one any use, and that condition in words.
  std::function<bool(const Settings&)> applies{};
  std::string condition{};
  /// Why this knob takes no wire, or an empty string if it does.
  std::function<std::string(const Settings&)> refuses_wire{};
  /// What the editor gives a new node, where that is better than the default that older patches rely on.
  std::string suggested{};
  /// By default it is the full range, but -40 to +12 dB for a gain, and from 0.1 for a logarithmic time or frequency.
  std::optional<UsualRange> usual{};
  /// For a `file`: the endings that such files have, as ".cir", and what reads one, or throws an `Error`.
  std::vector<std::string> extensions{};
  std::function<std::shared_ptr<const FileContents>(const std::filesystem::path&)> read{};
};

/// What a `file` parameter's reader makes of its file. A node type derives its own from this.
struct FileContents {
  virtual ~FileContents() = default;

  std::vector<Parameter> parameters{};            ///< The node has these too, after its type's own.
  std::vector<std::filesystem::path> includes{};  ///< The other files that were read.
  std::string standalone{};                       ///< If there are any, a text that needs none of them, for `pack`.
  Diagnostics warnings{};
};

/// A channel of an audio file. A node is given the first.
struct Recording {
  double sample_rate = 0;
  std::vector<float> samples{};
  double pink_gain = 1;  ///< As an impulse response, what it does to the RMS of pink noise from 20 Hz to 20 kHz.
  std::vector<std::string> warnings{};  ///< About its file. They are reported for each node that names it.
  std::vector<std::shared_ptr<const Recording>> further_channels{};  ///< The second and on, if the file has them.
};

/// One pair of a `points` parameter, which is written as [[0, 0], [0.4, 0.7], [1, 1]].
struct CurvePoint {
  double x = 0;
  double y = 0;

  bool operator==(const CurvePoint&) const = default;
};

/// The checked values of one node's parameters. Asking for a parameter that the type lacks throws.
class Settings {
 public:
  struct Entry {
    double number = 0;
    std::string text{};
    std::shared_ptr<const Recording> recording{};
    std::vector<CurvePoint> points{};  ///< 2 to 64, with x rising.
    std::shared_ptr<const FileContents> contents{};
  };

  [[nodiscard]] double number(std::string_view name) const { return entry(name).number; }
  [[nodiscard]] int integer(std::string_view name) const { return static_cast<int>(number(name)); }
  /// A choice, a text or a file's name.
  [[nodiscard]] const std::string& text(std::string_view name) const { return entry(name).text; }
  [[nodiscard]] const Entry& entry(std::string_view name) const;
  void set(const std::string& name, Entry value) { entries_[name] = std::move(value); }

 private:
  std::map<std::string, Entry, std::less<>> entries_;
};

/// One sample of memory, which starts at rest. A recursion that is linear in its states is vectorised.
class State {
 public:
  explicit State(Signal& slot) : slot_(&slot), value_(slot) {}

  /// What the last sample left.
  [[nodiscard]] Signal value() const { return value_; }
  /// Leaves a value for the next sample.
  void advance(Signal next) const { *slot_ = next; }

 private:
  Signal* slot_;
  Signal value_;
};

/// A function that works out the taps of a long FIR filter, and its source text for exports.
struct FirDesign {
  using Function = void (*)(const double* arguments, const float* data, int data_size, float* taps, int tap_count);
  std::string_view name;
  Function function;
  std::string_view source;
};

/// When an argument changes, the design runs again on the audio thread and the filter crossfades.
struct LongFir {
  const FirDesign* design = nullptr;
  std::vector<Signal> arguments{};
  std::shared_ptr<const Recording> data{};
};

/// The probe by which a node shows how far it turns its sound down, in dB.
inline constexpr std::string_view reduction_probe = "reduction";

/// How the levels of linked channels become one. Loudness is that of ITU-R BS.1770, which leaves out an LFE channel.
enum class Joining { largest, largest_that_counts_as_loud, sum_for_loudness };

struct Insert;
struct Routine;

/// What a node's `build` function reads and writes. It describes one sample; oversampling calls it once a phase.
class NodeContext {
 public:
  NodeContext() = default;
  NodeContext(const NodeContext&) = delete;
  NodeContext& operator=(const NodeContext&) = delete;
  virtual ~NodeContext() = default;

  [[nodiscard]] virtual const Settings& settings() const = 0;
  /// Without a name, the first port.
  virtual Signal input(std::string_view port = {}) = 0;
  virtual void output(Signal value, std::string_view port = {}) = 0;
  /// The knob plus its wires, held to its range.
  virtual Signal knob(std::string_view name) = 0;
  /// The same, but a glide moves it only every 64 frames. Use it for a recursion's coefficients.
  virtual Signal stepped_knob(std::string_view name) = 0;
  /// The rate that this node runs at, oversampling included.
  virtual Signal sample_rate() = 0;
  /// The patch's own rate, unless the code is for an export, which learns it later.
  [[nodiscard]] virtual std::optional<double> known_rate() const = 0;
  /// Whether latency costs nothing, as in a file. A node may then take more, to save work.
  [[nodiscard]] virtual bool is_offline() const = 0;
  /// The nearest whole number of frames. Frames are counted at the patch's own rate.
  virtual Signal frames_in(double milliseconds) = 0;
  virtual State state() = 0;
  /// `frames` may depend on the sample rate, but not on a knob.
  virtual Signal delayed(Signal x, Signal frames) = 0;
  /// The first input, delayed. A type that `closes_cycles` reads its input only through this.
  virtual Signal delayed_input(Signal frames) = 0;
  /// `x` through each filter, `hop` frames late. `hop` is a power of two from 64 up.
  virtual std::vector<Signal> convolve(Signal x, Signal hop, Signal taps, const std::vector<LongFir>& filters) = 0;
  /// Declares that the outputs are late, so that other paths wait for them.
  virtual void set_latency(Signal frames) = 0;
  virtual void warn(std::string_view parameter, std::string message) = 0;
  /// Reports an error at a character of a parameter's value.
  virtual void fail(std::string_view parameter, std::string message, int offset = 0) = 0;
  /// The channel that this copy of the node runs, from 0. It is for a type whose `channels` gives `own`.
  [[nodiscard]] virtual std::size_t channel() const { return 0; }
  /// An input on every channel if the type's `channels` gives `linked`, and otherwise on this one alone.
  virtual std::vector<Signal> linked_inputs(std::string_view port) { return {input(port)}; }
  /// Whether any wire reaches an input, even one that carries silence.
  [[nodiscard]] virtual bool is_wired(std::string_view /*port*/) const { return true; }
  /// For built-in types. The first gives a routine's result, and steps it once a frame. The second steps it at every
  /// sample, and its result is the first output.
  virtual Signal call_each_frame(const std::shared_ptr<const Routine>&, const std::vector<Signal>&) { return 0; }
  virtual void output_call(const std::shared_ptr<const Routine>&, const std::vector<Signal>&) {}
  /// For built-in types too: a signal, through an effect that has its own code.
  virtual Signal insert(Signal, const std::shared_ptr<const Insert>&) { return 0; }
  /// What `measure` makes of an input on each linked channel, joined into one. That must not be negative. Unlike
  /// `linked_inputs`, this lets any number of channels share their code.
  virtual Signal across_channels(std::string_view port, const std::function<Signal(Signal)>& measure, Joining) {
    return measure(input(port));
  }
  /// How much each linked channel counts towards loudness (ITU-R BS.1770). An LFE channel has 0.
  [[nodiscard]] virtual std::vector<double> loudness_weights() const { return {}; }
  /// What `work` gives, worked out once for all linked channels. It may read knobs and linked inputs, but no `input`.
  virtual Signal shared_by_channels(const std::function<Signal()>& work) { return work(); }
  /// The `channel` of each heard node in the patch that is of this type and reads the same files, this one included.
  [[nodiscard]] virtual std::vector<std::size_t> channels_in_use() const { return {channel()}; }
  /// Lets a meter read the largest value that a signal takes. It costs nothing unless a meter is there.
  virtual void probe(std::string_view /*name*/, Signal /*x*/) {}
};

/// A function of one sample, with no memory.
struct TransferCurve {
  std::function<Signal(Signal)> at{};
  /// The inputs, in any order, where it turns sharply. If they are not stated, they are sought in its maths.
  std::optional<std::vector<Signal>> corners{};
  /// Between two corners it is a polynomial of this degree, or close to one.
  int degree = 4;
  /// Whether it is constant below its lowest corner, and above its highest. Saying so saves work.
  bool flat_below = false;
  bool flat_above = false;
};

enum class Category { level, crossover, clipper, shaper, filter, modulator, dynamics };

struct Ports {
  std::vector<std::string> inputs{"in"};
  std::vector<std::string> outputs{"out"};
  /// For each output, the input that feeds it in bypass, or "" for silence. By default they pair up in order.
  std::vector<std::string> bypass{};
};

/// What a type's knobs mean to the patch around it, for the editor and for warnings. Each text names a knob.
struct Role {
  std::string level{};  ///< The node is there to multiply its input by this.
  std::string blend{};  ///< The node adds its inputs together, and this is the share of the wet one.
  /// The frequencies that part its bands, from low to high. If n of them apply, its first n + 1 outputs are the bands.
  std::vector<std::string> splits{};
  std::string levelling{};    ///< Not a knob but a flag, which evens out the levels of the files that it may play.
  bool has_own_rate = false;  ///< It distorts, but only at a rate of its own, so it is never oversampled.
  std::string floor{};        ///< The node is a gate, and this is its gain while it is closed.
  std::string depth{};        ///< The node is a modulator, and this scales its output.
};

/// How a node treats the channels of a sound.
enum class ChannelUse {
  alike,     ///< It does the same to each, and hears no other.
  own,       ///< What it does depends on `NodeContext::channel`.
  linked,    ///< It reads `NodeContext::linked_inputs` or `across_channels`.
  sidechain  ///< It has the outputs that `in` has. They carry the side-chain, and `build` is not heard.
};

/// All that there is to know about a kind of node. Names are in lower case.
struct NodeType {
  std::string name{};
  Category category = Category::shaper;
  std::string summary{};
  std::string help{};
  std::vector<Parameter> parameters{};
  std::function<void(NodeContext&)> build{};
  std::function<Ports(const Settings&)> ports{};  ///< One input and one output, if empty.
  bool closes_cycles = false;
  /// What to tell a user who blends the outputs with a plain wire, or an empty string if that is harmless.
  std::function<std::string(const Settings&)> blend_warning{};
  Role role{};
  std::function<ChannelUse(const Settings&)> channels{};  ///< `alike`, if empty.
  /// In place of `build`, for a node whose output is a curve of its input. The type then gains the setting `antialias`.
  std::function<TransferCurve(NodeContext&)> curve{};
  std::vector<std::string> keywords{};  ///< What else a musician might call it, for searching.
};

}  // namespace patchfuse
