#include "editor/model/files/file_watch.hpp"

#include <sys/stat.h>

#include <utility>

namespace patchfuse::editor {

// The time is that of the last change of status, which a copy that keeps its dates cannot set back.
std::optional<FileWatch::Stamp> FileWatch::stamp_of(const std::filesystem::path& file) {
  struct stat status{};
  if (stat(file.c_str(), &status) != 0) return std::nullopt;
  return Stamp{status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

void FileWatch::watch(const std::vector<std::filesystem::path>& files) {
  std::map<std::filesystem::path, std::optional<Stamp>> stamps;
  for (const std::filesystem::path& file : files)
    stamps[file] = stamps_.contains(file) ? stamps_[file] : stamp_of(file);
  stamps_ = std::move(stamps);
}

std::vector<std::filesystem::path> FileWatch::take_changed() {
  std::vector<std::filesystem::path> changed;
  for (auto& [file, known] : stamps_) {
    if (const std::optional<Stamp> stamp = stamp_of(file); stamp != std::exchange(known, stamp))
      changed.push_back(file);
  }
  return changed;
}

}  // namespace patchfuse::editor
