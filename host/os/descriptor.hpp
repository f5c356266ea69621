#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <utility>

namespace patchfuse {

/// An open file or pipe. Failures throw an `Error` that names it.
class Descriptor {
 public:
  Descriptor() = default;
  Descriptor(int number, std::string name) : number_(number), name_(std::move(name)) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)), name_(std::move(other.name_)) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  /// "-" is standard input.
  static Descriptor open_to_read(const std::filesystem::path& path);
  /// A new file, to write. It throws if the name is taken.
  static Descriptor create(const std::filesystem::path& path);
  /// A file with no name, which goes when it is closed. It lies in `folder` if it can.
  static Descriptor scratch(const std::filesystem::path& folder = {});

  [[nodiscard]] Descriptor duplicate(std::string name) const;
  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Nothing for a pipe or device.
  [[nodiscard]] std::optional<std::uint64_t> size() const;

  /// Short only at the end.
  std::size_t read(void* to, std::size_t bytes) const;
  [[nodiscard]] std::string read_at(std::uint64_t offset, std::size_t bytes) const;
  std::size_t read_at(std::uint64_t offset, std::span<char> bytes) const;
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  void write(const void* from, std::size_t bytes) const;
  void write(std::string_view bytes) const { write(bytes.data(), bytes.size()); }
  void seek(std::uint64_t offset) const;
  void resize(std::uint64_t bytes) const;

  /// Finds room for bytes that are about to be written. That is quicker at once than a page at a time.
  void reserve(std::uint64_t offset, std::size_t bytes) const;
  /// Sets the disk to work on what has been written, without waiting, so that `flush_to_disk` has less to wait for.
  void start_flush() const;
  void flush_to_disk() const;

  /// The lock goes with the descriptor, however its program ends. A file system that has no locks refuses nobody.
  [[nodiscard]] bool try_locking() const;

  [[noreturn]] void fail(std::string_view action, int error_number) const;

 private:
  int number_ = -1;
  std::string name_;
};

/// All of a regular file.
std::string read_file(const std::filesystem::path& path);

/// Flushes a file, or a folder's list of names. A failure is reported under `name`.
void flush_to_disk(const std::filesystem::path& path, const std::string& name);

}  // namespace patchfuse
