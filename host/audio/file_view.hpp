#pragma once

#include <map>

#include "host/os/descriptor.hpp"

namespace patchfuse {

/// Part of a file, with some bytes shown as other than they are. Through one, a decoder sees no tags around the audio
/// and no wrong length in its header. The file must outlive it.
class FileView {
 public:
  explicit FileView(const Descriptor& file) : file_(&file), end_(file.size().value_or(0)) {}

  [[nodiscard]] std::uint64_t size() const { return end_ - start_; }
  [[nodiscard]] const std::string& name() const { return file_->name(); }
  [[nodiscard]] FileView part(std::uint64_t start, std::uint64_t end = UINT64_MAX) const;
  void patch(std::uint64_t at, std::string bytes) { patches_[start_ + at] = std::move(bytes); }

  /// These are short only at the end.
  std::size_t read_at(std::uint64_t at, std::span<char> bytes) const;
  [[nodiscard]] std::string read_at(std::uint64_t at, std::size_t bytes) const;
  [[nodiscard]] bool has_at(std::uint64_t at, std::string_view text) const { return read_at(at, text.size()) == text; }

  /// For another program: the file itself if that is what this shows, and otherwise a temporary copy.
  [[nodiscard]] Descriptor as_file() const;

 private:
  const Descriptor* file_;
  std::uint64_t start_ = 0;
  std::uint64_t end_;
  std::map<std::uint64_t, std::string> patches_;  ///< By their place in the file.
};

}  // namespace patchfuse
