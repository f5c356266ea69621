#include "cli/play.hpp"

#include <csignal>
#include <iostream>
#include <thread>
#include <utility>

#include "cli/commands.hpp"
#include "cli/patch_options.hpp"
#ifdef PATCHFUSE_PLAYBACK
#include "host/device/device.hpp"
#endif

namespace patchfuse::cli {
namespace {

struct PlayArguments {
  PatchOptions patch;
  std::string input;
  std::string sidechain;
  std::string device;
  std::string input_device;
  std::optional<double> input_channel;
  std::optional<double> input_gain;
  std::optional<double> rate;
  std::optional<double> buffer;
  std::optional<double> volume;
  bool loop = false;
};

#ifdef PATCHFUSE_PLAYBACK

/// Holds back Ctrl-C while it lives, so that the sound can fade and the device can be closed.
class Interruption {
 public:
  Interruption() : on_interrupt_(std::signal(SIGINT, note)), on_terminate_(std::signal(SIGTERM, note)) {}
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;
  ~Interruption() {
    std::signal(SIGINT, on_interrupt_);
    std::signal(SIGTERM, on_terminate_);
    if (happened()) std::raise(noted);
  }

  static bool happened() { return noted != 0; }

 private:
  static void note(int signal) {
    noted = signal;
    alarm(3);  // In case closing hangs on a stalled pipe or device.
  }

  static inline std::atomic<int> noted = 0;
  void (*on_interrupt_)(int);
  void (*on_terminate_)(int);
};

DeviceChoice device_choice(const PlayArguments& given, InputChannels inputs) {
  const bool live = given.input.empty();
  return {.output = given.device,
          .input = live ? given.input_device : "",
          .buffer_frames = static_cast<int>(given.buffer.value_or(live ? 256 : 1024)),
          .input_channels = live ? static_cast<int>(inputs.first + inputs.count) : 0,
          .sample_rate = static_cast<int>(given.rate.value_or(0))};
}

/// As in "input 2 of NAME". It throws if the device has no such input.
std::string describe_inputs(const Device& device, InputChannels inputs) {
  const int first = static_cast<int>(inputs.first) + 1;
  const DeviceInfo& card = *device.input();
  if (first > card.inputs) {
    throw Error(concat(quote(card.name), " has no input ", first, "; --input-channel can be ",
                       card.inputs == 1 ? "only 1" : concat("1 to ", card.inputs)));
  }
  const bool pair = inputs.count == 2 && first < card.inputs;
  return concat(pair ? concat("inputs ", first, " and ", first + 1) : concat("input ", first), " of ", card.name);
}

void warn(const std::string& file, const std::string& message) { print({{Severity::warning, file, {}, message}}); }

/// Returns at the source's end, or on Ctrl-C.
void wait_while_playing(Device& device, const std::string& file) {
  bool warned = false;
  for (bool ended = false; !ended && !Interruption::happened();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    ended = device.player().source_ended();
    if (device.player().source_cut_short() && !std::exchange(warned, true))
      warn(file, "it is truncated or damaged; playing what it holds");
    if (!ended && device.is_lost()) {
      // Unwinding would wait for the source's thread, which a quiet pipe holds up.
      print({{.message = device.loss()}});
      std::_Exit(static_cast<int>(Status::bad_input));
    }
  }
}

/// A source's first opening is `first`, which can be made early.
OpenSound opener(std::unique_ptr<AudioReader> first, const std::string& file) {
  const std::shared_ptr<std::unique_ptr<AudioReader>> held =
      std::make_shared<std::unique_ptr<AudioReader>>(std::move(first));
  return [held, file] { return *held ? std::move(*held) : open_audio(file); };
}

void play(const Patch& patch, const PlayArguments& given) {
  using namespace std::chrono_literals;
  const bool live = given.input.empty();
  // The first opening comes before the device's, so that a bad file is reported even where there is no sound.
  std::unique_ptr<AudioReader> first = live ? nullptr : open_audio(given.input);
  const std::string file_name = live ? "" : first->name;
  const OpenSound open = opener(std::move(first), given.input);
  const OpenSound open_sidechain =
      given.sidechain.empty() ? nullptr : opener(open_audio(given.sidechain), given.sidechain);
  const Repeat repeat = given.loop ? Repeat::loop : Repeat::once;

  const InputChannels inputs{static_cast<std::size_t>(given.input_channel.value_or(1)) - 1,
                             patch.channels == Channels::stereo ? 2U : 1U};
  const Interruption interruption;
  Device device(device_choice(given, inputs));
  const std::string source = live ? describe_inputs(device, inputs) : given.input;
  if (device.on_jack() && given.buffer && *given.buffer != device.buffer_frames())
    warn({}, concat("JACK runs at its own period of ", device.buffer_frames(), " frames, so --buffer has no effect"));
  CompileOptions options = given.patch.compile_options();
  options.sample_rate = device.sample_rate();
  options.channels = 2;
  Processor processor = compile(patch, options);
  print(processor.warnings());
  if (open_sidechain && !processor.has_sidechain())
    warn(given.sidechain, "it is not heard, because no 'sidechain' node of the patch reaches 'out'");
  if (!open_sidechain && processor.has_sidechain())
    warn({},
         "the patch listens to a side-chain, and none was given, so it hears silence; give one with --sidechain FILE");
  const std::chrono::duration<double> latency(processor.latency() / device.sample_rate() + device.latency_seconds());

  Player& player = device.player();
  player.offer(processor);
  player.set_source(live ? live_source(inputs) : streamed_source(open, device.sample_rate(), repeat));
  if (open_sidechain) player.set_sidechain(streamed_source(open_sidechain, device.sample_rate(), repeat));
  player.set_input_gain(static_cast<float>(given.input_gain.value_or(1)));
  player.set_volume(static_cast<float>(given.volume.value_or(1)));
  std::cerr << concat("playing ", source, " on ", device.name(), " at ", device.sample_rate(), " Hz, ",
                      device.buffer_frames(), " frames a buffer, ", format_fixed(1000 * latency.count(), 1),
                      " ms late; Ctrl-C stops\n");
  std::this_thread::sleep_for(100ms);  // The source reads ahead, and the patch is taken with no fade.
  player.set_playing(true);
  wait_while_playing(device, file_name);
  if (!Interruption::happened()) std::this_thread::sleep_for(latency + 50ms);
  player.set_playing(false);
  std::this_thread::sleep_for(100ms);
  if (player.read_meters().limited) warn({}, "the safety ceiling turned the sound down; lower --volume");
}

#else

void play(const Patch& /*patch*/, const PlayArguments& /*given*/) {
  throw Error(
      "this patchfuse was built without playback; install PortAudio, and build with "
      "-DPATCHFUSE_PLAYBACK=ON");
}

#endif

Status run(const PlayArguments& given) {
  const bool has_file = !given.input.empty() || !given.sidechain.empty();
  if (given.loop && (!has_file || given.input == "-" || given.sidechain == "-"))
    throw UsageError("--loop needs a file");
  if (given.input == "-" && given.sidechain == "-") throw UsageError("standard input can be read only once");
  if (!given.input.empty() && (given.input_channel || given.input_gain))
    throw UsageError("--input-channel and --input-gain are for the live input, so give no file with them");
  play(given.patch.load(), given);
  return Status::success;
}

}  // namespace

void play_file(const std::filesystem::path& file) {
  Patch plain;
  plain.connect("in -> out");
  PlayArguments given;
  given.input = file.string();
  play(plain, given);
}

void describe_play(Command& command) {
  const std::shared_ptr<PlayArguments> given = std::make_shared<PlayArguments>();
  given->patch.describe(command);
  command.text("INPUT", "", given->input, "An audio file; - reads a pipe. Default: the sound card's input");
  command.text("--sidechain", "FILE", given->sidechain, "The sound for the patch's sidechain nodes");
  command.flag("--loop", given->loop, "Repeat each file until Ctrl-C");
  command.text("--device", "NAME", given->device, "The output and its input, by any part of the name; jack means JACK");
  command.text("--input-device", "NAME", given->input_device, "Another device for the live input");
  command.number("--input-channel", "N", {.kind = ParameterKind::integer, .minimum = 1, .maximum = 1024},
                 given->input_channel, "The live input, from 1 (default 1). A stereo patch takes the next too");
  command.number("--input-gain", "GAIN", {.minimum = 0, .maximum = 100, .unit = Unit::gain}, given->input_gain,
                 "For the live input, plain or in dB (default 1)");
  command.number("--rate", "HZ",
                 {.kind = ParameterKind::integer, .minimum = 4000, .maximum = 768000, .unit = Unit::hertz}, given->rate,
                 "Default: the sound server's, or one that both devices have");
  command.number("--buffer", "FRAMES", {.kind = ParameterKind::integer, .minimum = 16, .maximum = 8192}, given->buffer,
                 "Default: 256 for the live input, and 1024 for a file. JACK keeps its own");
  command.number("--volume", "GAIN", {.minimum = 0, .maximum = 1, .unit = Unit::gain}, given->volume,
                 "Plain or in dB (default 1)");
  command.examples({"patchfuse play warm-bass bass.wav --loop", "patchfuse play multiband-live --device jack",
                    "patchfuse play diode-pedal --device USB --input-channel 2 --input-gain 6dB --buffer 128"});
  command.on_run([given] { return run(*given); });
}

}  // namespace patchfuse::cli
