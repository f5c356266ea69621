#pragma once

#include <patchfuse/error.hpp>
#include <patchfuse/node.hpp>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace patchfuse {

struct KnobInfo {
  std::string name{};  ///< "node.parameter", or a macro's bare name.
  double initial = 0;
  double minimum = 0;
  double maximum = 1;
  Unit unit = Unit::none;
  Taper taper = Taper::linear;
  bool exposed = true;
  UsualRange usual{minimum, maximum};  ///< What a control should span. It holds `initial`.
  std::string label{};                 ///< What the patch calls it, or an empty string.
  std::string symbol{};                ///< What the patch wants exports to call it, or an empty string.
};

class Runner;

/// A compiled patch, with its state. Make one with `compile`.
class Processor {
 public:
  explicit Processor(std::unique_ptr<Runner> runner);
  Processor(Processor&& other) noexcept;
  Processor& operator=(Processor&& other) noexcept;
  ~Processor();

  /// Glides a knob to a value, held to its range. Safe from any thread. False if there is no such knob.
  bool set(std::string_view knob, float value) noexcept;

  /// Takes any length and alignment, in place or not. It never allocates, locks or throws.
  void process(const float* const* inputs, float* const* outputs, int frames) noexcept;
  /// The same with a side-chain, which has as many channels as the input. A null pointer is silence.
  void process(const float* const* inputs, const float* const* sidechain, float* const* outputs, int frames) noexcept;
  /// The same with a side-chain of any width. Its channels repeat, so a mono one feeds all.
  void process(const float* const* inputs, const float* const* sidechain, int sidechain_channels, float* const* outputs,
               int frames) noexcept;

  /// Puts the state back at rest, and keeps the knobs. Not while `process` runs.
  void reset() noexcept;

  [[nodiscard]] int latency() const noexcept;
  /// A bound on the frames that sound can wait unheard in delays and responses. After a longer silence, no echo comes.
  [[nodiscard]] std::int64_t memory() const noexcept;
  [[nodiscard]] int input_channels() const noexcept;
  /// Two for a stereo patch, and otherwise the same as the input.
  [[nodiscard]] int output_channels() const noexcept;
  /// Whether a `sidechain` node reaches the output.
  [[nodiscard]] bool has_sidechain() const noexcept;
  /// How many steps of circuits have not converged since the last reset. Not while `process` runs.
  [[nodiscard]] std::uint64_t unconverged_steps() const noexcept;
  [[nodiscard]] const std::vector<KnobInfo>& knobs() const noexcept;
  [[nodiscard]] const Diagnostics& warnings() const noexcept;

 private:
  friend const Runner& runner_of(const Processor& processor);

  std::unique_ptr<Runner> runner_;
};

}  // namespace patchfuse
