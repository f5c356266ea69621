#pragma once

#include "core/graph/graph.hpp"
#include "core/lower/phase_walk.hpp"

namespace patchfuse {

/// A node that reads `linked_inputs` has been given voices to join, where it needs twins.
struct NeedsTwins : std::exception {};

/// Runs one node's `build` function for the phases of a frame.
class NodeBuilder final : public NodeContext {
 public:
  /// A node is built twice, alone for its errors and in its patch for warnings about the sample rate.
  enum class Reports { errors, warnings };

  NodeBuilder(Program& program, const GraphNode& node, std::size_t factor, Signal frame_rate, Report& report,
              Reports reports, Rolling rolling = {});

  /// Feeds an input or modulates a knob. What is not connected is 0.
  void connect(const std::string& port, Phases phases) { connected_[port] = std::move(phases); }
  /// The first input is not known yet, because it depends on this node. `close_cycle` supplies it.
  void open_cycle() { in_cycle_ = true; }
  void keep_probes() { keeps_probes_ = true; }
  void build();
  /// For a type that is a `curve`.
  void build_antialiased();
  void close_cycle(const Phases& input);

  [[nodiscard]] const std::vector<Phases>& outputs() const { return outputs_; }
  /// By name, the largest of each probe's phases.
  [[nodiscard]] const std::map<std::string, Signal>& probes() const { return probes_; }
  [[nodiscard]] Signal latency() const { return latency_; }

  [[nodiscard]] const Settings& settings() const override { return node_.settings; }
  Signal input(std::string_view port) override;
  void output(Signal value, std::string_view port) override;
  Signal knob(std::string_view name) override { return knob_as(Op::knob, name); }
  Signal stepped_knob(std::string_view name) override { return knob_as(Op::stepped_knob, name); }
  Signal sample_rate() override { return frame_rate_ * static_cast<double>(walk_.phases()); }
  [[nodiscard]] std::optional<double> known_rate() const override { return Program::constant_of(frame_rate_); }
  [[nodiscard]] bool is_offline() const override { return program_.offline; }
  Signal frames_in(double milliseconds) override;
  State state() override { return walk_.state(); }
  Signal delayed(Signal x, Signal frames) override;
  Signal delayed_input(Signal frames) override;
  std::vector<Signal> convolve(Signal x, Signal hop, Signal taps, const std::vector<LongFir>& filters) override;
  void set_latency(Signal frames) override { latency_ = whole_frames(frames); }
  void warn(std::string_view parameter, std::string message) override;
  void fail(std::string_view parameter, std::string message, int offset) override;
  [[nodiscard]] std::size_t channel() const override { return node_.channel; }
  std::vector<Signal> linked_inputs(std::string_view port) override;
  [[nodiscard]] bool is_wired(std::string_view port) const override { return connected_.contains(port); }
  Signal call_each_frame(const std::shared_ptr<const Routine>& routine, const std::vector<Signal>& arguments) override;
  void output_call(const std::shared_ptr<const Routine>& routine, const std::vector<Signal>& arguments) override;
  Signal insert(Signal x, const std::shared_ptr<const Insert>& effect) override;
  Signal across_channels(std::string_view port, const std::function<Signal(Signal)>& measure, Joining joining) override;
  [[nodiscard]] std::vector<double> loudness_weights() const override { return node_.linked_twins; }
  Signal shared_by_channels(const std::function<Signal()>& work) override;
  [[nodiscard]] std::vector<std::size_t> channels_in_use() const override { return node_.channels_in_use; }
  void probe(std::string_view name, Signal x) override;

 private:
  Signal knob_as(Op op, std::string_view name);
  std::vector<Signal> build_phase();
  Signal arriving_at(std::string_view port);
  void note_oscillations();
  Signal whole_frames(Signal frames);
  [[nodiscard]] std::size_t port_index(const Names& ports, std::string_view port) const;
  [[noreturn]] void misuse(const std::string& what) const;

  Program& program_;
  const GraphNode& node_;
  PhaseWalk walk_;
  Signal frame_rate_;
  Report& report_;
  Reports reports_;
  std::map<std::string, Phases, std::less<>> connected_;
  std::vector<Phases> outputs_;
  Signal latency_ = 0;
  std::size_t shared_results_used_ = 0;
  std::vector<Signal> results_;  ///< Of the present phase: the outputs, and then the probes.
  std::size_t builds_ = 0;
  bool keeps_probes_ = false;
  Names probe_names_;
  std::map<std::string, Signal> probes_;
  std::map<std::shared_ptr<const Routine>, Signal> frame_calls_;
  std::shared_ptr<const Routine> output_routine_;
  std::vector<std::vector<Signal>> output_arguments_;  ///< Phase by phase.
  bool in_cycle_ = false;
  std::vector<std::pair<LineId, std::size_t>> feedback_;  ///< Each line, and the phase that it carries.
};

/// Serves as `Surroundings::try_out`.
void try_out(GraphNode& node, Report& report);

}  // namespace patchfuse
