#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "host/os/file_stamp.hpp"

namespace patchfuse::editor {

/// Notices files that change, come or go. It looks at them by name, so one that is replaced by renaming counts too.
class FileWatch {
 public:
  /// Replaces the list. A file that stays on it keeps any change that has not been taken.
  void watch(const std::vector<std::filesystem::path>& files);
  std::vector<std::filesystem::path> take_changed();

 private:
  std::map<std::filesystem::path, std::optional<FileStamp>> stamps_;
};

}  // namespace patchfuse::editor
