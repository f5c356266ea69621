#include "editor/listening/take.hpp"

#include "editor/model/commands/message.hpp"

namespace patchfuse::editor {
namespace {

/// How long the disk may stall.
constexpr std::size_t tape_seconds = 10;

}  // namespace

Take::Take(const std::filesystem::path& output, const TakeFormat& format, const std::filesystem::path& notes)
    : format_(format),
      tape_(std::make_shared<Tape>(tape_seconds * static_cast<std::size_t>(format.sample_rate))),
      output_(output, {format.sample_rate, 2}, {Existing::replace}),
      dry_(dry_file_beside(output), {format.sample_rate, format.dry_channels}, {Existing::replace}),
      spare_(output, format.sample_rate, format.dry_channels, notes),
      frames_to_skip_(format.latency),
      writer_([this](const std::stop_token& stop) { work(stop); }) {}

void Take::write_what_waits() {
  std::vector<Moment> room(4096);
  for (std::span<const Moment> moments; !(moments = tape_->moments.pop(room)).empty();) {
    std::vector<float> wet;
    std::vector<float> dry;
    for (const Moment& moment : moments) {
      dry.insert(dry.end(), moment.input.begin(), moment.input.begin() + format_.dry_channels);
      if (frames_to_skip_ > 0) {
        --frames_to_skip_;
      } else {
        wet.insert(wet.end(), moment.wet.begin(), moment.wet.end());
      }
    }
    spare_.write(wet, dry);
    dry_.write(dry);
    output_.write(wet);
  }
}

// A file whose last write failed cannot be completed, so the take ends while there is still room.
void Take::check_room() const {
  for (const AudioWriter* file : {&output_, &dry_}) {
    std::error_code unknown;
    const std::filesystem::space_info space = std::filesystem::space(file->folder(), unknown);
    if (!unknown && space.capacity > 0 && space.available < format_.spare_bytes) throw Error("the disk is nearly full");
  }
}

void Take::work(const std::stop_token& stop) {
  try {
    for (bool last = false; !last; std::this_thread::sleep_for(std::chrono::milliseconds(20))) {
      last = stop.stop_requested();
      write_what_waits();
      if (!last) check_room();
    }
  } catch (const std::exception& error) {
    fault_ = message_of(error);
    failed_ = true;
  }
}

Names Take::finish() {
  writer_.request_stop();
  writer_.join();
  Names faults;
  if (failed_) faults.push_back("Recording stopped early: " + fault_);
  if (tape_->lost > 0 && !failed_)
    faults.push_back(concat("The disk was too slow, so ", tape_->lost.load(), " frames are missing."));
  dry_.finish();
  if (const std::uint64_t clipped = output_.finish().clipped_samples; clipped > 0)
    faults.push_back(concat(clipped, " samples of the output were clipped. A .wav holds any level."));
  spare_.files().remove();
  return faults;
}

}  // namespace patchfuse::editor
