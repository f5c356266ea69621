#include "core/lower/node_builder.hpp"

#include <cmath>
#include <numeric>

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
                         Reports reports, Rolling rolling)
    : program_(program),
      node_(node),
      walk_(program, factor, rolling),
      frame_rate_(frame_rate),
      report_(report),
      reports_(reports) {}

std::vector<Signal> NodeBuilder::build_phase() {
  results_.assign(node_.ports.outputs.size(), 0);
  probe_names_.clear();
  if (!node_.bypass) node_.type->build(*this);
  for (std::size_t port = 0; node_.bypass && port < results_.size(); ++port) {
    if (!node_.ports.bypass[port].empty()) results_[port] = input(node_.ports.bypass[port]);
  }
  ++builds_;
  return results_;
}

void NodeBuilder::build() {
  outputs_ = walk_.each([this] { return build_phase(); });
  for (std::size_t probe = 0; probe < probe_names_.size(); ++probe) {
    const Phases& phases = outputs_[node_.ports.outputs.size() + probe];
    probes_[probe_names_[probe]] = std::reduce(phases.begin() + 1, phases.end(), phases.front(), max);
  }
  outputs_.resize(node_.ports.outputs.size());
  if (output_routine_) outputs_.front() = add_call(program_, output_routine_, output_arguments_);
  if (node_.ports.inputs.empty() && !walk_.states().empty()) note_oscillations();
}

void NodeBuilder::build_antialiased() {
  for (auto& [port, phases] : connected_) {
    if (!contains(node_.ports.inputs, port)) phases = beside_antialiased_input(program_, phases);
  }
  const auto input = connected_.find(node_.ports.inputs.front());
  const Stream output =
      antialiased(program_, walk_, input == connected_.end() ? Phases(walk_.phases()) : input->second, [this] {
        TransferCurve curve = node_.type->curve(*this);
        ++builds_;
        return curve;
      });
  if (!walk_.states().empty()) misuse("is a curve, so it may have no state");
  outputs_ = {output.phases};
  outputs_.resize(node_.ports.outputs.size(), Phases(walk_.phases()));
  latency_ = output.latency;
}

void NodeBuilder::note_oscillations() {
  for (const Signal state : walk_.states()) program_.oscillations.insert(program_.id(state));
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

Signal NodeBuilder::arriving_at(std::string_view port) {
  if (in_cycle_) misuse("closes a cycle, so it may read only delayed_input");
  const auto found = connected_.find(port);
  return found == connected_.end() ? 0 : walk_.present(found->second);
}

Signal NodeBuilder::input(std::string_view port) {
  return arriving_at(node_.ports.inputs[port_index(node_.ports.inputs, port)]);
}

std::vector<Signal> NodeBuilder::linked_inputs(std::string_view port) {
  if (node_.joins_voices) throw NeedsTwins();
  if (node_.linked_twins.empty()) return {input(port)};
  const std::string& name = node_.ports.inputs[port_index(node_.ports.inputs, port)];
  std::vector<Signal> inputs(node_.linked_twins.size());
  for (std::size_t twin = 0; twin < inputs.size(); ++twin) inputs[twin] = arriving_at(linked_port(name, twin));
  return inputs;
}

Signal NodeBuilder::across_channels(std::string_view port, const std::function<Signal(Signal)>& measure,
                                    Joining joining) {
  if (node_.linked_twins.empty()) return measure(input(port));
  const bool sums = joining == Joining::sum_for_loudness;
  std::vector<double> weights = node_.linked_twins;
  for (double& weight : weights) weight = sums ? weight : joining == Joining::largest || weight > 0 ? 1 : 0;
  if (node_.joins_voices) {
    if (walk_.stops_the_try()) return 0;
    const Insert link{.kind = sums ? Insert::Kind::sum : Insert::Kind::largest,
                      .weights = {weights.begin(), weights.end()}};
    const ValueId none = program_.id(0);
    return program_.insert(measure(input(port)), {std::make_shared<const Insert>(link), {}, none, none}).front();
  }
  const std::vector<Signal> inputs = linked_inputs(port);
  std::optional<Signal> joined;
  for (std::size_t twin = 0; twin < inputs.size(); ++twin) {
    if (weights[twin] == 0) continue;
    const Signal level = weights[twin] * measure(inputs[twin]);
    joined = !joined ? level : sums ? *joined + level : max(*joined, level);
  }
  return joined.value_or(0);
}

// Twins whose wires differ, as when each has an envelope of its own on a knob, find nothing of each other's.
Signal NodeBuilder::shared_by_channels(const std::function<Signal()>& work) {
  if (!node_.shared_work) return work();
  if (walk_.stops_the_try()) return 0;
  std::vector<ValueId> given{program_.id(static_cast<double>(walk_.phases()))};
  for (const auto& [port, phases] : connected_) {
    if (contains(node_.ports.inputs, port)) continue;
    for (const Signal phase : phases) given.push_back(program_.id(phase));
  }
  std::vector<Signal>& results = (*node_.shared_work)[given];
  if (shared_results_used_ == results.size()) results.push_back(work());
  return results[shared_results_used_++];
}

void NodeBuilder::output(Signal value, std::string_view port) {
  results_[port_index(node_.ports.outputs, port)] = value;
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
  return clamp(value + walk_.present(modulation->second), parameter.minimum, parameter.maximum);
}

Signal NodeBuilder::frames_in(double milliseconds) {
  return milliseconds == 0 ? 0 : floor(frame_rate_ * milliseconds / 1000 + 0.5);
}

Signal NodeBuilder::whole_frames(Signal frames) {
  if (program_.rate_of(frames) > Rate::setup) misuse("has a length that depends on a knob or on audio");
  return floor(max(frames, 0));
}

Signal NodeBuilder::delayed(Signal x, Signal frames) {
  return walk_.stops_the_try() ? x : program_.delayed(x, whole_frames(frames));
}

Signal NodeBuilder::delayed_input(Signal frames) {
  if (!in_cycle_) return delayed(input({}), frames);
  if (walk_.stops_the_try()) return 0;
  const Signal tap = program_.feedback(max(whole_frames(frames), 1));
  feedback_.emplace_back(program_[program_.id(tap)].line(), walk_.phase());
  return tap;
}

std::vector<Signal> NodeBuilder::convolve(Signal x, Signal hop, Signal taps, const std::vector<LongFir>& filters) {
  if (walk_.phases() > 1) misuse("convolves, so it must declare its latency");
  if (filters.empty()) return {};
  const double bytes_a_frame = sizeof(float) * static_cast<double>(3 + 4 * filters.size());
  InsertUse use{.controls = {program_.id(whole_frames(hop)), program_.id(whole_frames(taps))},
                .memory_frames = program_.id(whole_frames(taps)),
                .state_bytes = program_.id((taps + hop) * bytes_a_frame)};
  Insert effect{.kind = Insert::Kind::filters, .shape = {1}};
  for (const LongFir& fir : filters) {
    for (const Signal argument : fir.arguments) {
      if (program_.rate_of(argument) == Rate::audio) misuse("designs a filter from an audio-rate value");
      if (program_.rate_of(argument) == Rate::control) effect.shape = {0};
      use.controls.push_back(program_.id(argument));
    }
    using Samples = std::shared_ptr<const std::vector<float>>;
    effect.filters.push_back({std::string(fir.design->name), fir.design->function,
                              static_cast<std::uint32_t>(fir.arguments.size()),
                              fir.data ? Samples(fir.data, &fir.data->samples) : nullptr});
    use.designs.push_back(fir.design);
  }
  use.insert = std::make_shared<const Insert>(std::move(effect));
  return program_.insert(x, std::move(use));
}

Signal NodeBuilder::call_each_frame(const std::shared_ptr<const Routine>& routine,
                                    const std::vector<Signal>& arguments) {
  if (walk_.stops_the_try()) return 0;
  if (walk_.phase() == 0) frame_calls_[routine] = add_call(program_, routine, {arguments}).front();
  return frame_calls_.at(routine);
}

void NodeBuilder::output_call(const std::shared_ptr<const Routine>& routine, const std::vector<Signal>& arguments) {
  if (walk_.stops_the_try()) return;
  output_routine_ = routine;
  output_arguments_.push_back(arguments);
}

Signal NodeBuilder::insert(Signal x, const std::shared_ptr<const Insert>& effect) {
  if (walk_.phases() > 1) misuse("has an insert, so it must declare its latency");
  const InsertUse use{effect,
                      {program_.id(frame_rate_)},
                      program_.id(effect->memory_seconds * frame_rate_),
                      program_.id(static_cast<double>(effect->state_bytes))};
  return program_.insert(x, use).front();
}

void NodeBuilder::probe(std::string_view name, Signal x) {
  if (!keeps_probes_) return;
  probe_names_.emplace_back(name);
  results_.push_back(x);
}

void NodeBuilder::warn(std::string_view parameter, std::string message) {
  if (reports_ != Reports::warnings || builds_ > 0) return;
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
