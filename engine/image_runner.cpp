#include "engine/image_runner.hpp"

#include <ranges>
#include <utility>

namespace patchfuse {
namespace {

constexpr float no_reading = -std::numeric_limits<float>::infinity();

}  // namespace

ImageRunner::ImageRunner(std::shared_ptr<const Image> image, double sample_rate, int channels,
                         std::span<const double> values)
    : image_(std::move(image)),
      input_channels_(channels),
      workings_{.image = *image_,
                .sample_rate = sample_rate,
                .knobs = std::vector<runtime::Knob>(image_->controls.size()),
                .exacts = std::vector<double>(image_->exacts),
                .singles = runtime::AlignedFloats(image_->singles),
                .inserts = std::vector<std::unique_ptr<RunningInsert>>(image_->inserts.size())},
      update_(image_->update, workings_),
      start_(image_->start, workings_),
      readings_(image_->probes.size()),
      steady_(image_->steady.pieces.empty() ? &image_->general : &image_->steady) {
  for (std::size_t i = 0; i < workings_.knobs.size(); ++i) {
    const Image::Control& control = image_->controls[i];
    workings_.knobs[i].target =
        i < values.size() ? std::clamp(values[i], control.minimum, control.maximum) : control.initial;
    workings_.knobs[i].prefers_ratios = control.glides_by_ratio;
  }
  const std::size_t ports = image_->channels;
  for (int channel = 0; channel < channels; channel += image_->channels) {
    workings_.voices.push_back({.states = std::vector<double>(image_->states),
                                .scratch = runtime::AlignedFloats(image_->scratch),
                                .inputs = std::vector<const float*>(2 * ports),
                                .outputs = std::vector<float*>(ports)});
  }
  sent_.resize(workings_.voices.size());
  read_probes();
  for (std::atomic<float>& reading : readings_) reading = no_reading;
  transport_.prepare(*this, workings_.knobs, sample_rate, image_->lanes * quad_parts);
}

int ImageRunner::set_up() {
  ColdFunction(image_->prepare, workings_).run();
  for (Voice& voice : workings_.voices)
    voice.lines = runtime::AlignedFloats(static_cast<std::size_t>(workings_.exacts[image_->line_floats]));
  latency_ = static_cast<int>(workings_.exacts[image_->latency]);
  return static_cast<int>(workings_.exacts[image_->longest_run]);
}

void ImageRunner::set(std::size_t control, float value) noexcept {
  const Image::Control& described = image_->controls[control];
  transport_.set(workings_.knobs[control], value, described.minimum, described.maximum);
}

float ImageRunner::take_reading(std::size_t probe) noexcept { return readings_[probe].exchange(no_reading); }

void ImageRunner::add_steady(MachineCode code) noexcept {
  late_steady_ = std::move(code);
  if (!late_steady_.pieces.empty()) steady_.store(&late_steady_, std::memory_order_release);
}

// AMD's Zen guesses a new floating-point mode from the address of the instruction that sets it, and loses 35 ns a block
// if the two here share a guess. Alignment keeps that from depending on the code that is linked before them.
[[gnu::aligned(1024)]] void ImageRunner::process(const AudioBlock& block) noexcept {
  if (block.frames <= 0) return;
  aim_at(block);
  transport_.run(*this, workings_.knobs, block.frames);
  read_probes();
}

void ImageRunner::reset() noexcept {
  for (Voice& voice : workings_.voices) {
    std::ranges::fill(voice.states, 0);
    voice.lines.clear();
  }
  for (const std::unique_ptr<RunningInsert>& insert : workings_.inserts) {
    if (insert) insert->reset();
  }
  transport_.reset();
}

std::uint64_t ImageRunner::unconverged_steps() const noexcept {
  double count = 0;
  for (const Voice& voice : workings_.voices) {
    for (const std::uint32_t place : image_->miss_counters) count += voice.states[place];
  }
  return static_cast<std::uint64_t>(count);
}

/// Where a voice has more channels than are left, it takes the last again.
void ImageRunner::aim_at(const AudioBlock& block) noexcept {
  block_ = &block;
  const int output_channels = std::max(input_channels_, image_->channels);
  int channel = 0;
  for (Voice& voice : workings_.voices) {
    for (std::size_t port = 0; port < voice.outputs.size(); ++port, ++channel) {
      voice.inputs[port] = block.inputs[std::min(channel, input_channels_ - 1)];
      voice.outputs[port] = block.outputs[std::min(channel, output_channels - 1)];
    }
  }
}

/// The side-chain starts with each run, so one short silence can stand in for it.
void ImageRunner::aim_sidechain(std::size_t start) noexcept {
  static constexpr std::array<float, longest_run_frames> silence{};
  const int output_channels = std::max(input_channels_, image_->channels);
  int channel = 0;
  for (Voice& voice : workings_.voices) {
    for (std::size_t port = voice.outputs.size(); port < voice.inputs.size(); ++port, ++channel) {
      const float* sound = block_->sidechain_of(std::min(channel, output_channels - 1));
      voice.inputs[port] = sound == nullptr ? silence.data() : sound + start;
    }
  }
}

void ImageRunner::run(const MachineCode& code, std::size_t start, std::size_t count) noexcept {
  if (image_->hears_sidechain) aim_sidechain(start);
  for (const MachineCode::Piece& piece : code.pieces) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an image has only numbers.
    const KernelFunction function = reinterpret_cast<KernelFunction>(code.base + piece.entry);
    // Backwards, because a host may feed every channel from the buffer that the first writes to.
    for (Voice& voice : std::views::reverse(workings_.voices)) {
      function(voice.inputs.data(), voice.outputs.data(), start, count, transport_.frame(), voice.states.data(),
               voice.lines.data(), workings_.singles.data(), workings_.exacts.data(), voice.scratch.data());
    }
    if (!piece.insert) continue;
    const std::uint32_t place = image_->inserts[*piece.insert].place;
    std::ranges::transform(workings_.voices, sent_.begin(), [place](Voice& voice) { return &voice.scratch[place]; });
    workings_.inserts[*piece.insert]->process(sent_, count, insert_stride);
  }
  for (Voice& voice : workings_.voices) std::ranges::for_each(voice.states, runtime::tidy);
}

void ImageRunner::read_probes() noexcept {
  for (std::size_t probe = 0; probe < readings_.size(); ++probe) {
    float largest = no_reading;
    for (Voice& voice : workings_.voices) {
      for (float& lane : std::span(&voice.scratch[image_->probes[probe].place], image_->lanes))
        largest = std::max(largest, std::exchange(lane, no_reading));
    }

    float held = readings_[probe].load(std::memory_order_relaxed);
    while (held < largest && !readings_[probe].compare_exchange_weak(held, largest, std::memory_order_relaxed)) {
    }
  }
}

}  // namespace patchfuse
