#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace patchfuse {

/// It differs once a file has been changed or replaced.
struct FileStamp {
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::int64_t seconds = 0;
  std::int64_t nanoseconds = 0;

  bool operator==(const FileStamp&) const = default;
};

/// Nothing if there is no such file.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file);

}  // namespace patchfuse
