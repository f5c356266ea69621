#include "host/device/sound_system.hpp"

#include <patchfuse/error.hpp>

#include <mutex>

#include <portaudio.h>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// PortAudio counts its starts, and numbers JACK ports from 0 again only when all are undone. So it gets just one.
bool portaudio_is_running = false;

const char* reason_for(PaError result) {
  if (result == paDeviceUnavailable) return "another program is using it, or it has been unplugged";
  // ALSA's refusals come under this name, even when there is only one device.
  if (result == paBadIODeviceCombination) return "the driver refuses";
  const char* host_text = result == paUnanticipatedHostError ? Pa_GetLastHostErrorInfo()->errorText : nullptr;
  return host_text != nullptr ? host_text : Pa_GetErrorText(result);
}

}  // namespace

void check_portaudio(int result, std::string_view action) {
  if (result < paNoError) throw Error(concat("cannot ", action, ": ", reason_for(result)));
}

SoundSystem::SoundSystem() {
  const Hush hush;
  if (!portaudio_is_running) check_portaudio(Pa_Initialize(), "start the sound system");
  portaudio_is_running = true;
  for (PaDeviceIndex index = 0; index < Pa_GetDeviceCount(); ++index) {
    const PaDeviceInfo& info = *Pa_GetDeviceInfo(index);
    const PaHostApiInfo& host = *Pa_GetHostApiInfo(info.hostApi);
    const bool on_jack = host.type == paJACK;
    devices.push_back({concat(info.name, " (", on_jack ? "JACK" : host.name, ")"), info.maxInputChannels,
                       info.maxOutputChannels, info.hostApi, on_jack});
  }
  jack_may_be_gone = Pa_HostApiTypeIdToHostApiIndex(paJACK) >= 0;
}

SoundSystem::~SoundSystem() {
  if (jack_may_be_gone) return;
  const Hush hush;
  Pa_Terminate();
  portaudio_is_running = false;
}

}  // namespace patchfuse
