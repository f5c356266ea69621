#include "host/device/stream_format.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text/text.hpp"
#include "host/device/server_rate.hpp"

namespace patchfuse {
namespace {

/// The best first. Nearly every card has 48 kHz, and ALSA's own mixer runs at it.
constexpr std::array usual_rates{48000, 44100, 96000, 88200, 192000, 176400, 32000, 24000, 22050, 16000, 11025, 8000};

/// The input or the output of a stream.
struct StreamEnd {
  int index;
  const DeviceInfo* device;
  bool is_input;
  int least_channels;

  [[nodiscard]] std::string title() const {
    return concat(is_input ? "the input " : "the output ", quote(device->name));
  }
  [[nodiscard]] int own_rate() const {
    return static_cast<int>(std::lround(Pa_GetDeviceInfo(index)->defaultSampleRate));
  }
  [[nodiscard]] bool may_be_a_server() const {
    return contains({"default (ALSA)", "pulse (ALSA)", "pipewire (ALSA)"}, device->name);
  }
};

struct Trial {
  PaStreamParameters parameters;
  PaError result;
};

/// A card may take only certain numbers of channels, so more are tried than are needed.
Trial try_rate(const StreamEnd& end, int rate) {
  Trial trial{{end.index, 0, paFloat32, 0, nullptr}, paInvalidChannelCount};
  const int most = end.is_input ? end.device->inputs : end.device->outputs;
  for (int count = std::min(end.least_channels, most); count <= most && trial.result == paInvalidChannelCount;
       ++count) {
    trial.parameters.channelCount = count;
    trial.result = end.is_input ? Pa_IsFormatSupported(&trial.parameters, nullptr, rate)
                                : Pa_IsFormatSupported(nullptr, &trial.parameters, rate);
  }
  // No rate will help, and PortAudio waits for a busy card at each try.
  if (trial.result == paDeviceUnavailable) check_portaudio(trial.result, "open " + end.title());
  return trial;
}

/// As in "44100 or 48000 Hz". It throws if the device does not open at any.
std::string rates_of(const StreamEnd& end) {
  std::vector<int> rates(usual_rates.begin(), usual_rates.end());
  if (std::ranges::count(rates, end.own_rate()) == 0) rates.push_back(end.own_rate());
  std::ranges::sort(rates);
  Names working;
  for (const int rate : rates) {
    if (try_rate(end, rate).result == paFormatIsSupported) working.push_back(concat(rate));
  }
  if (working.empty()) check_portaudio(try_rate(end, end.own_rate()).result, "open " + end.title());
  return list_of(working) + " Hz";
}

std::vector<int> rates_to_try(const std::vector<StreamEnd>& ends, const DeviceChoice& choice) {
  if (choice.sample_rate > 0) return {choice.sample_rate};
  if (ends.front().device->on_jack) return {ends.front().own_rate()};
  std::vector<int> rates(usual_rates.begin(), usual_rates.end());
  for (const StreamEnd& end : ends) rates.push_back(end.own_rate());
  if (std::ranges::any_of(ends, &StreamEnd::may_be_a_server)) {
    if (const std::optional<int> rate = sound_server_rate()) rates.insert(rates.begin(), *rate);
  }
  return rates;
}

std::string why_no_rate_suits(const std::vector<StreamEnd>& ends, const DeviceChoice& choice) {
  Names offers;
  for (const StreamEnd& end : ends) {
    const std::string rates = rates_of(end);
    if (choice.sample_rate > 0 && try_rate(end, choice.sample_rate).result != paFormatIsSupported)
      return concat(end.title(), " cannot run at ", choice.sample_rate, " Hz; use ", rates);
    offers.push_back(concat(end.title(), " runs at ", rates));
  }
  return concat("the devices have no rate in common: ", join(offers, ", and "),
                "; use one device for both, or go through a sound server");
}

}  // namespace

CardFormat agree_on_format(const std::vector<DeviceInfo>& devices, ChosenDevices chosen, const DeviceChoice& choice) {
  std::vector<StreamEnd> ends{{chosen.output, &devices[chosen.output], false, 2}};
  if (chosen.input) {
    const DeviceInfo& input = devices[*chosen.input];
    // A sound server that is asked for one channel mixes both inputs into it.
    const int on_alsa = std::max(choice.input_channels, 2);
    const int on_jack = choice.all_jack_inputs ? input.inputs : choice.input_channels;
    ends.push_back({*chosen.input, &input, true, input.on_jack ? on_jack : on_alsa});
  }
  for (const int rate : rates_to_try(ends, choice)) {
    std::vector<PaStreamParameters> agreed;
    for (const StreamEnd& end : ends) {
      Trial trial = try_rate(end, rate);
      if (trial.result != paFormatIsSupported) break;
      trial.parameters.suggestedLatency = 2.0 * choice.buffer_frames / rate;
      agreed.push_back(trial.parameters);
    }
    if (agreed.size() == ends.size())
      return {agreed.front(), chosen.input ? std::optional(agreed.back()) : std::nullopt, rate};
  }
  throw Error(why_no_rate_suits(ends, choice));
}

}  // namespace patchfuse
