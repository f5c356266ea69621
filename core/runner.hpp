#pragma once

#include <patchfuse/processor.hpp>

#include "core/ir/program.hpp"
#include "core/report.hpp"
#include "engine/audio_block.hpp"

namespace patchfuse {

class ImageRunner;

/// What a program is run on.
struct StreamFormat {
  double sample_rate = 48000;
  int channels = 1;
};

/// Throws if the format is past a limit, or if a stereo patch cannot take it.
void check_format(const StreamFormat& format, bool stereo_patch);

/// Throws if running the program would take more memory than the limit.
void check_state_size(const Program& program, const StreamFormat& format, Report& report);

/// The inside of a `Processor`: the JIT, or the reference interpreter.
class Runner {
 public:
  Runner(const Program& program, const StreamFormat& format);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  virtual ~Runner() = default;

  virtual void set(std::size_t knob, float value) noexcept = 0;
  virtual void process(const AudioBlock& block) noexcept = 0;
  virtual void reset() noexcept = 0;
  [[nodiscard]] virtual std::uint64_t unconverged_steps() const noexcept { return 0; }

  /// A job that makes a quickly compiled runner as fast as a full compile would have. It may run on any thread, while
  /// this plays or after it is gone.
  [[nodiscard]] virtual std::function<void()> steady_job() const {
    return [] {};
  }
  /// What plays the image, if there is one.
  [[nodiscard]] virtual std::shared_ptr<ImageRunner> image_runner() const { return nullptr; }

  [[nodiscard]] int output_channels() const noexcept { return std::max(width, input_channels); }
  /// How many copies of the state there are: one for each channel, unless the program has them all.
  [[nodiscard]] std::size_t voices() const { return width > 1 ? 1 : static_cast<std::size_t>(input_channels); }

  const std::vector<KnobInfo> knobs;
  std::map<std::string, std::size_t, std::less<>> knob_indices;
  const int latency;
  const std::int64_t memory;
  const int input_channels;
  const int width;  ///< The program's own channels.
  const bool has_sidechain;
  Diagnostics warnings;
};

const Runner& runner_of(const Processor& processor);

}  // namespace patchfuse
