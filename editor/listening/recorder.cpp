#include "editor/listening/recorder.hpp"

namespace patchfuse::editor {

void Recorder::start(const std::filesystem::path& output) {
  stop();
  for (const Sound& sound : {playback_.sound(), playback_.sidechain().value_or(Sound())}) {
    const std::filesystem::path* played = std::get_if<std::filesystem::path>(&sound);
    if (played == nullptr) continue;
    refuse_to_overwrite(*played, output);
    refuse_to_overwrite(*played, dry_file_beside(output));
  }
  output_ = output;
  // The tape must be in before the first frame is played, unless playing has to open a device first.
  if (playback_.device() != nullptr && !playback_.is_input_waiting()) start_take();
  if (output_) playback_.set_playing(true);
}

void Recorder::start_take() {
  const bool mono =
      playback_.is_live() ? playback_.sound() == Sound(LiveInput::mono) : playback_.overview().channels() == 1;
  latency_ = latency();
  latency_changed_ = false;
  try {
    take_ = std::make_unique<Take>(
        output_.value_or(""), TakeFormat{static_cast<int>(playback_.device()->sample_rate()), mono ? 1 : 2, latency_},
        notes);
  } catch (const std::exception& error) {
    output_.reset();
    return commands_.complain("Cannot record: " + message_of(error));
  }
  sound_ = playback_.sound();
  opening_ = playback_.openings();
  playback_.device()->player().record_to(take_->tape());
}

void Recorder::stop() {
  const std::optional<std::filesystem::path> output = std::exchange(output_, std::nullopt);
  const std::unique_ptr<Take> take = std::move(take_);
  if (!output || !take) return;
  if (Device* device = playback_.device()) device->player().record_to(nullptr);
  try {
    Names lines = take->finish();
    if (latency_changed_) lines.emplace_back("The patch's latency changed, so the two do not line up all the way.");
    const bool clean = lines.empty();
    lines.insert(lines.begin(), concat("Recorded ", format_fixed(take->seconds(), 1), " s to ", output->string(),
                                       ", with the input in ", dry_file_beside(*output).filename().string(), "."));
    clean ? commands_.tell(lines.front()) : commands_.complain(join(lines, "\n"));
  } catch (const std::exception& error) {
    commands_.complain(concat("The recording was not saved: ", message_of(error), "\nIts spare copy is ",
                              take->spare_copy().string(), "."));
  }
}

void Recorder::tick() {
  if (!output_) return;
  if (take_ && latency() != latency_) latency_changed_ = true;
  if (!playback_.playing()) return stop();
  if (take_ && (take_->has_failed() || playback_.sound() != sound_ || playback_.openings() != opening_)) return stop();
  if (!take_ && playback_.device() != nullptr) start_take();
}

}  // namespace patchfuse::editor
