#pragma once

#include "editor/model/commands/message.hpp"
#include "editor/sound/overview.hpp"
#include "editor/sound/venue.hpp"
#include "editor/sound/worker.hpp"
#include "host/device/device.hpp"

namespace patchfuse::editor {

/// The sound device, and what is played on it. It knows no patch. A device can take seconds to open or close, so
/// another thread does both, and meanwhile there is none. All of this is for one thread, which must call `tick` often.
class Playback final : public Venue {
 public:
  using Then = std::function<void()>;

  void tick() override;
  [[nodiscard]] bool is_opening() const override { return opening_; }
  [[nodiscard]] bool is_open() const override { return device_ != nullptr; }
  [[nodiscard]] double sample_rate() const override { return device_ ? device_->sample_rate() : 48000; }
  [[nodiscard]] bool playing() const override { return playing_; }
  void play(Processor processor, float trim, Swapper::Start start) override;
  void set(std::string_view knob, float value) override;
  [[nodiscard]] std::size_t processors_held() override { return device_ ? device_->player().patch.collect() : 0; }
  ProbeValues take_probe_values() override { return device_ ? device_->player().patch.take_readings() : ProbeValues(); }
  std::vector<Moment> take_moments() override;
  [[nodiscard]] std::size_t moments_waiting() const override { return device_ ? device_->player().tap.waiting() : 0; }
  [[nodiscard]] Programme programme() const override {
    return {sound_, sidechain_, loop().has_value(), repeated(), position()};
  }
  [[nodiscard]] const Overview& overview() const override { return *overview_; }

  /// `then` runs when it has opened or failed, unless another has been asked for by then. On failure there is no
  /// device, and `device_fault` says why.
  void open_device(DeviceChoice choice, Then then = {});
  /// What there was at the last opening.
  [[nodiscard]] const std::vector<DeviceInfo>& devices() const { return devices_; }
  [[nodiscard]] Device* device() const { return device_.get(); }
  [[nodiscard]] const DeviceChoice& device_choice() const { return choice_; }
  [[nodiscard]] const std::string& device_fault() const { return device_fault_; }
  /// Rises whenever the device is given up for another.
  [[nodiscard]] int openings() const { return requests_; }

  /// The last sound is kept if this one does not open. A file then throws, and the live input goes to `on_fault`.
  void set_sound(Sound sound);
  [[nodiscard]] const Sound& sound() const { return sound_; }
  [[nodiscard]] bool is_live() const { return std::holds_alternative<LiveInput>(sound_); }
  /// Chooses the live input, but opens it only when playing starts.
  void set_input_for_later(LiveInput input);
  [[nodiscard]] bool is_input_waiting() const { return input_waits_; }

  /// In seconds.
  [[nodiscard]] double position() const;
  /// Going outside the loop ends it.
  void seek(double second);
  /// Stays within the loop. Past the end, it goes to the start.
  void skip(double seconds);
  [[nodiscard]] const std::optional<Stretch>& loop() const { return cueing_.loop; }
  /// With none, the whole sound repeats. A playhead that is outside goes to its start.
  void set_loop(std::optional<Stretch> loop);
  /// The loop, or else the whole sound.
  [[nodiscard]] Stretch repeated() const { return cueing_.loop.value_or(Stretch{0, overview_->seconds()}); }

  /// What a patch's `sidechain` nodes hear: a demo or a file, looped, or else silence. It throws as `set_sound` does.
  void set_sidechain(std::optional<Sound> sound);
  [[nodiscard]] const std::optional<Sound>& sidechain() const { return sidechain_; }
  /// The live input's first channel, from 1. A device that has fewer gives its last.
  void set_input_channel(int channel);
  [[nodiscard]] int input_channel() const;
  void set_input_gain(float gain);
  /// With no device, it looks for one again first.
  void set_playing(bool playing);
  void set_dry(bool dry);
  void set_delta(bool delta);
  void set_volume(float gain);

  /// Called with what goes wrong after the call that asked for it has returned.
  std::function<void(const std::string&)> on_fault = [](const std::string&) {};

 private:
  void finish_opening(const std::string& fault);
  [[nodiscard]] int inputs_needed() const;
  [[nodiscard]] bool device_suits_sound() const;
  void take_sound(Sound sound);
  void let_go_of_device();
  void connect_source();
  std::unique_ptr<Source> open_sidechain();
  void watch_device();

  DeviceChoice choice_;
  std::unique_ptr<Device> device_;
  std::vector<DeviceInfo> devices_;
  std::string device_fault_;
  Sound sound_ = Demo::guitar;
  std::unique_ptr<Overview> overview_ = std::make_unique<Overview>(open_sound(sound_));
  Cueing cueing_;  ///< Of the last source, or with no device of the next.
  bool input_waits_ = false;
  std::optional<Sound> sidechain_;
  bool playing_ = false;
  bool source_failed_ = false;
  bool told_of_truncation_ = false;
  bool dry_ = false;
  bool delta_ = false;
  int input_channel_ = 1;
  float input_gain_ = 1;
  float volume_ = 1;

  bool opening_ = false;
  int requests_ = 0;
  std::unique_ptr<Device> in_transit_;  ///< The opener's own, while there is no `device_`.
  Worker opener_{Worker::Priority::usual};
};

}  // namespace patchfuse::editor
