#include "core/device/device.hpp"

#include <fcntl.h>
#include <portaudio.h>
#include <unistd.h>

#include <algorithm>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// ALSA and JACK print a line for each device that they fail to find. This hides standard error while it lives.
class Hush {
 public:
  Hush() : saved_(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)) {
    const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved_ >= 0 && nowhere >= 0) dup2(nowhere, STDERR_FILENO);
    if (nowhere >= 0) close(nowhere);
  }
  Hush(const Hush&) = delete;
  Hush& operator=(const Hush&) = delete;
  ~Hush() {
    if (saved_ < 0) return;
    dup2(saved_, STDERR_FILENO);
    close(saved_);
  }

 private:
  int saved_;
};

void check(PaError result, std::string_view action) {
  if (result >= paNoError) return;
  const char* host_text = result == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText : nullptr;
  throw Error(concat("cannot ", action, ": ", host_text != nullptr ? host_text : Pa_GetErrorText(result)));
}

bool jack_has_stopped = false;

enum class Direction { input, output };

int channels_of(const DeviceInfo& device, Direction direction) {
  return direction == Direction::input ? device.inputs : device.outputs;
}

PaDeviceIndex find_named(const std::vector<DeviceInfo>& devices, const std::string& name, Direction direction) {
  Names known;
  PaDeviceIndex found = paNoDevice;
  for (PaDeviceIndex index = 0; index < std::ssize(devices); ++index) {
    if (channels_of(devices[index], direction) == 0) continue;
    if (devices[index].name == name) return index;
    if (found == paNoDevice && lowercase(devices[index].name).find(lowercase(name)) != std::string::npos) found = index;
    known.push_back(quote(devices[index].name));
  }
  if (found != paNoDevice) return found;
  const std::string_view kind = direction == Direction::input ? "input" : "output";
  if (known.empty()) throw Error(concat("there is no sound ", kind, " device"));
  throw Error(concat("there is no sound ", kind, " called ", quote(name), "; use ", list_of(known)));
}

/// The default host may have no devices while another has, and an empty name matches the first of any.
PaDeviceIndex find_device(const std::vector<DeviceInfo>& devices, const std::string& name, Direction direction,
                          PaDeviceIndex usual) {
  return name.empty() && usual != paNoDevice ? usual : find_named(devices, name, direction);
}

}  // namespace

SoundSystem::SoundSystem() {
  const Hush hush;
  check(Pa_Initialize(), "start the sound system");
  for (PaDeviceIndex index = 0; index < Pa_GetDeviceCount(); ++index) {
    const PaDeviceInfo& info = *Pa_GetDeviceInfo(index);
    const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
    devices.push_back({concat(info.name, " (", host.type == paJACK ? "JACK" : host.name, ")"), info.maxInputChannels,
                       info.maxOutputChannels});
  }
}

SoundSystem::~SoundSystem() {
  const Hush hush;
  Pa_Terminate();
}

struct Device::Callback {
  static int run(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo* /*time*/,
                 PaStreamCallbackFlags flags, void* data) noexcept {
    Device& device = *static_cast<Device*>(data);
    device.called_ = true;
    if ((flags & (paOutputUnderflow | paInputOverflow)) != 0) ++device.dropouts_;
    const float* from = static_cast<const float*>(input);
    float* to = static_cast<float*>(output);
    if (device.output_channels_ == 2) {
      device.player_->process(from, device.input_channels_, to, frames);
      return paContinue;
    }
    for (std::size_t done = 0; done < frames; done += block_frames) {
      const std::size_t count = std::min(block_frames, frames - done);
      std::array<float, 2 * block_frames> stereo{};
      device.player_->process(from == nullptr ? nullptr : from + done * device.input_channels_, device.input_channels_,
                              stereo.data(), count);
      for (std::size_t i = 0; i < count; ++i) to[done + i] = (stereo[2 * i] + stereo[2 * i + 1]) / 2;
    }
    return paContinue;
  }
};

Device::Device(const DeviceChoice& choice) {
  const Hush hush;
  const std::vector<DeviceInfo>& devices = system_.devices;
  const PaDeviceIndex output_index =
      find_device(devices, choice.output, Direction::output, Pa_GetDefaultOutputDevice());
  const PaDeviceInfo& info = *Pa_GetDeviceInfo(output_index);
  on_jack_ = Pa_GetHostApiInfo(info.hostApi)->type == paJACK;
  if (on_jack_ && jack_has_stopped)
    throw Error("JACK has stopped, and PortAudio cannot join it again until this program restarts");
  name_ = devices[output_index].name;
  sample_rate_ = info.defaultSampleRate;
  player_ = std::make_unique<Player>(sample_rate_);

  const double wanted_latency = 2 * choice.buffer_frames / sample_rate_;
  const PaStreamParameters output{output_index, std::min(info.maxOutputChannels, 2), paFloat32, wanted_latency,
                                  nullptr};
  PaStreamParameters input{paNoDevice, 0, paFloat32, wanted_latency, nullptr};
  if (choice.input_channels > 0) {
    // Both ends of a stream must be on one host.
    input.device =
        find_device(devices, choice.input, Direction::input, Pa_GetHostApiInfo(info.hostApi)->defaultInputDevice);
    input.channelCount = std::min(devices[input.device].inputs, choice.input_channels);
  }
  input_channels_ = static_cast<std::size_t>(input.channelCount);
  output_channels_ = static_cast<std::size_t>(output.channelCount);
  check(Pa_OpenStream(&stream_, input_channels_ > 0 ? &input : nullptr, &output, sample_rate_,
                      static_cast<unsigned long>(choice.buffer_frames), paNoFlag, Callback::run, this),
        "open " + quote(name_));
  try {
    check(Pa_StartStream(stream_), "start " + quote(name_));
  } catch (const Error&) {
    Pa_CloseStream(stream_);
    throw;
  }
  if (const PaStreamInfo* opened = Pa_GetStreamInfo(stream_))
    latency_seconds_ = opened->inputLatency + opened->outputLatency;
}

Device::~Device() {
  const Hush hush;
  if (on_jack_ && Pa_IsStreamActive(stream_) != 1) {
    // PortAudio would wait ten minutes for a dead server to stop the stream. So the stream is left open, and one more
    // start of PortAudio keeps it from ever ending, which would close the stream too.
    jack_has_stopped = true;
    Pa_Initialize();
    return;
  }
  Pa_CloseStream(stream_);  // It aborts the stream first.
}

double Device::load() const { return Pa_GetStreamCpuLoad(stream_); }

bool Device::is_lost() {
  const std::chrono::steady_clock::time_point now = std::chrono::steady_clock::now();
  if (called_.exchange(false)) last_called_ = now;
  // A JACK server that is merely stalled will go on, and closing its stream would wait for it.
  return Pa_IsStreamActive(stream_) != 1 || (!on_jack_ && now - last_called_ > std::chrono::seconds(3));
}

}  // namespace patchfuse
