#pragma once

#include <sys/types.h>

#include <filesystem>
#include <set>
#include <utility>

namespace patchfuse {

/// Files that are being read, known by what they are and not by their names. "-" is what the standard stream has open.
class InputFiles {
 public:
  void add(const std::filesystem::path& input);
  /// Throws if the name leads to one of them, by whatever links.
  void refuse_to_overwrite(const std::filesystem::path& output) const;

 private:
  std::set<std::pair<dev_t, ino_t>> files_;
};

/// The same for one input.
void refuse_to_overwrite(const std::filesystem::path& input, const std::filesystem::path& output);

}  // namespace patchfuse
