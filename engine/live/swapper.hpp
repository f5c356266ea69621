#pragma once

#include <map>
#include <optional>

#include "engine/image_runner.hpp"
#include "engine/live/block.hpp"
#include "engine/live/handoff.hpp"

namespace patchfuse {

/// Plays an image, and changes to the next without a click or a gap. The new one takes over what it can of the old
/// one's state, runs unheard until the rest has filled, and is then faded in.
class Swapper {
 public:
  struct Output {
    Block wet;
    Block dry;                             ///< The input, as late as `wet`.
    std::array<float, block_frames> trim;  ///< The gain that `wet` is to be heard at.
  };

  /// Another patch may have nodes of the same names, but should not play on with this one's echoes.
  enum class Start { where_the_last_is, at_rest };

  explicit Swapper(double sample_rate);
  Swapper(const Swapper&) = delete;
  Swapper& operator=(const Swapper&) = delete;
  ~Swapper();

  // For one control thread.
  /// The runner must be for two channels, at this rate. Its trim comes in with it.
  void offer(std::shared_ptr<ImageRunner> runner, float trim = 1, Start start = Start::where_the_last_is);
  void set(std::string_view knob, float value);
  /// By name, the largest value that each probe of the newest runner has seen since the last call, if it has run.
  std::map<std::string, float> take_readings();
  /// Frees the runners that have been replaced, and gives how many are left.
  std::size_t collect();

  // For the audio thread.
  Output process(const LiveBlock& input, std::size_t frames) noexcept;
  /// While nothing is heard: changes to the newest runner at once, and clears what the old sound left.
  void rest() noexcept;

 private:
  class Voice;
  using Voices = Handoff<Voice>;

  struct Fade {
    std::size_t start;
    std::size_t lag;  ///< How far the old sound slides back first, so that the two do not cancel.
  };

  [[nodiscard]] std::size_t lag_into_phase() const noexcept;
  [[nodiscard]] float blend(std::size_t track, std::size_t frame) const noexcept;
  [[nodiscard]] float incoming_share(std::size_t frame) const noexcept;
  [[nodiscard]] float trim_at(std::size_t frame) const noexcept;
  void accept_offer() noexcept;
  void start_fade() noexcept;
  void finish_swap() noexcept;

  Voices voices_;
  Voices::Loan* current_ = nullptr;
  Voices::Loan* incoming_ = nullptr;
  std::size_t fade_frames_;
  std::size_t now_;
  std::size_t accepted_at_ = 0;
  std::size_t unfilled_ = 0;  ///< The frames from then until the incoming sound is right.
  bool has_taken_over_ = false;
  std::optional<Fade> fade_;
  bool rested_ = true;
};

}  // namespace patchfuse
