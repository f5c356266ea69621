#include "host/os/atomic_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <patchfuse/error.hpp>

#include <csignal>

#include "host/os/descriptor.hpp"

namespace patchfuse {

namespace fs = std::filesystem;

AtomicFolder::AtomicFolder(const fs::path& place)
    : name_(place.string()),
      folder_(fs::weakly_canonical(fs::absolute(place)).parent_path() / Unfinished::fresh_name()) {
  std::error_code failure;
  fs::create_directories(folder_.path(), failure);
  if (failure) throw Error(name_, "cannot create it: " + failure.message());
}

// With whatever else another program has left in it.
AtomicFolder::~AtomicFolder() {
  std::error_code ignored;
  fs::remove_all(path(), ignored);
}

fs::path AtomicFolder::expect(const std::string& name) {
  fs::path subfolder = path();
  for (const fs::path& part : fs::path(name).parent_path()) {
    subfolder /= part;
    if (std::error_code ignored; fs::create_directory(subfolder, ignored)) subfolders_.emplace_back(subfolder);
  }
  return files_.emplace_back(path() / name).path();
}

fs::path AtomicFolder::write(const std::string& name, std::string_view bytes) {
  fs::path written = expect(name);
  const int number = open(written.c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0666);
  const int cause = errno;
  const Descriptor file(number, name_);
  if (number < 0) file.fail("create it", cause);
  file.write(bytes);
  return written;
}

void AtomicFolder::commit(const fs::path& target) {
  for (const Unfinished& file : files_) flush_to_disk(file.path(), name_);
  const auto moved = [&](const Unfinished& each) { return target / fs::path(each.path()).lexically_relative(path()); };
  std::error_code failure;
  if (!fs::exists(target, failure)) {
    flush_to_disk(folder_.path(), name_);
    fs::rename(folder_.path(), target, failure);
  } else {
    for (const Unfinished& subfolder : subfolders_) {
      if (!failure) fs::create_directory(moved(subfolder), failure);
    }
    // The moves take no space and no time, and no signal but a kill can come between them.
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    for (const Unfinished& file : files_) {
      if (!failure && access(file.path(), F_OK) == 0) fs::rename(file.path(), moved(file), failure);
    }
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
  if (failure) throw Error(name_, "cannot create it: " + failure.message());
  for (const Unfinished& subfolder : subfolders_) flush_to_disk(moved(subfolder), name_);
  flush_to_disk(target, name_);
  flush_to_disk(target / "..", name_);
}

}  // namespace patchfuse
