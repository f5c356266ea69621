#include "host/device/device.hpp"

#include <pa_linux_alsa.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "core/text/text.hpp"
#include "host/device/stream_format.hpp"

namespace patchfuse {
namespace {

bool jack_has_stopped = false;

/// For JACK, PortAudio takes a period off the port's latency, which wraps round if the port has less.
double believable_latency(PaTime seconds) { return seconds < 60 ? seconds : 0; }

}  // namespace

struct Device::Callback {
  static int run(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo* /*time*/,
                 PaStreamCallbackFlags flags, void* data) noexcept {
    Callback& self = *static_cast<Callback*>(data);
    self.last_frames = static_cast<int>(frames);
    self.called = true;
    if ((flags & (paOutputUnderflow | paInputOverflow)) != 0 && self.player->is_playing()) ++self.dropouts;
    self.process(static_cast<const float*>(input), static_cast<float*>(output), frames);
    return paContinue;
  }

  void process(const float* input, float* output, std::size_t frames) noexcept {
    if (output_channels == 2) return player->process(input, input_channels, output, frames);
    std::fill_n(output, frames * output_channels, 0.0F);
    for (std::size_t done = 0; done < frames; done += block_frames) {
      const std::size_t count = std::min(block_frames, frames - done);
      std::array<float, 2 * block_frames> stereo{};
      player->process(input == nullptr ? nullptr : input + done * input_channels, input_channels, stereo.data(), count);
      for (std::size_t i = 0; i < count; ++i) {
        float* frame = output + (done + i) * output_channels;
        if (output_channels == 1) {
          *frame = (stereo[2 * i] + stereo[2 * i + 1]) / 2;
        } else {
          std::copy_n(&stereo[2 * i], 2, frame);
        }
      }
    }
  }

  std::unique_ptr<Player> player;
  std::size_t input_channels = 0;
  std::size_t output_channels = 0;
  std::atomic<int> last_frames = 0;
  std::atomic<int> dropouts = 0;
  std::atomic<bool> called = false;
};

Device::Device(const DeviceChoice& choice) : callback_(std::make_unique<Callback>()) {
  const Hush hush;
  const ChosenDevices chosen = find_devices(devices(), choice);
  output_ = devices()[chosen.output];
  if (chosen.input) input_ = devices()[*chosen.input];
  if (on_jack() && jack_has_stopped)
    throw Error("JACK has stopped, and PortAudio cannot join it again until this program restarts");
  open_stream(agree_on_format(devices(), chosen, choice), choice.buffer_frames);
  try {
    start_stream();
  } catch (const std::exception&) {
    Pa_CloseStream(stream_);
    throw;
  }
}

std::string Device::both_names() const {
  if (!input_ || input_->name == name()) return quote(name());
  return concat("the input ", quote(input_->name), " together with the output ", quote(name()));
}

void Device::open_stream(const CardFormat& format, int buffer_frames) {
  // For any size but JACK's own, PortAudio puts a buffer in between, which adds latency and makes the load uneven.
  const unsigned long frames = on_jack() ? paFramesPerBufferUnspecified : static_cast<unsigned long>(buffer_frames);
  const auto open = [&](const PaStreamParameters* input, const PaStreamParameters* output) {
    return Pa_OpenStream(&stream_, input, output, format.sample_rate, frames, paNoFlag, Callback::run, callback_.get());
  };
  callback_->input_channels = format.input ? static_cast<std::size_t>(format.input->channelCount) : 0;
  callback_->output_channels = static_cast<std::size_t>(format.output.channelCount);
  callback_->last_frames = buffer_frames;
  const PaError result = open(format.input ? &*format.input : nullptr, &format.output);
  if (result != paNoError && format.input && !on_jack()) {
    // PortAudio does not say which end failed, so each is opened alone.
    check_portaudio(open(&*format.input, nullptr), "open the input " + quote(input_->name));
    Pa_CloseStream(stream_);
    check_portaudio(open(nullptr, &format.output), "open the output " + quote(name()));
    Pa_CloseStream(stream_);
  }
  check_portaudio(result, "open " + both_names());
}

void Device::start_stream() {
  const PaStreamInfo& opened = *Pa_GetStreamInfo(stream_);
  sample_rate_ = std::round(opened.sampleRate);  // PortAudio takes one that is merely near.
  latency_seconds_ = believable_latency(opened.inputLatency) + believable_latency(opened.outputLatency);
  callback_->player = std::make_unique<Player>(sample_rate_);
  // If the user may not have it, the stream runs all the same. JACK schedules its clients itself.
  if (Pa_GetHostApiInfo(output_.host)->type == paALSA) PaAlsa_EnableRealtimeScheduling(stream_, 1);
  check_portaudio(Pa_StartStream(stream_), "start " + both_names());
  if (on_jack()) is_being_called();  // Only a callback tells JACK's period.
}

Device::~Device() {
  const Hush hush;
  if (on_jack() && !is_being_called()) {
    // PortAudio would wait ten minutes for the server to stop the stream, so it is left open. A stalled server may
    // call it again.
    jack_has_stopped = true;
    callback_->player->set_playing(false);
    if (Pa_IsStreamActive(stream_) == 1) std::ignore = callback_.release();
    return;
  }
  Pa_CloseStream(stream_);  // It aborts the stream first.
  if (on_jack()) system_.jack_may_be_gone = false;
}

bool Device::is_being_called() {
  callback_->called = false;
  const Clock::time_point deadline = Clock::now() + std::chrono::seconds(2);
  while (!callback_->called && Pa_IsStreamActive(stream_) == 1 && Clock::now() < deadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return callback_->called;
}

Player& Device::player() { return *callback_->player; }
int Device::open_inputs() const { return static_cast<int>(callback_->input_channels); }
int Device::buffer_frames() const { return callback_->last_frames; }
int Device::dropouts() const { return callback_->dropouts; }

double Device::load() const { return Pa_GetStreamCpuLoad(stream_); }

std::string Device::loss() const {
  // Both ends stop together, so either may be the cause.
  const bool one_device = on_jack() || !input_ || input_->name == name();
  return one_device ? concat("the sound device ", quote(name()), " has stopped")
                    : concat("the input ", quote(input_->name), " or the output ", quote(name()), " has stopped");
}

bool Device::is_lost() {
  const Clock::duration waited = Clock::now() - last_checked_;
  last_checked_ += waited;
  // A long wait means that this program was suspended, which says nothing of the device.
  silence_ = callback_->called.exchange(false) ? Clock::duration{}
                                               : silence_ + std::min<Clock::duration>(waited, std::chrono::seconds(1));
  // A JACK server that is merely stalled will go on.
  return Pa_IsStreamActive(stream_) != 1 || (!on_jack() && silence_ > std::chrono::seconds(3));
}

}  // namespace patchfuse
