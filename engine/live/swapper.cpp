#include "engine/live/swapper.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace patchfuse {
namespace {

constexpr double fade_seconds = 0.03;
constexpr std::size_t longest_lag = 512;
constexpr std::size_t history_frames = 2048;
/// A slide takes this many times its lag, which bends the pitch by under a tenth.
constexpr std::size_t slide_ratio = 16;

/// From 0 to 1, with no corner at either end.
float ease(std::size_t done, std::size_t length) {
  const float share = done < length ? static_cast<float>(done) / static_cast<float>(length) : 1;
  return share * share * (3 - 2 * share);
}

/// How long two sounds are compared. A change of latency sets a tone against itself only if the tone's period is under
/// four times that change, so this covers a period of any such tone that a slide can mend.
std::size_t compared_frames(const ImageRunner& old, const ImageRunner& fresh) {
  return std::clamp<std::size_t>(4 * static_cast<std::size_t>(std::abs(fresh.latency() - old.latency())), 256, 1024);
}

}  // namespace

/// A runner and its recent output, in four tracks: wet left and right, then dry left and right.
class Swapper::Voice {
 public:
  Voice(std::shared_ptr<ImageRunner> played, float gain, Start how)
      : runner(std::move(played)), trim(gain), starts(how), late_(static_cast<std::size_t>(runner->latency()) + 1) {}

  /// Gives the frames until it is right.
  std::size_t take_over(const Voice& old, std::size_t now) noexcept {
    const auto place = [now](std::size_t age, std::size_t size) { return (now + size - age) % size; };
    const std::size_t shared = std::min(late_.size(), old.late_.size());
    for (std::size_t age = 1; age <= shared; ++age)
      late_[place(age, late_.size())] = old.late_[place(age, old.late_.size())];
    return std::max(static_cast<std::size_t>(runner->take_over(*old.runner)), late_.size() - shared);
  }

  void run(const LiveBlock& input, std::size_t start, std::size_t frames) noexcept {
    Block wet;
    const std::array<const float*, 2> inputs{input.sound[0].data(), input.sound[1].data()};
    const std::array<float*, 2> outputs{wet[0].data(), wet[1].data()};
    const std::array<const float*, 2> keys{input.sidechain[0].data(), input.sidechain[1].data()};
    runner->process({inputs.data(), outputs.data(), static_cast<int>(frames), keys.data(), 2});
    for (std::size_t i = 0; i < frames; ++i) {
      late_[(start + i) % late_.size()] = frame_of(input.sound, i);
      const Frame& dry = late_[(start + i + 1) % late_.size()];
      history_[(start + i) % history_frames] = {wet[0][i], wet[1][i], dry[0], dry[1]};
    }
  }

  void reset() noexcept {
    runner->reset();
    std::ranges::fill(late_, Frame{});
  }

  [[nodiscard]] float at(std::size_t track, std::size_t frame) const noexcept {
    return history_[frame % history_frames][track];
  }

  [[nodiscard]] float before(std::size_t track, std::size_t frame, float lag) const noexcept {
    const std::size_t whole = static_cast<std::size_t>(lag);
    const float part = lag - static_cast<float>(whole);
    return (1 - part) * at(track, frame - whole) + part * at(track, frame - whole - 1);
  }

  std::shared_ptr<ImageRunner> runner;
  float trim;
  Start starts;
  std::atomic<bool> is_heard = false;

 private:
  std::vector<Frame> late_;
  std::array<std::array<float, 4>, history_frames> history_{};
};

Swapper::Swapper(double sample_rate)
    : fade_frames_(static_cast<std::size_t>(sample_rate * fade_seconds)), now_(history_frames) {}
Swapper::~Swapper() = default;

void Swapper::offer(std::shared_ptr<ImageRunner> runner, float trim, Start start) {
  if (runner->input_channels() != 2) throw std::invalid_argument("live audio must be compiled for two channels");
  // An offer may be passed over for a later one, which is then of the new patch too.
  const bool replaces_a_fresh_one = std::ranges::any_of(voices_.loans(), [](const Voices::Loan& loan) {
    return !loan.returned && loan.item->starts == Start::at_rest && !loan.item->is_heard;
  });
  voices_.offer(std::make_unique<Voice>(std::move(runner), trim, replaces_a_fresh_one ? Start::at_rest : start));
}

void Swapper::set(std::string_view knob, float value) {
  for (const Voices::Loan& loan : voices_.loans()) {
    const std::vector<Image::Control>& controls = loan.item->runner->image().controls;
    const auto found = std::ranges::find(controls, knob, &Image::Control::name);
    if (found != controls.end()) loan.item->runner->set(found - controls.begin(), value);
  }
}

std::map<std::string, float> Swapper::take_readings() {
  std::map<std::string, float> readings;
  if (voices_.loans().empty()) return readings;
  ImageRunner& runner = *voices_.loans().back().item->runner;
  const std::vector<Image::Probe>& probes = runner.image().probes;
  for (std::size_t probe = 0; probe < probes.size(); ++probe) {
    if (const float value = runner.take_reading(probe); value > -HUGE_VALF) readings[probes[probe].name] = value;
  }
  return readings;
}

std::size_t Swapper::collect() {
  voices_.collect();
  return voices_.loans().size();
}

// A change of latency can put a steady tone out of phase with itself, and a plain crossfade would then pass through
// silence. This is the least delay of the old sound that stops the two from opposing each other.
std::size_t Swapper::lag_into_phase() const noexcept {
  if (current_ == nullptr) return 0;
  const std::size_t compared = compared_frames(*current_->item->runner, *incoming_->item->runner);
  for (std::size_t lag = 0; lag <= longest_lag; lag += 1 + lag / 8) {
    double agreement = 0;
    for (std::size_t frame = now_ - compared; frame < now_; ++frame) {
      agreement += current_->item->at(0, frame - lag) * incoming_->item->at(0, frame);
    }
    if (agreement >= 0) return lag;
  }
  return 0;
}

float Swapper::blend(std::size_t track, std::size_t frame) const noexcept {
  if (!fade_) return current_ == nullptr ? 0 : current_->item->at(track, frame);
  const std::size_t age = frame - fade_->start;
  const std::size_t slide = fade_->lag * slide_ratio;
  const float old =
      current_ == nullptr ? 0 : current_->item->before(track, frame, static_cast<float>(fade_->lag) * ease(age, slide));
  const float share = incoming_share(frame);
  return (1 - share) * old + share * incoming_->item->at(track, frame);
}

float Swapper::incoming_share(std::size_t frame) const noexcept {
  const std::size_t start = fade_->start + fade_->lag * slide_ratio;
  return frame < start ? 0 : ease(frame - start, fade_frames_);
}

// Each sound is 1/trim too loud, and those levels blend as the sounds do. Blending the trims would swell in the middle.
float Swapper::trim_at(std::size_t frame) const noexcept {
  if (current_ == nullptr) return incoming_ == nullptr ? 1 : incoming_->item->trim;
  if (!fade_) return current_->item->trim;
  return 1 / std::lerp(1 / current_->item->trim, 1 / incoming_->item->trim, incoming_share(frame));
}

/// One that is still filling has not been heard, so a newer one can take its place.
void Swapper::accept_offer() noexcept {
  Voices::give_back(std::exchange(incoming_, voices_.take()));
  Voice& voice = *incoming_->item;
  has_taken_over_ = current_ != nullptr && !rested_ && voice.starts == Start::where_the_last_is;
  accepted_at_ = now_;
  unfilled_ = has_taken_over_ ? voice.take_over(*current_->item, now_) : voice.runner->latency();
}

void Swapper::start_fade() noexcept {
  if (has_taken_over_) {
    incoming_->item->runner->mend_from(*current_->item->runner, static_cast<int>(now_ - accepted_at_),
                                       static_cast<int>(unfilled_));
  }
  incoming_->item->is_heard = true;
  fade_ = Fade{now_, lag_into_phase()};
}

void Swapper::finish_swap() noexcept {
  incoming_->item->is_heard = true;
  Voices::give_back(std::exchange(current_, std::exchange(incoming_, nullptr)));
  fade_.reset();
}

Swapper::Output Swapper::process(const LiveBlock& input, std::size_t frames) noexcept {
  if (!fade_ && voices_.has_offer()) accept_offer();
  rested_ = false;
  if (incoming_ != nullptr && !fade_) {
    const std::size_t compared =
        current_ == nullptr ? 0 : compared_frames(*current_->item->runner, *incoming_->item->runner);
    if (now_ >= accepted_at_ + unfilled_ + compared) start_fade();
  }
  for (Voices::Loan* loan : {current_, incoming_}) {
    if (loan != nullptr) loan->item->run(input, now_, frames);
  }
  Output output;
  for (std::size_t i = 0; i < frames; ++i) {
    set_frame(output.wet, i, {blend(0, now_ + i), blend(1, now_ + i)});
    set_frame(output.dry, i, {blend(2, now_ + i), blend(3, now_ + i)});
    output.trim[i] = trim_at(now_ + i);
  }
  now_ += frames;
  if (fade_ && now_ >= fade_->start + fade_->lag * slide_ratio + fade_frames_) finish_swap();
  return output;
}

void Swapper::rest() noexcept {
  if (voices_.has_offer()) Voices::give_back(std::exchange(incoming_, voices_.take()));
  if (incoming_ != nullptr) finish_swap();
  if (!std::exchange(rested_, true) && current_ != nullptr) current_->item->reset();
}

}  // namespace patchfuse
