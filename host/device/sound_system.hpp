#pragma once

#include <string>
#include <vector>

// PortAudio is not thread-safe, so one thread at a time may use what is here.
#include "host/os/process.hpp"

namespace patchfuse {

struct DeviceInfo {
  std::string name;  ///< With its host, as in "system (JACK)".
  int inputs = 0;
  int outputs = 0;
  int host = 0;  ///< Both ends of a stream must be on one host.
  bool on_jack = false;
};

/// PortAudio, for as long as this lives. There may be only one at a time.
class SoundSystem {
 public:
  SoundSystem();
  SoundSystem(const SoundSystem&) = delete;
  SoundSystem& operator=(const SoundSystem&) = delete;
  ~SoundSystem();

  std::vector<DeviceInfo> devices;  ///< By PortAudio's index.
  /// PortAudio joins a JACK server whichever device is used, and aborts the program on leaving one that has gone. So
  /// while this is set, it is left running, and keeps its list of devices.
  bool jack_may_be_gone = false;
};

/// Throws "cannot ACTION: the reason" if `result` is one of PortAudio's errors.
void check_portaudio(int result, std::string_view action);

}  // namespace patchfuse
