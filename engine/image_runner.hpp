#pragma once

#include "engine/audio_block.hpp"
#include "engine/cold_function.hpp"

namespace patchfuse {

/// Plays an image, for the library, the editor and plug-ins alike. Only the constructor allocates.
class ImageRunner {
 public:
  /// The controls start at `values`, or if there are none, at their own.
  ImageRunner(std::shared_ptr<const Image> image, double sample_rate, int channels,
              std::span<const double> values = {});
  ImageRunner(const ImageRunner&) = delete;
  ImageRunner& operator=(const ImageRunner&) = delete;

  // For any thread.

  [[nodiscard]] const Image& image() const noexcept { return *image_; }
  [[nodiscard]] int input_channels() const noexcept { return input_channels_; }
  [[nodiscard]] int latency() const noexcept { return latency_; }
  /// Glides a control to a value, held to its range. Before the first frame it applies at once.
  void set(std::size_t control, float value) noexcept;
  /// The largest value that a probe has seen since the last call, or −∞.
  float take_reading(std::size_t probe) noexcept;
  /// Gives an image that was compiled in a hurry its steady kernel, once. The state carries on.
  void add_steady(MachineCode code) noexcept;

  // For the thread that plays.

  void process(const AudioBlock& block) noexcept;
  /// Puts the state back at rest, and keeps the controls.
  void reset() noexcept;
  [[nodiscard]] std::uint64_t unconverged_steps() const noexcept;

  /// Before the first frame: copies each memory that a runner at the same rate has under the same name. It gives the
  /// frames that it takes to fill the others, which is the latency at most.
  int take_over(const ImageRunner& old) noexcept;
  /// When both have played `frames` since then, of which the first `unfilled` were not right yet: mends what those left
  /// in this one's longer lines, so that an echo repeats a crossfade and not a gap.
  void mend_from(const ImageRunner& old, int frames, int unfilled) noexcept;

 private:
  friend class runtime::Transport;

  float* ramps() noexcept { return workings_.singles.data(); }
  int set_up();
  void update() noexcept { update_.run_for_changes(); }
  void start_at_rest() noexcept { start_.run(); }
  void general(int offset, int count) noexcept { run(image_->general, offset, count); }
  void steady(int offset, int count) noexcept { run(*steady_.load(std::memory_order_acquire), offset, count); }

  void aim_at(const AudioBlock& block) noexcept;
  void aim_sidechain(std::size_t start) noexcept;
  void run(const MachineCode& code, std::size_t start, std::size_t count) noexcept;
  void read_probes() noexcept;

  std::shared_ptr<const Image> image_;
  int input_channels_;
  int latency_ = 0;
  Workings workings_;
  ColdFunction update_;
  ColdFunction start_;
  runtime::Transport transport_;
  const AudioBlock* block_ = nullptr;
  std::vector<float*> sent_;  ///< Each voice's frames, for an insert.
  std::vector<std::atomic<float>> readings_;
  MachineCode late_steady_;
  std::atomic<const MachineCode*> steady_;
};

}  // namespace patchfuse
