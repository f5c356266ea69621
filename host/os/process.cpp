#include "host/os/process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <patchfuse/error.hpp>

#include <csignal>
#include <cstdlib>
#include <mutex>

namespace patchfuse {
namespace {

std::mutex hushing;
int hushes = 0;
int hushed_stream = -1;

}  // namespace

bool is_a_terminal(StandardStream stream) {
  return isatty(stream == StandardStream::output ? STDOUT_FILENO : STDERR_FILENO) != 0;
}

Hush::Hush() {
  const std::scoped_lock lock(hushing);
  if (hushes++ > 0) return;
  hushed_stream = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (hushed_stream >= 0 && nowhere >= 0) dup2(nowhere, STDERR_FILENO);
  if (nowhere >= 0) close(nowhere);
}

Hush::~Hush() {
  const std::scoped_lock lock(hushing);
  if (--hushes > 0 || hushed_stream < 0) return;
  dup2(hushed_stream, STDERR_FILENO);
  close(hushed_stream);
}

std::int64_t process_id() { return getpid(); }

std::filesystem::path program_file() {
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

std::filesystem::path library_file() {
  static const char marker = 0;
  Dl_info library{};
  std::error_code ignored;
  return dladdr(&marker, &library) == 0 ? "" : std::filesystem::weakly_canonical(library.dli_fname, ignored);
}

std::filesystem::path cache_folder() {
  for (const auto& [variable, below] : {std::pair{"XDG_CACHE_HOME", "patchfuse"}, {"HOME", ".cache/patchfuse"}}) {
    const char* place = std::getenv(variable);
    if (place != nullptr && place[0] == '/') return std::filesystem::path(place) / below;
  }
  return {};
}

void become(Names command) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  execv(arguments.front(), arguments.data());
  throw Error(command.front(), "cannot start it: " + std::generic_category().message(errno));
}

void lower_this_threads_priority() { setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), 10); }

void survive_broken_pipes() {
  sigset_t broken_pipe{};
  sigaddset(&broken_pipe, SIGPIPE);
  pthread_sigmask(SIG_BLOCK, &broken_pipe, nullptr);
}

}  // namespace patchfuse
