#pragma once

#include <chrono>

#include "host/device/device_choice.hpp"
#include "host/device/player.hpp"

namespace patchfuse {

struct CardFormat;

/// An open device, with the player that feeds it. The player starts out stopped. There may be only one at a time, and
/// one thread at a time may use it.
class Device {
 public:
  /// Throws if there is no such device or it does not open.
  explicit Device(const DeviceChoice& choice);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] Player& player();
  [[nodiscard]] const std::string& name() const { return output_.name; }
  [[nodiscard]] bool on_jack() const { return output_.on_jack; }
  /// The device whose inputs are open, if any are.
  [[nodiscard]] const std::optional<DeviceInfo>& input() const { return input_; }
  /// How many of its inputs are open, from the first.
  [[nodiscard]] int open_inputs() const;
  /// All that there were when this one was opened.
  [[nodiscard]] const std::vector<DeviceInfo>& devices() const { return system_.devices; }
  /// The frames in the last callback.
  [[nodiscard]] int buffer_frames() const;
  [[nodiscard]] double sample_rate() const { return sample_rate_; }
  [[nodiscard]] double latency_seconds() const { return latency_seconds_; }
  /// The share of each buffer's time that the callback takes.
  [[nodiscard]] double load() const;
  [[nodiscard]] int dropouts() const;
  /// PortAudio does not report a device that goes away, so call this now and then.
  bool is_lost();
  /// What to tell the user when it is lost.
  [[nodiscard]] std::string loss() const;

 private:
  using Clock = std::chrono::steady_clock;
  struct Callback;

  void open_stream(const CardFormat& format, int buffer_frames);
  void start_stream();
  [[nodiscard]] std::string both_names() const;
  bool is_being_called();

  SoundSystem system_;
  DeviceInfo output_;
  std::optional<DeviceInfo> input_;
  double sample_rate_ = 0;
  double latency_seconds_ = 0;
  std::unique_ptr<Callback> callback_;
  void* stream_ = nullptr;
  Clock::time_point last_checked_ = Clock::now();
  Clock::duration silence_{};
};

}  // namespace patchfuse
