#include "tests/support/files.hpp"

#include <sndfile.h>
#include <sys/wait.h>

#include <algorithm>
#include <cstring>
#include <fstream>

namespace patchfuse::test {

namespace fs = std::filesystem;

Sound read_sound(const fs::path& path) {
  SF_INFO info{};
  SNDFILE* file = sf_open(path.c_str(), SFM_READ, &info);
  if (file == nullptr) throw std::runtime_error(path.string() + ": " + sf_strerror(nullptr));
  Sound sound{Audio(info.channels), info.samplerate, info.format};
  Samples block(size_t{4096} * info.channels);
  while (const sf_count_t count = sf_read_float(file, block.data(), block.size())) {
    for (sf_count_t i = 0; i < count; ++i) sound.audio[i % info.channels].push_back(block[i]);
  }
  sf_close(file);
  return sound;
}

std::string read_text(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

std::string recording(const std::string& name) { return "/usr/share/sonic-pi/samples/" + name + ".flac"; }

InFolder::InFolder() {
  std::string name = fs::temp_directory_path() / "patchfuse-test-XXXXXX";
  folder = fs::path(mkdtemp(name.data())) / "work";
  fs::create_directory(folder);
}

InFolder::~InFolder() {
  std::locale::global(std::locale::classic());
  fs::remove_all(folder.parent_path());
}

void InFolder::adopt_german_locale() const {
  must("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8");
  setenv("LOCPATH", folder.c_str(), 1);
  std::locale::global(std::locale("de_DE.UTF-8"));
}

Outcome InFolder::shell(const std::string& command) const {
  write("../script", concat("set -o pipefail\nunset XDG_CACHE_HOME\nexport PATH='" BUILD_FOLDER "':$PATH HOME='",
                            folder.parent_path().string(), "'\n", command));
  const int status =
      std::system(concat("cd '", folder.string(), "' && bash ../script </dev/null >../out 2>../err").c_str());
  return {WEXITSTATUS(status), text("../out"), text("../err")};
}

std::string InFolder::must(const std::string& command) const {
  const Outcome outcome = shell("set -e\n" + command);
  if (outcome.status != 0)
    throw std::runtime_error(concat(command, "\nfailed: ", outcome.err.substr(0, 4000), outcome.out.substr(0, 4000)));
  return outcome.out;
}

void InFolder::write(const std::string& name, const std::string& text) const {
  std::ofstream(folder / name, std::ios::binary) << text;
}

void InFolder::write_sound(const std::string& name, const Audio& audio, int rate) const {
  SF_INFO info{0, rate, static_cast<int>(audio.size()), SF_FORMAT_WAV | SF_FORMAT_FLOAT, 0, 0};
  SNDFILE* file = sf_open((folder / name).c_str(), SFM_WRITE, &info);
  Samples interleaved;
  for (size_t i = 0; i < audio.front().size(); ++i) {
    for (const Samples& channel : audio) interleaved.push_back(channel[i]);
  }
  sf_write_float(file, interleaved.data(), interleaved.size());
  sf_close(file);
}

Names InFolder::files() const {
  Names names;
  for (const auto& entry : fs::recursive_directory_iterator(folder))
    names.push_back(entry.path().lexically_relative(folder));
  std::ranges::sort(names);
  return names;
}

Audio InFolder::praat(const std::string& arguments, size_t channels, size_t frames) const {
  must("praat --run " + arguments);
  std::string bytes = text("out.matrix");
  std::ranges::reverse(bytes);  // Big-endian doubles, at the end of the file.
  Audio audio(channels, Samples(frames));
  for (size_t i = 0; i < channels * frames; ++i) {
    double value = 0;
    std::memcpy(&value, &bytes.at(8 * (channels * frames - 1 - i)), 8);
    audio[i / frames][i % frames] = std::isfinite(value) ? value : 0;
  }
  return audio;
}

}  // namespace patchfuse::test
