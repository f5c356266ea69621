#pragma once

#include <chrono>

#include "core/device/player.hpp"

// PortAudio is not thread-safe, so all of this is for one thread.
namespace patchfuse {

struct DeviceInfo {
  std::string name;  ///< With its host, as in "system (JACK)".
  int inputs = 0;
  int outputs = 0;
};

/// PortAudio, for as long as this lives. It finds the devices only when the first of these is made.
class SoundSystem {
 public:
  SoundSystem();
  SoundSystem(const SoundSystem&) = delete;
  SoundSystem& operator=(const SoundSystem&) = delete;
  ~SoundSystem();

  std::vector<DeviceInfo> devices;
};

struct DeviceChoice {
  std::string output{};  ///< A device's name or a part of it. If empty, the default.
  std::string input{};
  int buffer_frames = 256;
  int input_channels = 0;  ///< At most. With 0, no input is opened.

  bool operator==(const DeviceChoice&) const = default;
};

/// An open device, at its own rate, with the player that feeds it. The player starts out stopped.
class Device {
 public:
  /// Throws if there is no such device or it does not open.
  explicit Device(const DeviceChoice& choice);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  [[nodiscard]] Player& player() { return *player_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] double sample_rate() const { return sample_rate_; }
  [[nodiscard]] double latency_seconds() const { return latency_seconds_; }
  /// The share of each buffer's time that the callback takes.
  [[nodiscard]] double load() const;
  [[nodiscard]] int dropouts() const { return dropouts_; }
  /// PortAudio does not report a device that goes away, so call this now and then.
  bool is_lost();

 private:
  struct Callback;

  SoundSystem system_;
  std::string name_;
  double sample_rate_ = 0;
  double latency_seconds_ = 0;
  std::size_t input_channels_ = 0;
  std::size_t output_channels_ = 0;
  std::unique_ptr<Player> player_;
  void* stream_ = nullptr;
  bool on_jack_ = false;
  std::atomic<int> dropouts_ = 0;
  std::atomic<bool> called_ = false;
  std::chrono::steady_clock::time_point last_called_ = std::chrono::steady_clock::now();
};

}  // namespace patchfuse
