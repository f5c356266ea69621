#include "host/os/descriptor.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <patchfuse/error.hpp>

#include "core/text/text.hpp"

namespace patchfuse {

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  std::swap(name_, other.name_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool Descriptor::try_locking() const { return flock(number_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

void Descriptor::fail(std::string_view action, int error_number) const {
  throw Error(name_, concat("cannot ", action, ": ", std::generic_category().message(error_number)));
}

Descriptor Descriptor::open_to_read(const std::filesystem::path& path) {
  Descriptor file(-1, path == "-" ? "standard input" : path.string());
  file.number_ = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file.number_ < 0) file.fail("open it", errno);
  struct stat status{};
  if (fstat(file.number_, &status) == 0 && S_ISDIR(status.st_mode))
    throw Error(file.name_, "this is a folder; name the files in it");
  return file;
}

Descriptor Descriptor::create(const std::filesystem::path& path) {
  const int number = open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
  const int cause = errno;
  Descriptor file(number, path.string());
  if (number < 0) file.fail("create it", cause);
  return file;
}

Descriptor Descriptor::scratch(const std::filesystem::path& folder) {
  std::error_code ignored;
  const std::filesystem::path fallback = std::filesystem::temp_directory_path(ignored);
  for (const std::filesystem::path& place : {folder, fallback}) {
    std::string name = place / ".patchfuse-XXXXXX";
    const int number = place.empty() ? -1 : mkostemp(name.data(), O_CLOEXEC);
    if (number < 0) continue;
    unlink(name.c_str());
    return {number, "a temporary file in " + place.string()};
  }
  throw Error("cannot make a temporary file; set TMPDIR to a folder that you can write to");
}

Descriptor Descriptor::duplicate(std::string name) const {
  const int copy = fcntl(number_, F_DUPFD_CLOEXEC, 0);
  if (copy < 0) fail("open it", errno);
  return {copy, std::move(name)};
}

std::optional<std::uint64_t> Descriptor::size() const {
  struct stat status{};
  if (fstat(number_, &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return status.st_size;
}

std::size_t Descriptor::read(void* to, std::size_t bytes) const {
  std::size_t done = 0;
  while (done < bytes) {
    const ssize_t got = ::read(number_, static_cast<char*>(to) + done, bytes - done);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail("read it", errno);
    if (got > 0) done += static_cast<std::size_t>(got);
  }
  return done;
}

std::string Descriptor::read_at(std::uint64_t offset, std::size_t bytes) const {
  std::string data(bytes, '\0');
  data.resize(read_at(offset, data));
  return data;
}

std::size_t Descriptor::read_at(std::uint64_t offset, std::span<char> bytes) const {
  const ssize_t got = pread(number_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
  if (got < 0) fail("read it", errno);
  return static_cast<std::size_t>(got);
}

void Descriptor::write_at(std::uint64_t offset, std::string_view bytes) const {
  seek(offset);
  write(bytes);
}

void Descriptor::write(const void* from, std::size_t bytes) const {
  for (std::size_t done = 0; done < bytes;) {
    const ssize_t put = ::write(number_, static_cast<const char*>(from) + done, bytes - done);
    if (put < 0 && errno != EINTR) fail("write it", errno);
    if (put > 0) done += static_cast<std::size_t>(put);
  }
}

void Descriptor::seek(std::uint64_t offset) const {
  if (lseek(number_, static_cast<off_t>(offset), SEEK_SET) < 0) fail("seek in it", errno);
}

void Descriptor::resize(std::uint64_t bytes) const {
  if (ftruncate(number_, static_cast<off_t>(bytes)) != 0) fail("write it", errno);
}

void Descriptor::reserve(std::uint64_t offset, std::size_t bytes) const {
  fallocate(number_, FALLOC_FL_KEEP_SIZE, static_cast<off_t>(offset), static_cast<off_t>(bytes));
}

void Descriptor::start_flush() const { sync_file_range(number_, 0, 0, SYNC_FILE_RANGE_WRITE); }

void Descriptor::flush_to_disk() const {
  // Some file systems cannot flush, and say so with these two.
  if (fsync(number_) != 0 && errno != EINVAL && errno != ENOTSUP) fail("write it", errno);
}

std::string read_file(const std::filesystem::path& path) {
  const Descriptor file = Descriptor::open_to_read(path);
  return file.read_at(0, file.size().value_or(0));
}

void flush_to_disk(const std::filesystem::path& path, const std::string& name) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC), name);
  if (file.number() >= 0) file.flush_to_disk();  // A folder may take files and yet not be readable.
}

}  // namespace patchfuse
