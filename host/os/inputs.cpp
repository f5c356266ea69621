#include "host/os/inputs.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <patchfuse/error.hpp>

#include <optional>

namespace patchfuse {
namespace {

/// Nothing, unless it is a regular file.
std::optional<std::pair<dev_t, ino_t>> device_and_inode(const std::filesystem::path& name, int standard_stream) {
  struct stat status{};
  const bool found = (name == "-" ? fstat(standard_stream, &status) : stat(name.c_str(), &status)) == 0;
  return found && S_ISREG(status.st_mode) ? std::optional(std::pair(status.st_dev, status.st_ino)) : std::nullopt;
}

}  // namespace

void InputFiles::add(const std::filesystem::path& input) {
  if (const std::optional<std::pair<dev_t, ino_t>> file = device_and_inode(input, STDIN_FILENO)) files_.insert(*file);
}

void InputFiles::refuse_to_overwrite(const std::filesystem::path& output) const {
  const std::optional<std::pair<dev_t, ino_t>> file = device_and_inode(output, STDOUT_FILENO);
  if (file && files_.contains(*file))
    throw Error(output.string(), "this is an input, which is never overwritten; choose another name");
}

void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output) {
  InputFiles one;
  one.add(input);
  one.refuse_to_overwrite(output);
}

}  // namespace patchfuse
