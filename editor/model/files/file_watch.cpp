#include "editor/model/files/file_watch.hpp"

#include <utility>

namespace patchfuse::editor {

void FileWatch::watch(const std::vector<std::filesystem::path>& files) {
  std::map<std::filesystem::path, std::optional<FileStamp>> stamps;
  for (const std::filesystem::path& file : files)
    stamps[file] = stamps_.contains(file) ? stamps_[file] : stamp_of(file);
  stamps_ = std::move(stamps);
}

std::vector<std::filesystem::path> FileWatch::take_changed() {
  std::vector<std::filesystem::path> changed;
  for (auto& [file, known] : stamps_) {
    if (const std::optional<FileStamp> stamp = stamp_of(file); stamp != std::exchange(known, stamp))
      changed.push_back(file);
  }
  return changed;
}

}  // namespace patchfuse::editor
