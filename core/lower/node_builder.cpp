#include "core/lower/node_builder.hpp"

#include <cmath>

#include "core/graph/patch_type.hpp"
#include "core/ir/routine.hpp"
#include "core/lower/antialias.hpp"
#include "core/lower/channels.hpp"

namespace patchfuse {
namespace {

/// Runaway feedback starts afresh, and a dying echo stops short of slow subnormal numbers.
Signal fit_for_feedback(Signal x) { return select(abs(x) < 1e9, select(abs(x) > 1e-24, x, 0), 0); }

}  // namespace

NodeBuilder::NodeBuilder(Program& program, const GraphNode& node, std::size_t factor, Signal frame_rate, Report& report,
                         Reports reports)
    : program_(program),
      node_(node),
      factor_(factor),
      frame_rate_(frame_rate),
      report_(report),
      reports_(reports),
      outputs_(node.ports.outputs.size(), Phases(factor)) {}

void NodeBuilder::build() {
  for (phase_ = 0; phase_ < factor_; ++phase_) {
    states_used_ = 0;
    if (!node_.bypass) {
      node_.type->build(*this);
      continue;
    }
    for (std::size_t port = 0; port < outputs_.size(); ++port) {
      if (!node_.ports.bypass[port].empty()) outputs_[port][phase_] = input(node_.ports.bypass[port]);
    }
  }
  if (output_routine_) outputs_.front() = add_call(program_, output_routine_, output_arguments_);
  for (const StateSlot& slot : states_) {
    const ValueId next = program_.id(slot.current);
    program_.roots.next[program_[program_.id(slot.first)].state()] = next;
  }
  if (node_.ports.inputs.empty() && !states_.empty()) note_oscillations();
}

void NodeBuilder::build_antialiased() {
  for (auto& [port, phases] : connected_) {
    if (!contains(node_.ports.inputs, port)) phases = beside_antialiased_input(program_, phases);
  }
  Phases inputs;
  std::vector<TransferCurve> curves;
  for (std::size_t phase = 0; phase < factor_; ++phase) {
    phase_ = phase;
    inputs.push_back(input({}));
    TransferCurve curve = node_.type->curve(*this);
    // It may read its knobs only when it is called.
    curve.at = [this, phase, at = std::move(curve.at)](Signal x) {
      phase_ = phase;
      return at(x);
    };
    curves.push_back(std::move(curve));
  }
  const Stream output = antialiased(program_, inputs, curves);
  if (!states_.empty()) misuse("is a curve, so it may have no state");
  outputs_.front() = output.phases;
  latency_ = output.latency;
}

void NodeBuilder::note_oscillations() {
  for (const StateSlot& slot : states_) program_.oscillations.insert(program_.id(slot.first));
  for (const Phases& phases : outputs_) {
    for (const Signal phase : phases) {
      if (program_.rate_of(phase) == Rate::audio) program_.oscillations.insert(program_.id(phase));
    }
  }
}

void NodeBuilder::close_cycle(const Phases& input) {
  for (const auto& [line, phase] : feedback_)
    program_.roots.sources[line] = program_.id(fit_for_feedback(input[phase]));
}

void NodeBuilder::misuse(const std::string& what) const {
  throw Error(concat("node type ", quote(node_.type->name), " ", what));
}

std::size_t NodeBuilder::port_index(const Names& ports, std::string_view port) const {
  const auto found = port.empty() ? ports.begin() : std::ranges::find(ports, port);
  if (found == ports.end()) misuse(concat("uses the port ", quote(port), ", which it does not declare"));
  return static_cast<std::size_t>(found - ports.begin());
}

Signal NodeBuilder::arriving_at(std::string_view port) const {
  if (in_cycle_) misuse("closes a cycle, so it may read only delayed_input");
  const auto found = connected_.find(port);
  return found == connected_.end() ? 0 : found->second[phase_];
}

Signal NodeBuilder::input(std::string_view port) {
  return arriving_at(node_.ports.inputs[port_index(node_.ports.inputs, port)]);
}

std::vector<Signal> NodeBuilder::linked_inputs(std::string_view port) {
  if (node_.linked_twins.empty()) return {input(port)};
  const std::string& name = node_.ports.inputs[port_index(node_.ports.inputs, port)];
  std::vector<Signal> inputs(node_.linked_twins.size());
  for (std::size_t twin = 0; twin < inputs.size(); ++twin) inputs[twin] = arriving_at(linked_port(name, twin));
  return inputs;
}

std::vector<double> NodeBuilder::loudness_weights() const {
  return node_.linked_twins.empty() ? NodeContext::loudness_weights() : node_.linked_twins;
}

// Twins whose wires differ, as when each has an envelope of its own on a knob, find nothing of each other's.
Signal NodeBuilder::shared_by_channels(const std::function<Signal()>& work) {
  if (!node_.shared_work) return work();
  std::vector<ValueId> given{program_.id(static_cast<double>(factor_))};
  for (const auto& [port, phases] : connected_) {
    if (contains(node_.ports.inputs, port)) continue;
    for (const Signal phase : phases) given.push_back(program_.id(phase));
  }
  std::vector<Signal>& results = (*node_.shared_work)[given];
  if (shared_results_used_ == results.size()) results.push_back(work());
  return results[shared_results_used_++];
}

void NodeBuilder::output(Signal value, std::string_view port) {
  outputs_[port_index(node_.ports.outputs, port)][phase_] = value;
}

Signal NodeBuilder::knob_as(Op op, std::string_view name) {
  const auto index = node_.knobs.find(name);
  if (index == node_.knobs.end()) misuse(concat("reads the knob ", quote(name), ", which it does not have"));
  const auto turning = node_.turnings.find(name);
  const Signal value = turning == node_.turnings.end() ? program_.knob(op, index->second)
                                                       : turning->second.at(knob_as(op, macro_port(name)));
  const auto modulation = connected_.find(name);
  if (modulation == connected_.end()) return value;
  const Parameter* own = find_parameter(*node_.type, name);
  const Parameter& parameter = own != nullptr ? *own : macro_parameter();
  return clamp(value + modulation->second[phase_], parameter.minimum, parameter.maximum);
}

Signal NodeBuilder::frames_in(double milliseconds) {
  return milliseconds == 0 ? 0 : floor(frame_rate_ * milliseconds / 1000 + 0.5);
}

State NodeBuilder::state() {
  if (states_used_ == states_.size()) {
    const Signal added = program_.new_state();
    states_.push_back({added, added});
  }
  return State(states_[states_used_++].current);
}

Signal NodeBuilder::whole_frames(Signal frames) {
  if (program_.rate_of(frames) > Rate::setup) misuse("has a length that depends on a knob or on audio");
  return floor(max(frames, 0));
}

Signal NodeBuilder::delayed(Signal x, Signal frames) { return program_.delayed(x, whole_frames(frames)); }

Signal NodeBuilder::delayed_input(Signal frames) {
  if (!in_cycle_) return delayed(input({}), frames);
  const Signal delay = max(whole_frames(frames), 1);
  const LineId line = program_.new_line({.feedback_delay = program_.id(delay)}, std::nullopt);
  feedback_.emplace_back(line, phase_);
  return program_.tap(line, delay);
}

std::vector<Signal> NodeBuilder::convolve(Signal x, Signal hop, Signal taps, const std::vector<LongFir>& filters) {
  if (factor_ > 1) misuse("convolves, so it must declare its latency");
  const Line window{.convolution = program_.convolutions.size()};
  Convolution convolution{program_.new_line(window, program_.id(x)), program_.id(whole_frames(hop)),
                          program_.id(whole_frames(taps))};
  std::vector<Signal> results;
  for (const LongFir& fir : filters) {
    Convolution::Filter filter{.design = fir.design, .output = program_.new_line(window, std::nullopt)};
    for (const Signal argument : fir.arguments) {
      if (program_.rate_of(argument) == Rate::audio) misuse("designs a filter from an audio-rate value");
      if (program_.rate_of(argument) == Rate::control) convolution.fixed = false;
      filter.arguments.push_back(program_.id(argument));
    }
    if (fir.data) filter.data = program_.table(fir.data);
    results.push_back(program_.tap(filter.output, 0));
    convolution.filters.push_back(std::move(filter));
  }
  program_.convolutions.push_back(std::move(convolution));
  return results;
}

Signal NodeBuilder::call_each_frame(const std::shared_ptr<const Routine>& routine,
                                    const std::vector<Signal>& arguments) {
  if (phase_ == 0) frame_calls_[routine] = add_call(program_, routine, {arguments}).front();
  return frame_calls_.at(routine);
}

void NodeBuilder::output_call(const std::shared_ptr<const Routine>& routine, const std::vector<Signal>& arguments) {
  output_routine_ = routine;
  output_arguments_.push_back(arguments);
}

Signal NodeBuilder::insert(Signal x, const std::shared_ptr<const Insert>& effect) {
  if (factor_ > 1) misuse("has an insert, so it must declare its latency");
  program_.inserts.push_back(effect);
  return program_.rebuilt({.op = Op::insert, .index = static_cast<std::uint32_t>(program_.inserts.size() - 1)},
                          {&x, 1});
}

void NodeBuilder::warn(std::string_view parameter, std::string message) {
  if (reports_ != Reports::warnings || phase_ > 0) return;
  report_.warning(node_.location_of(parameter), concat(node_.name(), ".", parameter, ": ", message), node_.name());
}

void NodeBuilder::fail(std::string_view parameter, std::string message, int offset) {
  if (reports_ != Reports::errors) return;
  Location location = node_.location_of(parameter);
  location.column += offset;
  report_.error(location, concat(node_.name(), ".", parameter, ": ", message), node_.name());
}

void try_out(GraphNode& node, Report& report) {
  const auto lacks_file = [&node](const Parameter& parameter) {
    const Settings::Entry& entry = node.settings.entry(parameter.name);
    return names_a_file(parameter) && !entry.recording && !entry.contents;
  };
  if (node.bypass || std::ranges::any_of(node.type->parameters, lacks_file)) return;
  Program scratch;
  NodeBuilder builder(scratch, node, 1, scratch.source(Op::sample_rate), report, NodeBuilder::Reports::errors);
  for (const std::string& port : node.ports.inputs) builder.connect(port, {scratch.source(Op::input)});
  builder.build();
  node.has_latency = Program::constant_of(builder.latency()) != 0.0;
  if (node.has_latency && node.oversample.value_or(1) > 1) {
    report.error(node.location_of("oversample"),
                 concat(quote(node.name()), " has latency, so it cannot be oversampled; remove 'oversample'"),
                 node.name());
  }
}

}  // namespace patchfuse
