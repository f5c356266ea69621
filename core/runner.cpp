#include "core/runner.hpp"

#include <algorithm>
#include <cmath>

#include "core/ir/analysis.hpp"
#include "core/limits.hpp"
#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// How far back each line is read.
std::map<LineId, double> line_lengths(const Program& program, const Live& live, double sample_rate) {
  std::map<LineId, double> frames;
  for (const ValueId id : live.values) {
    if (program[id].op != Op::tap) continue;
    double& longest = frames[program[id].line()];
    longest = std::max(longest, value_at(program, program[id].args[0], sample_rate));
  }
  return frames;
}

/// No path is longer than all lines and responses in a row.
std::int64_t memory_frames(const Program& program, double sample_rate) {
  const Live live = find_live(program, program.roots);
  double frames = 0;
  for (const auto& [line, length] : line_lengths(program, live, sample_rate)) frames += length;
  for (const ValueId id : live.inserts)
    frames += value_at(program, program.inserts[program[id].index].memory_frames, sample_rate);
  return std::llround(frames);
}

/// An upper bound for both engines: rings round up to a power of two, and the JIT's are mirrored.
double state_bytes(const Program& program, double sample_rate) {
  const Live live = find_live(program, program.roots);
  double floats = 0;
  for (const auto& [line, length] : line_lengths(program, live, sample_rate))
    floats += 2 * std::exp2(std::ceil(std::log2(length + 256)));
  double bytes = floats * sizeof(float);
  for (const ValueId id : live.inserts)
    bytes += value_at(program, program.inserts[program[id].index].state_bytes, sample_rate);
  return bytes;
}

}  // namespace

void check_format(const StreamFormat& format, bool stereo_patch) {
  if (std::isnan(format.sample_rate) || format.sample_rate < limits::lowest_rate ||
      format.sample_rate > limits::highest_rate) {
    throw Error(concat("a sample rate of ", format.sample_rate, " Hz is outside the limit of 4 kHz to 768 kHz"));
  }
  if (format.channels < 1 || format.channels > limits::channels) {
    throw Error(concat(format.channels, " channels are outside the limit of 1 to ", limits::channels));
  }
  if (stereo_patch && format.channels > 2) {
    throw Error(concat("a stereo patch takes 1 or 2 channels, not ", format.channels,
                       "; mix the audio down, or use a mono patch, which runs on each channel"));
  }
}

void check_state_size(const Program& program, const StreamFormat& format, Report& report) {
  const double bytes =
      state_bytes(program, format.sample_rate) * (program.roots.outputs.size() > 1 ? 1 : format.channels);
  if (bytes <= limits::state_bytes) return;
  report.error({}, concat("the patch needs ", std::ceil(bytes / (1 << 20)), " MiB of state, and the limit is ",
                          limits::state_bytes >> 20U,
                          " MiB; use shorter delays and impulse responses, fewer channels or a lower rate"));
  report.throw_if_failed();
}

Runner::Runner(const Program& program, const StreamFormat& format)
    : knobs(program.knobs),
      latency(static_cast<int>(value_at(program, program.latency, format.sample_rate))),
      memory(memory_frames(program, format.sample_rate)),
      input_channels(format.channels),
      width(static_cast<int>(program.roots.outputs.size())),
      has_sidechain(hears_sidechain(program)) {
  for (std::size_t i = 0; i < knobs.size(); ++i) knob_indices.emplace(knobs[i].name, i);
}

const Runner& runner_of(const Processor& processor) { return *processor.runner_; }

Processor::Processor(std::unique_ptr<Runner> runner) : runner_(std::move(runner)) {}
Processor::Processor(Processor&& other) noexcept = default;
Processor& Processor::operator=(Processor&& other) noexcept = default;
Processor::~Processor() = default;

bool Processor::set(std::string_view knob, float value) noexcept {
  const auto found = runner_->knob_indices.find(knob);
  if (found == runner_->knob_indices.end()) return false;
  runner_->set(found->second, value);
  return true;
}

void Processor::process(const float* const* inputs, float* const* outputs, int frames) noexcept {
  process(inputs, nullptr, 0, outputs, frames);
}

void Processor::process(const float* const* inputs, const float* const* sidechain, float* const* outputs,
                        int frames) noexcept {
  process(inputs, sidechain, input_channels(), outputs, frames);
}

void Processor::process(const float* const* inputs, const float* const* sidechain, int sidechain_channels,
                        float* const* outputs, int frames) noexcept {
  runner_->process({inputs, outputs, frames, sidechain, sidechain_channels});
}

void Processor::reset() noexcept { runner_->reset(); }
int Processor::latency() const noexcept { return runner_->latency; }
std::int64_t Processor::memory() const noexcept { return runner_->memory; }
int Processor::input_channels() const noexcept { return runner_->input_channels; }
int Processor::output_channels() const noexcept { return runner_->output_channels(); }
bool Processor::has_sidechain() const noexcept { return runner_->has_sidechain; }
std::uint64_t Processor::unconverged_steps() const noexcept { return runner_->unconverged_steps(); }
const std::vector<KnobInfo>& Processor::knobs() const noexcept { return runner_->knobs; }
const Diagnostics& Processor::warnings() const noexcept { return runner_->warnings; }

}  // namespace patchfuse
