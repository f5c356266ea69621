#include "editor/listening/spare_take.hpp"

#include <patchfuse/error.hpp>

#include <algorithm>
#include <cerrno>
#include <random>
#include <tuple>

#include "host/audio/audio_reader.hpp"
#include "host/audio/audio_writer.hpp"
#include "host/audio/bytes.hpp"
#include "host/audio/output_format.hpp"
#include "host/os/process.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view note_ending = ".take";
/// A note holds two paths, and no path holds this.
constexpr std::string_view between_paths("\0", 1);

bool is_free_for_a_take(const fs::path& output) {
  std::error_code ignored;
  return !fs::exists(fs::symlink_status(output, ignored)) &&
         !fs::exists(fs::symlink_status(dry_file_beside(output), ignored));
}

/// As "take-unfinished.wav", or "take-unfinished-2.wav" if that is taken.
fs::path free_name_beside(const fs::path& output, std::string_view word, const fs::path& ending) {
  for (int number = 1;; ++number) {
    fs::path name = output.parent_path() /
                    concat(output.stem().string(), "-", word, number == 1 ? "" : concat("-", number), ending.string());
    if (is_free_for_a_take(name)) return name;
  }
}

void copy_audio(const fs::path& from, const fs::path& to) {
  const std::unique_ptr<AudioReader> reader = open_audio(from);
  AudioWriter writer(to, {reader->info.sample_rate, reader->info.channels}, {Existing::keep});
  const std::size_t channels = static_cast<std::size_t>(reader->info.channels);
  std::vector<float> samples(65536 * channels);
  while (const std::size_t frames = reader->read(samples)) writer.write(std::span(samples).first(frames * channels));
  writer.finish();
}

}  // namespace

fs::path dry_file_beside(const fs::path& output) {
  return output.parent_path() / (output.stem().string() + "-dry.wav");
}

GrowingWav::GrowingWav(const fs::path& path, int sample_rate, int channels) : file_(Descriptor::create(path)) {
  const std::string header = streamed_wav_header({sample_rate, channels}, Encoding::float32);
  header_bytes_ = header.size();
  file_.write(header);
  write({});
}

// The samples go first, so that the header never counts more than is there.
void GrowingWav::write(std::span<const float> samples) {
  file_.seek(header_bytes_ + data_bytes_);
  file_.write(samples.data(), samples.size_bytes());
  data_bytes_ += samples.size_bytes();
  for (const std::uint64_t length_at : {std::uint64_t{4}, header_bytes_ - 4}) {
    // Each counts all that follows it. The largest value means "up to the end".
    const std::uint64_t length = std::min<std::uint64_t>(header_bytes_ + data_bytes_ - length_at - 4, UINT32_MAX);
    file_.write_at(length_at, bytes_of(length, 4, ByteOrder::little));
  }
}

void SpareFiles::remove() const {
  std::error_code ignored;
  for (const fs::path& file : {copy, dry_file_beside(copy), note}) fs::remove(file, ignored);
}

SpareTake::SpareTake(const fs::path& output, int sample_rate, int dry_channels, const fs::path& notes)
    : files_{fs::absolute(output), free_name_beside(fs::absolute(output), "unfinished", ".wav"), {}},
      wet_(files_.copy, sample_rate, 2),
      dry_(dry_file_beside(files_.copy), sample_rate, dry_channels) {
  std::ignore = wet_.file().try_locking();
  if (notes.empty()) return;
  std::error_code ignored;
  fs::create_directories(notes, ignored);
  files_.note = notes / concat(process_id(), "-", std::random_device{}(), note_ending);
  try {
    write_file(files_.note, concat(files_.output.string(), between_paths, files_.copy.string()), Existing::keep);
  } catch (const Error&) {
    files_.note.clear();  // That is no reason to refuse the take.
  }
}

void SpareTake::write(std::span<const float> wet, std::span<const float> dry) {
  wet_.write(wet);
  dry_.write(dry);
}

LeftTake::LeftTake(SpareFiles files, Descriptor lock) : files_(std::move(files)), lock_(std::move(lock)) {
  const AudioInfo dry = open_audio(dry_file_beside(files_.copy))->info;
  seconds_ = static_cast<double>(dry.likely_frames.value_or(0)) / dry.sample_rate;
}

std::vector<LeftTake> LeftTake::find_all(const fs::path& notes) {
  std::vector<LeftTake> takes;
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(notes, ignored)) {
    const fs::path& note = entry.path();
    if (note.extension() != note_ending) continue;
    try {
      const std::string text = read_file(note);
      const std::vector<std::string_view> paths = split(text, between_paths);
      const SpareFiles files{paths.front(), paths.back(), note};
      // The user has moved or removed it. If its folder is gone too, its disk may only be unplugged.
      if (!fs::exists(files.copy, ignored) && fs::exists(files.copy.parent_path(), ignored)) fs::remove(note, ignored);
      Descriptor lock = Descriptor::open_to_read(files.copy);
      if (lock.try_locking()) takes.push_back({files, std::move(lock)});
    } catch (const Error&) {
      continue;  // What cannot be read now stays where it is.
    }
  }
  return takes;
}

fs::path LeftTake::restore() const {
  const fs::path& wanted = files_.output;
  fs::path output = is_free_for_a_take(wanted) ? wanted : free_name_beside(wanted, "restored", wanted.extension());
  copy_audio(files_.copy, output);
  copy_audio(dry_file_beside(files_.copy), dry_file_beside(output));
  files_.remove();
  return output;
}

}  // namespace patchfuse::editor
