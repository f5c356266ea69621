#pragma once

#include "host/os/descriptor.hpp"
#include "host/os/unfinished.hpp"

namespace patchfuse {

enum class Existing { keep, replace };

/// A file that appears whole or not at all. Until `commit`, whatever has its name stays as it was. A link is followed,
/// and a replaced file's permissions are kept. "-", a pipe and a device are written straight through.
class AtomicFile {
 public:
  AtomicFile(const std::filesystem::path& path, Existing existing);

  [[nodiscard]] const Descriptor& descriptor() const { return file_; }
  [[nodiscard]] bool is_stream() const { return target_.empty(); }
  /// Empty for a stream.
  [[nodiscard]] std::filesystem::path folder() const { return target_.parent_path(); }
  /// When it returns, the file and its name are on the disk.
  void commit();

 private:
  void take_name();

  std::filesystem::path target_;
  std::optional<Unfinished> temporary_;
  Existing existing_;
  Descriptor file_;
};

/// Writes a small file atomically.
void write_file(const std::filesystem::path& path, std::string_view bytes, Existing existing);

}  // namespace patchfuse
