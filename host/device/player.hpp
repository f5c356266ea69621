#pragma once

#include <patchfuse/processor.hpp>

#include "engine/live/swapper.hpp"
#include "host/device/ring.hpp"
#include "host/device/running_loudness.hpp"
#include "host/device/source.hpp"

namespace patchfuse {

/// Nothing louder than this reaches the device: -0.3 dBFS.
inline constexpr float safety_ceiling = 0.966F;

/// The peaks since they were last read. `output` is the patch's, before the monitor volume.
struct Meters {
  Frame input{};
  Frame output{};
  bool limited = false;  ///< The safety ceiling has turned the sound down.
};

/// Carries what is played to a thread that records it.
struct Tape {
  explicit Tape(std::size_t frames) : moments(frames) {}

  Ring<Moment> moments;
  std::atomic<std::size_t> lost = 0;  ///< The frames that found it full.
};

/// All that happens in the audio callback: source, patch, trim, volume and ceiling. It knows no device. `process` is
/// for the audio thread, and the rest for one control thread.
class Player {
 public:
  explicit Player(double sample_rate);

  /// The processor must be compiled for two channels, at this rate. Its trim comes in with it.
  void offer(const Processor& processor, float trim = 1, Swapper::Start start = Swapper::Start::where_the_last_is);

  /// The last source fades out first.
  void set_source(std::unique_ptr<Source> source) { sources_.offer(std::move(source)); }
  /// Whether the newest source has played to its end. It throws if reading it failed.
  [[nodiscard]] bool source_ended() const;
  [[nodiscard]] bool source_cut_short() const;
  [[nodiscard]] double source_position() const;
  /// A second source, for the patch's `sidechain` nodes. Null is silence. The last one fades out first.
  void set_sidechain(std::unique_ptr<Source> source) { sidechains_.offer(std::move(source)); }
  /// For the device's input alone, and not as a side-chain.
  void set_input_gain(float gain) { input_gain_ = gain; }
  void set_playing(bool playing) { playing_ = playing; }
  [[nodiscard]] bool is_playing() const noexcept { return playing_; }
  /// Plays the dry signal instead, as loud and as late as the patch's.
  void set_dry(bool dry) { dry_ = dry; }
  /// Plays the patch's output less its input.
  void set_delta(bool delta) { delta_ = delta; }
  void set_volume(float gain) { volume_ = gain; }
  /// Null stops recording.
  void record_to(const std::shared_ptr<Tape>& tape) { tapes_.offer(std::make_unique<std::shared_ptr<Tape>>(tape)); }
  Meters read_meters();
  /// Frees what the audio thread is done with. Call it now and then.
  void collect();

  /// Both are interleaved, and the output is stereo. `input` may be null.
  void process(const float* input, std::size_t input_channels, float* output, std::size_t frames) noexcept;

  Swapper patch;
  /// A copy of what goes into the patch and comes out, before the trim. What does not fit is left out.
  Ring<Moment> tap;

 private:
  using Tapes = Handoff<std::shared_ptr<Tape>>;

  /// A gain that moves to its target in a straight line.
  struct Ramp {
    float value = 0;
    float towards(float target, float step) noexcept;
  };

  void read_input(const float* input, std::size_t input_channels, Block& block, std::size_t frames) noexcept;
  [[nodiscard]] bool are_both_cued() const noexcept;
  void read_source(Block& block, std::size_t frames) noexcept;
  Block read_sidechain(const float* input, std::size_t input_channels, std::size_t frames) noexcept;
  void publish(const LiveBlock& input, const Swapper::Output& sound, std::size_t frames) noexcept;
  void monitor(const Swapper::Output& sound, float* output, std::size_t frames) noexcept;

  Handoff<Source> sources_;
  Handoff<Source> sidechains_;
  Tapes tapes_;
  std::atomic<bool> playing_ = false;
  std::atomic<bool> dry_ = false;
  std::atomic<bool> delta_ = false;
  std::atomic<float> volume_ = 1;
  std::atomic<float> input_gain_ = 1;
  std::array<std::atomic<float>, 2> input_peaks_{};
  std::array<std::atomic<float>, 2> output_peaks_{};
  std::atomic<bool> limited_ = false;

  // The audio thread's own.
  Handoff<Source>::Loan* source_ = nullptr;
  Handoff<Source>::Loan* sidechain_ = nullptr;
  Tapes::Loan* tape_ = nullptr;
  float step_;
  float gliding_input_gain_ = 1;
  Ramp source_gain_;
  Ramp sidechain_gain_;
  Ramp output_gain_;
  Ramp dry_share_;
  Ramp delta_share_;
  float match_ = 1;
  float headroom_ = 1;
  RunningLoudness wet_loudness_;
  RunningLoudness dry_loudness_;
};

}  // namespace patchfuse
