#pragma once

#include <portaudio.h>

#include "host/device/device_choice.hpp"

namespace patchfuse {

/// What to ask PortAudio for.
struct CardFormat {
  PaStreamParameters output{};
  std::optional<PaStreamParameters> input{};
  int sample_rate = 0;
};

/// Tries each device alone, to find a rate that both have. What it throws names the one at fault.
CardFormat agree_on_format(const std::vector<DeviceInfo>& devices, ChosenDevices chosen, const DeviceChoice& choice);

}  // namespace patchfuse
