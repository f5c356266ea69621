#include "editor/sound/studio.hpp"

#include <patchfuse/patchfuse.hpp>

#include "editor/sound/knobs.hpp"

namespace patchfuse::editor {
namespace {

using Clock = std::chrono::steady_clock;

/// Null if the patch is at fault, which the analysis reports.
std::shared_ptr<Processor> try_compiling(const Patch& patch, double sample_rate) {
  try {
    return std::make_shared<Processor>(compile(patch, {.sample_rate = sample_rate, .channels = 2, .quick = true}));
  } catch (const std::exception&) {
    return nullptr;
  }
}

int input_channels_of(const Sound& sound) {
  const LiveInput* live = std::get_if<LiveInput>(&sound);
  return live == nullptr ? 0 : static_cast<int>(*live);
}

}  // namespace

std::unique_ptr<AudioReader> open_sound(const Sound& sound) {
  if (const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound)) {
    std::error_code ignored;
    if (*file == "-" || std::filesystem::is_other(*file, ignored))
      throw Error(file->string(), "a sound to loop must be an ordinary file");
    return open_audio(*file);
  }
  return open_demo(std::holds_alternative<Demo>(sound) ? std::get<Demo>(sound) : Demo::guitar);
}

std::string message_of(const std::exception& error) { return replace_all(error.what(), "error: ", ""); }

Studio::Studio(Document& document) : document_(document) {
  document.listen([this](Change change) { follow(change); });
  follow(Change::opened);
}

void Studio::follow(Change change) {
  if (change == Change::selected) return;
  const std::string structure = structure_of(document_.patch());
  const bool rewired = structure != std::exchange(structure_, structure);
  if (rewired) compile_patch();
  // Another patch's knobs mean nothing to the code that is still playing.
  if (!rewired || change != Change::opened) {
    if (device_) set_knobs(device_->player().patch, document_.diagram());
    if (probe_) set_knobs(*probe_, document_.diagram());
  }
  if (change == Change::opened) diagnostics_.clear();
  const std::string sound_of_it = structure + to_yaml({.nodes = document_.patch().nodes});
  if (sound_of_it != std::exchange(analysed_, sound_of_it) || change == Change::opened) analyse();
}

void Studio::compile_patch() {
  // A new device has nothing playing yet, so while the patch is at fault it gets the last good one.
  const std::optional<Patch> fallback = device_ && device_->player().patch.collect() == 0 ? last_good_ : std::nullopt;
  compiler_.start([this, patch = document_.patch(), fallback, rate = sample_rate(),
                   generation = ++generation_]() -> Worker::Result {
    const Clock::time_point start = Clock::now();
    std::shared_ptr<Processor> processor = try_compiling(patch, rate);
    const bool valid = processor != nullptr;
    if (!valid && fallback) processor = try_compiling(*fallback, rate);
    if (!processor) return {};
    const Build build{processor->latency(), rate, std::chrono::duration<double>(Clock::now() - start).count()};
    return [this, processor, build, valid, generation] {
      if (generation != generation_) return;
      build_ = build;
      if (valid) last_good_ = document_.patch();
      set_knobs(*processor, document_.diagram());
      if (device_) device_->player().patch.offer(std::move(*processor));
    };
  });
}

void Studio::compile_probe() {
  probe_generation_ = generation_;
  prober_.start([this, patch = document_.patch(), rate = sample_rate()]() -> Worker::Result {
    try {
      return [this, probe = std::make_shared<LevelProbe>(patch, rate)] {
        probe_ = probe;
        set_knobs(*probe_, document_.diagram());
      };
    } catch (const std::exception&) {
      return {};  // The last levels go on, as the last sound does.
    }
  });
}

void Studio::analyse() {
  analyst_.start(
      [this, patch = document_.patch(), sound = sound_, tone = tone_, rate = sample_rate()]() -> Worker::Result {
        Diagnostics found;
        std::optional<Analysis> analysis;
        try {
          found = check(patch, {.sample_rate = rate, .channels = 2});
          if (!bench_.excerpt || bench_.sound != sound)
            bench_.excerpt = std::make_shared<const Excerpt>(*open_sound(sound));
          bench_.sound = sound;
          if (!has_errors(found)) analysis = bench_.analyser.analyse(patch, bench_.excerpt, tone);
        } catch (const std::exception& error) {
          found.push_back({.message = message_of(error)});
        }
        return [this, found, analysis] {
          diagnostics_ = found;
          if (analysis) analysis_ = analysis;
          if (on_analysed) on_analysed();
        };
      });
}

void Studio::close_device() {
  device_.reset();
  playing_ = false;
}

void Studio::open_device(DeviceChoice choice) {
  const bool was_playing = playing_;
  close_device();
  choice_ = std::move(choice);
  choice_.input_channels = input_channels_of(sound_);
  try {
    device_ = std::make_unique<Device>(choice_);
  } catch (const Error& error) {
    device_fault_ = message_of(error);
    return;
  }
  device_fault_.clear();
  set_dry(dry_);
  set_volume(volume_);
  connect_source();
  compile_patch();
  set_playing(was_playing);
}

void Studio::connect_source() {
  if (!device_) return;
  source_failed_ = false;
  try {
    const OpenSound open = [sound = sound_] { return open_sound(sound); };
    device_->player().set_source(input_channels_of(sound_) > 0 ? live_source()
                                                               : streamed_source(open, sample_rate(), Repeat::loop));
  } catch (const Error& error) {
    source_failed_ = true;
    if (on_fault) on_fault(message_of(error));
  }
}

void Studio::set_sound(Sound sound) {
  if (const std::filesystem::path* file = std::get_if<std::filesystem::path>(&sound)) {
    const std::unique_ptr<AudioReader> reader = open_sound(sound);
    std::vector<float> frame(static_cast<std::size_t>(reader->info.channels));
    if (reader->read(frame) == 0) throw Error(file->string(), "it holds no samples");
  }
  const Sound before = std::exchange(sound_, std::move(sound));
  if (input_channels_of(sound_) == input_channels_of(before)) {
    connect_source();
  } else {
    // A microphone may howl, so the live input waits for the user to press play.
    if (input_channels_of(sound_) > 0) playing_ = false;
    open_device(choice_);
    if (!device_ && input_channels_of(sound_) > 0) {
      const std::string fault = device_fault_;
      sound_ = before;
      open_device(choice_);
      throw Error(fault);
    }
  }
  analyse();
}

void Studio::set_playing(bool playing) {
  if (playing && !device_) open_device(choice_);
  if (playing && source_failed_) connect_source();
  playing_ = playing && device_ && !source_failed_;
  if (device_) device_->player().set_playing(playing_);
}

void Studio::set_dry(bool dry) {
  dry_ = dry;
  if (device_) device_->player().set_dry(dry);
}

void Studio::set_volume(float gain) {
  volume_ = gain;
  if (device_) device_->player().set_volume(gain);
}

void Studio::next_test_tone() {
  const std::map<double, double> next{{101, 997}, {997, 4999}, {4999, 101}};
  tone_.frequency = next.at(tone_.frequency);
  analyse();
}

void Studio::watch_device() {
  if (device_->is_lost()) {
    device_fault_ = concat(quote(device_->name()), " has stopped");
    return close_device();
  }
  Player& player = device_->player();
  player.collect();
  // A probe that cannot keep up skips audio, and does not hold up the window.
  const Clock::time_point deadline = Clock::now() + std::chrono::milliseconds(5);
  Block block;
  while (const std::size_t frames = player.tap.pop(block, block_frames)) {
    if (probe_ && Clock::now() < deadline) probe_->measure(block, frames, levels_);
  }
  std::string fault;
  try {
    if (!playing_ || !player.source_ended()) return;
    fault = "the sound has run out";
  } catch (const std::exception& error) {
    fault = message_of(error);
  }
  source_failed_ = true;
  set_playing(false);
  if (on_fault) on_fault(fault);
}

void Studio::tick() {
  compiler_.deliver();
  analyst_.deliver();
  prober_.deliver();
  if (playing_ && probe_generation_ != generation_ && compiler_.idle()) compile_probe();
  if (device_) watch_device();
}

bool Studio::settled() { return compiler_.idle() && analyst_.idle() && prober_.idle(); }

}  // namespace patchfuse::editor
