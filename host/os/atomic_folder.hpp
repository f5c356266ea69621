#pragma once

#include <deque>
#include <filesystem>

#include "host/os/unfinished.hpp"

namespace patchfuse {

/// A folder of files that appears whole or not at all.
class AtomicFolder {
 public:
  /// It is filled under a temporary name beside `place`.
  explicit AtomicFolder(const std::filesystem::path& place);
  AtomicFolder(const AtomicFolder&) = delete;
  AtomicFolder& operator=(const AtomicFolder&) = delete;
  ~AtomicFolder();

  /// Where it is until `commit`.
  [[nodiscard]] std::filesystem::path path() const { return folder_.path(); }
  /// A name may have folders in it.
  std::filesystem::path write(const std::string& name, std::string_view bytes);
  /// Where another program should put a file.
  std::filesystem::path expect(const std::string& name);
  /// Replaces the files of an existing folder that have these names, and keeps its others. When it returns, they
  /// are on the disk.
  void commit(const std::filesystem::path& target);

 private:
  std::string name_;
  Unfinished folder_;
  std::deque<Unfinished> subfolders_;  ///< Each comes after the one that holds it.
  std::deque<Unfinished> files_;
};

}  // namespace patchfuse
