#include "host/device/server_rate.hpp"

#include <charconv>

#include "host/os/child_process.hpp"

namespace patchfuse {
namespace {

/// Empty if the program is missing, fails or hangs.
std::string answer_of(const Names& question) {
  Names command{"env", "LC_ALL=C", "timeout", "2"};
  command.insert(command.end(), question.begin(), question.end());
  ChildProcess program(command);
  std::string answer;
  return program.started() && program.finish(&answer) ? answer : "";
}

/// The number that follows `before`, on the first line that holds `key`, if it is above 0.
std::optional<int> number_on_line(std::string_view text, std::string_view key, std::string_view before) {
  for (const std::string_view line : split(text, "\n")) {
    const std::size_t start = line.find(before, line.find(key));
    if (start == std::string_view::npos) continue;
    int number = 0;
    std::from_chars(line.data() + start + before.size(), line.data() + line.size(), number);
    if (number > 0) return number;
  }
  return std::nullopt;
}

}  // namespace

std::optional<int> sound_server_rate() {
  // "Default Sample Specification: s16le 2ch 44100Hz"
  const std::string pulse = answer_of({"pactl", "info"});
  const std::optional<int> pulse_rate = number_on_line(pulse, "Default Sample Specification:", "ch ");
  // PipeWire may run beside PulseAudio, for video alone.
  if (pulse_rate && pulse.find("PipeWire") == std::string::npos) return pulse_rate;

  // "update: id:0 key:'clock.rate' value:'48000' type:''"
  const std::string settings = answer_of({"pw-metadata", "-n", "settings"});
  for (const std::string_view key : {"'clock.force-rate'", "'clock.rate'"}) {
    if (const std::optional<int> rate = number_on_line(settings, key, "value:'")) return rate;
  }
  return pulse_rate;
}

}  // namespace patchfuse
