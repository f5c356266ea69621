#include "host/device/player.hpp"

#include <algorithm>
#include <utility>

#include "host/library.hpp"

namespace patchfuse {
namespace {

constexpr double ramp_seconds = 0.02;
/// The dry signal is never raised by more than 40 dB.
constexpr double most_match = 100;

void raise_peaks(std::array<std::atomic<float>, 2>& peaks, const Block& block, std::size_t frames) noexcept {
  for (std::size_t side = 0; side < 2; ++side) {
    float peak = 0;
    for (std::size_t i = 0; i < frames; ++i) peak = std::max(peak, std::abs(block[side][i]));
    if (peak > peaks[side]) peaks[side] = peak;
  }
}

}  // namespace

float Player::Ramp::towards(float target, float step) noexcept {
  value = std::clamp(target, value - step, value + step);
  return value;
}

Player::Player(double sample_rate)
    : patch(sample_rate),
      tap(static_cast<std::size_t>(2 * sample_rate)),
      step_(static_cast<float>(1 / (ramp_seconds * sample_rate))),
      wet_loudness_(sample_rate),
      dry_loudness_(sample_rate) {}

void Player::offer(const Processor& processor, float trim, Swapper::Start start) {
  patch.offer(image_runner_of(processor), trim, start);
}

bool Player::source_ended() const { return !sources_.loans().empty() && sources_.loans().back().item->ended(); }

bool Player::source_cut_short() const { return !sources_.loans().empty() && sources_.loans().back().item->cut_short(); }

double Player::source_position() const {
  return sources_.loans().empty() ? 0 : sources_.loans().back().item->position();
}

Meters Player::read_meters() {
  return {{input_peaks_[0].exchange(0), input_peaks_[1].exchange(0)},
          {output_peaks_[0].exchange(0), output_peaks_[1].exchange(0)},
          limited_.exchange(false)};
}

void Player::collect() {
  sources_.collect();
  sidechains_.collect();
  tapes_.collect();
  patch.collect();
}

void Player::read_input(const float* input, std::size_t input_channels, Block& block, std::size_t frames) noexcept {
  const InputChannels heard = source_->item->inputs();
  if (heard.first >= input_channels) return;
  const std::size_t count = std::min(heard.count, input_channels - heard.first);
  // The distance to go shrinks by a share at each frame, so the gain arrives whatever its size.
  const float target = input_gain_;
  float distance = gliding_input_gain_ - target;
  for (std::size_t i = 0; i < frames; ++i) {
    const Frame frame = to_stereo({input + i * input_channels + heard.first, count});
    distance *= 1 - step_;
    block[0][i] = (target + distance) * frame[0];
    block[1][i] = (target + distance) * frame[1];
  }
  gliding_input_gain_ = std::abs(distance) < 1e-4F * target + 1e-9F ? target : target + distance;
}

bool Player::are_both_cued() const noexcept {
  const auto is_ready = [](const Handoff<Source>::Loan* loan) {
    return loan == nullptr || loan->item == nullptr || loan->item->is_ready();
  };
  return !sources_.has_offer() && !sidechains_.has_offer() && is_ready(source_) && is_ready(sidechain_);
}

void Player::read_source(Block& block, std::size_t frames) noexcept {
  if (source_ != nullptr) source_->item->fill(block, frames);
  const float target = source_ == nullptr || sources_.has_offer() ? 0 : 1;
  for (std::size_t i = 0; i < frames; ++i) {
    const float gain = source_gain_.towards(target, step_);
    block[0][i] *= gain;
    block[1][i] *= gain;
  }
  raise_peaks(input_peaks_, block, frames);
}

Block Player::read_sidechain(const float* input, std::size_t input_channels, std::size_t frames) noexcept {
  Block block{};
  if (sidechain_ == nullptr || sidechain_->item == nullptr) return block;
  const InputChannels heard = sidechain_->item->inputs();
  for (std::size_t i = 0; i < frames && input != nullptr && heard.first < input_channels; ++i) {
    const Frame frame =
        to_stereo({input + i * input_channels + heard.first, std::min(heard.count, input_channels - heard.first)});
    block[0][i] = frame[0];
    block[1][i] = frame[1];
  }
  sidechain_->item->fill(block, frames);
  const float target = sidechains_.has_offer() ? 0 : 1;
  for (std::size_t i = 0; i < frames; ++i) {
    const float gain = sidechain_gain_.towards(target, step_);
    block[0][i] *= gain;
    block[1][i] *= gain;
  }
  return block;
}

void Player::publish(const LiveBlock& input, const Swapper::Output& sound, std::size_t frames) noexcept {
  Tape* tape = tape_ == nullptr ? nullptr : tape_->item->get();
  for (std::size_t i = 0; i < frames; ++i) {
    const Moment moment{frame_of(input.sound, i), frame_of(input.sidechain, i), frame_of(sound.wet, i),
                        frame_of(sound.dry, i)};
    tap.push(moment);
    if (tape != nullptr && !tape->moments.push(moment)) ++tape->lost;
  }
  raise_peaks(output_peaks_, sound.wet, frames);
}

void Player::monitor(const Swapper::Output& sound, float* output, std::size_t frames) noexcept {
  const float volume = playing_ ? volume_.load() : 0;
  const float wanted_share = dry_ ? 1 : 0;
  const float wanted_delta = delta_ ? 1 : 0;
  const float match = static_cast<float>(std::clamp(dry_loudness_.gain_to_match(wet_loudness_), 1e-6, most_match));
  for (std::size_t i = 0; i < frames; ++i) {
    const Frame wet = frame_of(sound.wet, i);
    const Frame dry = frame_of(sound.dry, i);
    const float trim = sound.trim[i];
    wet_loudness_.add({trim * wet[0], trim * wet[1]});
    dry_loudness_.add(dry);
    match_ += step_ * (match - match_);
    const float share = dry_share_.towards(wanted_share, step_);
    const float gain = output_gain_.towards(volume, step_);
    const float delta = delta_share_.towards(wanted_delta, step_);
    // What a quiet patch changes is about as loud as the dry sound, so a trim that raises it does not apply.
    const auto heard = [&](std::size_t side) {
      const float patched = (1 - delta) * trim * wet[side] + delta * std::min(trim, 1.0F) * (wet[side] - dry[side]);
      return gain * ((1 - share) * patched + share * match_ * dry[side]);
    };
    const float left = heard(0);
    const float right = heard(1);
    // A limiter that acts at once, and lets go over a fifth of a second.
    const float peak = std::max(std::abs(left), std::abs(right));
    headroom_ = std::min(1.0F, headroom_ * (1 + step_ / 10) + 1e-9F);
    if (peak * headroom_ > safety_ceiling) {
      headroom_ = safety_ceiling / peak;
      limited_.store(true, std::memory_order_relaxed);
    }
    output[2 * i] = std::clamp(left * headroom_, -safety_ceiling, safety_ceiling);
    output[2 * i + 1] = std::clamp(right * headroom_, -safety_ceiling, safety_ceiling);
  }
}

void Player::process(const float* input, std::size_t input_channels, float* output, std::size_t frames) noexcept {
  for (std::size_t done = 0; done < frames; done += block_frames) {
    const std::size_t count = std::min(block_frames, frames - done);
    const bool silent = !playing_ && output_gain_.value == 0;
    if (silent) source_gain_ = sidechain_gain_ = {};
    if (source_gain_.value == 0 && sources_.has_offer())
      Handoff<Source>::give_back(std::exchange(source_, sources_.take()));
    if (sidechain_gain_.value == 0 && sidechains_.has_offer())
      Handoff<Source>::give_back(std::exchange(sidechain_, sidechains_.take()));
    if (tapes_.has_offer()) Tapes::give_back(std::exchange(tape_, tapes_.take()));
    if (silent) {
      gliding_input_gain_ = input_gain_;
      patch.rest();
      std::fill_n(output + 2 * done, 2 * count, 0.0F);
      continue;
    }
    // Neither starts before the other can, so that they line up however long a seek takes.
    const bool cued = are_both_cued();
    LiveBlock block;
    const float* heard = input == nullptr ? nullptr : input + done * input_channels;
    if (cued || source_gain_.value > 0) {
      if (heard != nullptr && source_ != nullptr) read_input(heard, input_channels, block.sound, count);
      read_source(block.sound, count);
    }
    if (cued || sidechain_gain_.value > 0) block.sidechain = read_sidechain(heard, input_channels, count);
    const Swapper::Output sound = patch.process(block, count);
    publish(block, sound, count);
    monitor(sound, output + 2 * done, count);
  }
}

}  // namespace patchfuse
