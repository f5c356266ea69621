#include "host/os/file_stamp.hpp"

#include <sys/stat.h>

namespace patchfuse {

// The time is that of the last change of status, which a copy that keeps its dates cannot set back.
std::optional<FileStamp> stamp_of(const std::filesystem::path& file) {
  struct stat status{};
  if (stat(file.c_str(), &status) != 0) return std::nullopt;
  return FileStamp{status.st_ino, status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

}  // namespace patchfuse
