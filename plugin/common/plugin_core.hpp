#pragma once

#include <atomic>
#include <limits>
#include <memory>
#include <new>
#include <utility>

#include "engine/payload/plugin_description.hpp"
#include "plugin/common/plugin_bypass.hpp"
#include "plugin/common/plugin_engine.hpp"
#include "plugin/common/plugin_glide.hpp"

namespace patchfuse::plugin {

/// Null where memory runs out, since no exception may reach a host.
template <class Object, class... Arguments>
Object* try_new(const Arguments&... arguments) noexcept {
  try {
    return new Object(arguments...);
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

/// Left and right. A null input is silence, but a null right one is the left. Any input may share any output's buffer.
using Bus = std::array<float*, 2>;

inline Bus bus_of(float* const* buffers, std::int64_t channels) {
  if (buffers == nullptr || channels < 1) return {};
  return {buffers[0], channels > 1 ? buffers[1] : nullptr};
}

struct Buses {
  Bus input{};
  Bus sidechain{};
  Bus output{};
};

/// All of a plug-in that does not depend on its format. Values may be set and read on any thread, at any time.
class Core {
 public:
  static constexpr std::uint32_t endless = std::numeric_limits<std::uint32_t>::max();
  /// The most frames from one `follow` to the next. No glide is shorter.
  static constexpr std::int64_t following_step = 64;

  Core() : values_(described.controls.size()), followed_(described.bypass()), glides_(described.bypass()) {
    set_all(described.initial_values());
  }

  /// The formats' validators ask for rates below the effect's lowest, at which it runs as it does at that one.
  static bool takes_rate(double sample_rate) noexcept { return sample_rate >= 1000 && sample_rate <= 768000; }

  /// It allocates. False if the rate is out of range, or memory has run out.
  bool prepare(double host_rate, std::size_t channels) noexcept {
    constexpr double lowest_rate = 4000;
    if (!takes_rate(host_rate)) return false;
    const double sample_rate = std::max(host_rate, lowest_rate);
    if (engine_ && sample_rate == sample_rate_ && channels == channels_) return true;
    engine_.reset();
    try {
      const EngineSetup setup{channels, sample_rate, knob_values()};
      std::unique_ptr<Engine> engine = make_engine(setup);
      latency_ = static_cast<std::uint32_t>(engine->latency());
      bypass_.prepare(sample_rate, channels, latency_);
      for (std::size_t i = 0; i < glides_.size(); ++i) glides_[i] = {described.controls[i], setup.values[i]};
      engine_ = std::move(engine);
    } catch (const std::exception&) {
      return false;
    }
    sample_rate_ = sample_rate;
    channels_ = channels;
    glide_frames_ = std::round(0.02 * sample_rate);
    restart_clock();
    return true;
  }

  void reset() noexcept {
    if (engine_) engine_->reset();
    bypass_.reset();
    restart_clock();
  }

  /// As `reset`, but not for the audio thread. The engine remembers the rest that it finds for this one frame, so the
  /// first block need not solve for values that have come since `prepare`.
  void come_to_rest() noexcept {
    reset();
    process({}, 0, 1);
    reset();
  }

  /// The glide starts at the next frame that is processed. Before the first, it applies at once.
  void set(std::size_t control, double value) noexcept {
    if (std::isnan(value)) return;
    values_[control] = value;
    changed_ = true;
  }
  /// For a knob that is on its way along a line, and is at `share` in the next frame. Only for the audio thread.
  void follow(std::size_t knob, double share) noexcept {
    set(knob, described.controls[knob].value_at(share));
    followed_[knob] = share;
  }
  void set_all(const std::vector<double>& values) noexcept {
    for (std::size_t i = 0; i < values.size(); ++i) set(i, values[i]);
  }
  [[nodiscard]] double value(std::size_t control) const noexcept { return values_[control]; }

  [[nodiscard]] bool is_prepared() const noexcept { return engine_ != nullptr; }
  [[nodiscard]] std::uint32_t latency() const noexcept { return latency_; }
  [[nodiscard]] std::uint32_t tail() const noexcept {
    if (std::isinf(described.tail_seconds)) return endless;
    return latency_ + static_cast<std::uint32_t>(std::ceil(described.tail_seconds * sample_rate_));
  }

  /// The frames from `start` up to `end`.
  void process(const Buses& buses, std::size_t start, std::size_t end) noexcept {
    if (start >= end || !engine_) return;
    if (changed_.load(std::memory_order_relaxed) && changed_.exchange(false)) apply_values(end - start);
    frames_played_ += end - start;
    if (start == 0 && needs_no_copies(buses, end)) {
      engine_->process(buses.input.data(), buses.sidechain.data(), buses.output.data(), static_cast<int>(end));
      return;
    }
    for (; start < end; start += longest_piece) process_piece(buses, start, std::min(end - start, longest_piece));
  }

  const Description& described = description();

 private:
  /// As `Engine::set` would leave them, so that the sound does not depend on when a value came.
  [[nodiscard]] std::vector<double> knob_values() const {
    std::vector<double> values(glides_.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double initial = described.controls[i].initial;
      const float rounded = static_cast<float>(value(i));
      values[i] = rounded == static_cast<float>(initial) ? initial : static_cast<double>(rounded);
    }
    return values;
  }

  void restart_clock() noexcept {
    frames_played_ = 0;
    changed_ = true;
  }

  /// For the next `frames`.
  void apply_values(std::size_t frames) noexcept {
    const double time = static_cast<double>(frames_played_) / glide_frames_;
    for (std::size_t i = 0; i < glides_.size(); ++i) {
      Glide& glide = glides_[i];
      const std::optional<double> share = std::exchange(followed_[i], std::nullopt);
      const double target = share && frames_played_ > 0
                                ? glide.target_to_follow(*share, time, static_cast<double>(frames) / glide_frames_)
                                : values_[i].load();
      if (static_cast<float>(target) != static_cast<float>(glide.target())) {
        engine_->set(i, static_cast<float>(target));
        glide.start(target, time);
      }
      if (frames_played_ == 0) glide = {described.controls[i], target};
    }
    bypass_.set(values_[described.bypass()] > 0);
  }

  /// The usual block. For a lone clipper, sorting out the others would cost 3% of its time.
  [[nodiscard]] bool needs_no_copies(const Buses& buses, std::size_t frames) const noexcept {
    const auto is_own = [&buses](std::size_t i) {
      return buses.input[i] != nullptr && buses.output[i] != nullptr && buses.input[i] != buses.output[1 - i];
    };
    return frames <= longest_piece && bypass_.is_idle() && !described.has_sidechain && is_own(0) &&
           (channels_ == 1 || is_own(1));
  }

  void process_piece(const Buses& buses, std::size_t start, std::size_t count) noexcept {
    std::array<const float*, 2> inputs{};
    std::array<const float*, 2> sidechain{};
    std::array<float*, 2> outputs{};
    // The engine may write over a channel's own input, but over nothing else that it has yet to read.
    const auto readable = [&](const Bus& bus, std::size_t channel, Piece& copy, bool is_main) -> const float* {
      const float* const buffer = bus[channel] != nullptr ? bus[channel] : bus[0];
      if (buffer == nullptr) return silence_.data();
      if (buffer != buses.output[1 - channel] && (is_main || buffer != buses.output[channel])) return buffer + start;
      std::copy_n(buffer + start, count, copy.data());
      return copy.data();
    };
    for (std::size_t i = 0; i < channels_; ++i) {
      inputs[i] = readable(buses.input, i, input_copies_[i], true);
      if (described.has_sidechain) sidechain[i] = readable(buses.sidechain, i, sidechain_copies_[i], false);
      outputs[i] = buses.output[i] != nullptr ? buses.output[i] + start : unheard_[i].data();
    }
    bypass_.remember(inputs.data(), count);
    engine_->process(inputs.data(), sidechain.data(), outputs.data(), static_cast<int>(count));
    bypass_.mix_into(outputs.data(), count);
  }

  std::vector<std::atomic<double>> values_;
  std::atomic<bool> changed_{true};
  std::vector<std::optional<double>> followed_;
  std::vector<Glide> glides_;  ///< What the engine has been told.
  std::uint64_t frames_played_ = 0;
  double glide_frames_ = 1;
  std::unique_ptr<Engine> engine_;
  double sample_rate_ = 0;
  std::size_t channels_ = 0;
  std::uint32_t latency_ = 0;
  Bypass bypass_;
  Piece silence_{};
  std::array<Piece, 2> input_copies_{};
  std::array<Piece, 2> sidechain_copies_{};
  std::array<Piece, 2> unheard_{};
};

}  // namespace patchfuse::plugin
