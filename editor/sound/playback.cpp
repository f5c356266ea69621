#include "editor/sound/playback.hpp"

#include <algorithm>

#include "core/text/text.hpp"
#include "editor/sound/sidechain.hpp"

namespace patchfuse::editor {
namespace {

constexpr double shortest_loop = 0.05;

int input_channels_of(const Sound& sound) {
  const LiveInput* live = std::get_if<LiveInput>(&sound);
  return live == nullptr ? 0 : static_cast<int>(*live);
}

/// Empty if the sound system does not start.
std::vector<DeviceInfo> list_devices() {
  try {
    return SoundSystem().devices;
  } catch (const std::exception&) {
    return {};
  }
}

void check_playable(const Sound& sound) {
  const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound);
  if (file == nullptr) return;
  const std::unique_ptr<AudioReader> reader = open_sound(sound);
  std::vector<float> frame(static_cast<std::size_t>(reader->info.channels));
  if (reader->read(frame) == 0) throw Error(file->string(), "it holds no samples");
}

}  // namespace

void Playback::open_device(DeviceChoice choice, Then then) {
  choice_ = std::move(choice);
  choice_.input_channels = inputs_needed();
  choice_.all_jack_inputs = true;
  if (device_) let_go_of_device();
  opening_ = true;
  opener_.start([this, wanted = choice_, then = std::move(then), request = ++requests_]() -> Worker::Result {
    std::string fault;
    in_transit_.reset();
    try {
      in_transit_ = std::make_unique<Device>(wanted);
    } catch (const std::exception& error) {
      fault = message_of(error);
    }
    return [this, fault, then, request, devices = in_transit_ ? in_transit_->devices() : list_devices()] {
      if (request != requests_) return;
      devices_ = devices;
      finish_opening(fault);
      if (then) then();
    };
  });
}

void Playback::let_go_of_device() {
  cueing_.start = position();
  in_transit_ = std::move(device_);
}

void Playback::finish_opening(const std::string& fault) {
  opening_ = false;
  device_ = std::move(in_transit_);
  device_fault_ = fault;
  if (!device_) return set_playing(false);
  set_dry(dry_);
  set_delta(delta_);
  set_volume(volume_);
  set_input_gain(input_gain_);
  connect_source();
  on_opened();
  set_playing(playing_ && !source_failed_);
}

int Playback::inputs_needed() const {
  return !is_live() || input_waits_ ? 0 : input_channel_ - 1 + input_channels_of(sound_);
}

bool Playback::device_suits_sound() const {
  if (!device_) return inputs_needed() == choice_.input_channels;
  if (inputs_needed() == 0) return !device_->input() || device_->on_jack();
  return device_->input() && device_->open_inputs() >= std::min(inputs_needed(), device_->input()->inputs);
}

int Playback::input_channel() const {
  return device_ && device_->input() ? std::min(input_channel_, device_->input()->inputs) : input_channel_;
}

void Playback::set_input_channel(int channel) {
  input_channel_ = channel;
  if (inputs_needed() == 0) return;
  if (device_suits_sound()) return connect_source();
  open_device(choice_, [this] {
    if (!device_) on_fault(device_fault_);
  });
}

void Playback::set_input_gain(float gain) {
  input_gain_ = gain;
  if (device_) device_->player().set_input_gain(gain);
}

void Playback::connect_source() {
  if (!device_) return;
  source_failed_ = false;
  const InputChannels inputs{static_cast<std::size_t>(input_channel() - 1),
                             static_cast<std::size_t>(input_channels_of(sound_))};
  // Opening takes time, so the side-chain is made first, and the two are handed over together.
  std::unique_ptr<Source> second = open_sidechain();
  try {
    const OpenSound open = [sound = sound_] { return open_sound(sound); };
    device_->player().set_source(
        inputs.count > 0 ? live_source(inputs) : streamed_source(open, device_->sample_rate(), Repeat::loop, cueing_));
  } catch (const Error& error) {
    source_failed_ = true;
    on_fault(message_of(error));
  }
  device_->player().set_sidechain(std::move(second));
}

std::unique_ptr<Source> Playback::open_sidechain() {
  if (!sidechain_) return nullptr;
  try {
    const OpenSound open = [sound = *sidechain_] { return open_looped(sound, {}); };
    return streamed_source(open, device_->sample_rate(), Repeat::loop, cueing_);
  } catch (const Error& error) {
    on_fault(message_of(error));
    return nullptr;
  }
}

void Playback::set_sidechain(std::optional<Sound> sound) {
  if (sound) check_playable(*sound);
  sidechain_ = std::move(sound);
  cueing_.start = position();
  connect_source();  // Both start again, so that they line up as they do in a render.
  on_new_sound();
}

void Playback::take_sound(Sound sound) {
  overview_ = std::make_unique<Overview>(open_sound(sound));
  sound_ = std::move(sound);
  cueing_ = {};
  input_waits_ = false;
  told_of_truncation_ = false;
}

void Playback::set_input_for_later(LiveInput input) {
  set_playing(false);
  take_sound(input);
  input_waits_ = true;
  connect_source();
  on_new_sound();
}

double Playback::position() const {
  return device_ && !source_failed_ && !is_live() ? device_->player().source_position() : cueing_.start;
}

void Playback::seek(double second) {
  if (is_live()) return;
  cueing_.start = std::max(std::min(second, overview_->seconds() - shortest_loop), 0.0);
  if (cueing_.loop && !cueing_.loop->holds(cueing_.start)) cueing_.loop.reset();
  connect_source();
}

void Playback::skip(double seconds) {
  const double second = position() + seconds;
  seek(repeated().holds(second) ? second : repeated().from);
}

void Playback::set_loop(std::optional<Stretch> loop) {
  if (is_live()) return;
  if (loop) loop = Stretch{std::max(loop->from, 0.0), std::min(loop->to, overview_->seconds())};
  if (loop && !(loop->length() > shortest_loop)) loop.reset();
  const double now = position();
  cueing_ = {!loop || loop->holds(now) ? now : loop->from, loop};
  connect_source();
}

void Playback::set_sound(Sound sound) {
  const Sound before = sound_;
  take_sound(std::move(sound));
  // A microphone may howl, so the live input waits for the user to press play.
  if (input_channels_of(sound_) > 0 && input_channels_of(before) == 0) set_playing(false);
  if (device_suits_sound()) {
    connect_source();
  } else {
    open_device(choice_, [this, before] {
      if (device_ || !is_live()) return;
      on_fault(device_fault_);
      try {
        take_sound(before == sound_ ? Demo::guitar : before);
      } catch (const Error&) {
        take_sound(Demo::guitar);
      }
      open_device(choice_);
      on_new_sound();
    });
  }
  on_new_sound();
}

void Playback::set_playing(bool playing) {
  if (playing && std::exchange(input_waits_, false)) set_sound(sound_);
  if (playing && !device_ && !opening_) {
    open_device(choice_, [this] {
      if (!device_) on_fault("Cannot play: " + device_fault_);
    });
  }
  if (playing && source_failed_) connect_source();
  playing_ = playing && (opening_ || !source_failed_);
  if (device_) device_->player().set_playing(playing_);
}

void Playback::set_dry(bool dry) {
  dry_ = dry;
  if (device_) device_->player().set_dry(dry);
}

void Playback::set_delta(bool delta) {
  delta_ = delta;
  if (device_) device_->player().set_delta(delta);
}

void Playback::set_volume(float gain) {
  volume_ = gain;
  if (device_) device_->player().set_volume(gain);
}

void Playback::play(Processor processor, float trim, Swapper::Start start) {
  if (device_) device_->player().offer(processor, trim, start);
}

void Playback::set(std::string_view knob, float value) {
  if (device_) device_->player().patch.set(knob, value);
}

std::vector<Moment> Playback::take_moments() {
  std::vector<Moment> moments(moments_waiting());
  if (device_) moments.resize(device_->player().tap.pop(moments).size());
  return moments;
}

void Playback::watch_device() {
  if (device_->is_lost()) {
    device_fault_ = device_->loss();
    playing_ = false;
    let_go_of_device();
    return opener_.start([this]() -> Worker::Result {
      in_transit_.reset();
      return {};
    });
  }
  Player& player = device_->player();
  player.collect();
  const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound_);
  if (file != nullptr && !source_failed_ && player.source_cut_short() && !std::exchange(told_of_truncation_, true))
    on_fault(concat(quote(file->filename().string()), " is truncated or damaged, so only what it holds is played"));
  std::string fault;
  try {
    if (!playing_ || !player.source_ended()) return;
    fault = "the sound has run out";
  } catch (const std::exception& error) {
    fault = message_of(error);
  }
  source_failed_ = true;
  set_playing(false);
  on_fault(fault);
}

void Playback::tick() {
  opener_.deliver();
  if (device_) watch_device();
}

}  // namespace patchfuse::editor
