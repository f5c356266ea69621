#include "host/os/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <patchfuse/error.hpp>

#include <cstdio>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

fs::path link_target(const fs::path& path) {
  std::error_code ignored;
  fs::path target = fs::absolute(path, ignored);
  for (int links = 0; links < 40 && fs::is_symlink(target, ignored); ++links)
    target = target.parent_path() / fs::read_symlink(target, ignored);
  return target;
}

[[noreturn]] void refuse_existing(const std::string& name) {
  throw Error(name, "it already exists; use --force to replace it");
}

}  // namespace

AtomicFile::AtomicFile(const fs::path& path, Existing existing) : existing_(existing) {
  struct stat old{};
  const bool exists = path != "-" && stat(path.c_str(), &old) == 0;
  std::string name = path == "-" ? "standard output" : path.string();
  if (exists && S_ISDIR(old.st_mode)) throw Error(name, "this is a folder; name a file");
  int number = -1;
  if (path == "-") {
    number = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
  } else if (exists && !S_ISREG(old.st_mode)) {
    number = open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else {
    if (exists && existing == Existing::keep) refuse_existing(name);
    if (exists && access(path.c_str(), W_OK) != 0) throw Error(name, "it is read-only; choose another name");
    target_ = link_target(path);
    // A file with no name leaves nothing behind, even after a kill. Not every file system has them.
    if (access("/proc/self/fd", F_OK) == 0) number = open(folder().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (number < 0) {
      temporary_.emplace(folder() / Unfinished::fresh_name());
      number = open(temporary_->path(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
    }
  }
  const int cause = errno;
  file_ = Descriptor(number, std::move(name));
  if (number < 0) {
    file_.fail(cause == ENOENT ? "create it, because its folder is missing" : "create it", cause);
  }
  if (exists && !is_stream()) fchmod(number, old.st_mode & 0777U);
}

void AtomicFile::commit() {
  if (is_stream()) return;
  // Otherwise the new name could reach the disk before the bytes do, and a power cut would leave neither file.
  file_.flush_to_disk();
  take_name();
  flush_to_disk(folder(), file_.name());
}

void AtomicFile::take_name() {
  if (!temporary_) {
    temporary_.emplace(folder() / Unfinished::fresh_name());
    const std::string nameless = concat("/proc/self/fd/", file_.number());
    if (linkat(AT_FDCWD, nameless.c_str(), AT_FDCWD, temporary_->path(), AT_SYMLINK_FOLLOW) != 0)
      file_.fail("create it", errno);
  }
  if (existing_ == Existing::keep) {
    if (renameat2(AT_FDCWD, temporary_->path(), AT_FDCWD, target_.c_str(), RENAME_NOREPLACE) == 0) return;
    if (access(target_.c_str(), F_OK) == 0) refuse_existing(file_.name());
  }
  if (std::rename(temporary_->path(), target_.c_str()) != 0) file_.fail("create it", errno);
}

void write_file(const fs::path& path, std::string_view bytes, Existing existing) {
  AtomicFile file(path, existing);
  file.descriptor().write(bytes);
  file.commit();
}

}  // namespace patchfuse
