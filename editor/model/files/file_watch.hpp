#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

namespace patchfuse::editor {

/// Notices files that change, come or go. It looks at them by name, so one that is replaced by renaming counts too.
class FileWatch {
 public:
  /// Replaces the list. A file that stays on it keeps any change that has not been taken.
  void watch(const std::vector<std::filesystem::path>& files);
  std::vector<std::filesystem::path> take_changed();

 private:
  struct Stamp {
    std::uint64_t inode = 0;
    std::int64_t size = 0;
    std::int64_t seconds = 0;
    std::int64_t nanoseconds = 0;

    bool operator==(const Stamp&) const = default;
  };

  static std::optional<Stamp> stamp_of(const std::filesystem::path& file);

  std::map<std::filesystem::path, std::optional<Stamp>> stamps_;
};

}  // namespace patchfuse::editor
