#include "host/os/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

namespace patchfuse {

ChildProcess::ChildProcess(const Names& command, const Descriptor* input, Stopping stopping) {
  std::array<int, 2> ends{-1, -1};
  const bool piped = pipe2(ends.data(), O_CLOEXEC) == 0;
  output_ = Descriptor(ends[0], command.front());
  const Descriptor far_end(ends[1], command.front());
  if (!piped) output_.fail("start it", errno);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (input != nullptr) {
    posix_spawn_file_actions_adddup2(&actions, input->number(), STDIN_FILENO);
  } else {
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  }
  posix_spawn_file_actions_adddup2(&actions, far_end.number(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors_.number(), STDERR_FILENO);
  Names words = command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  if (stopping == Stopping::with_its_children) posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  if (posix_spawnp(&id_, arguments.front(), &actions, &attributes, arguments.data(), environ) != 0) id_ = 0;
  if (started() && stopping == Stopping::with_its_children) group_.emplace(id_);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
}

ChildProcess::~ChildProcess() {
  if (!started() || succeeded_.has_value()) return;
  if (group_) {
    kill(-id_, SIGTERM);
    ends_within(std::chrono::seconds(1));
  }
  kill(group_ ? -id_ : id_, SIGKILL);
  waitpid(id_, nullptr, 0);
}

bool ChildProcess::ends_within(std::chrono::milliseconds time) {
  pollfd pipe{output_.number(), POLLIN, 0};
  std::array<char, 4096> dropped{};
  return poll(&pipe, 1, static_cast<int>(time.count())) > 0 && read(pipe.fd, dropped.data(), dropped.size()) == 0;
}

bool ChildProcess::finish(std::string* rest) {
  if (!started() || succeeded_.has_value()) return succeeded_.value_or(false);
  std::array<char, 4096> buffer{};
  while (const std::size_t got = output_.read(buffer.data(), buffer.size())) {
    if (rest != nullptr) rest->append(buffer.data(), got);
  }
  int status = 0;
  while (waitpid(id_, &status, 0) < 0 && errno == EINTR) {
  }
  group_.reset();
  succeeded_ = WIFEXITED(status) && WEXITSTATUS(status) == 0;
  return *succeeded_;
}

}  // namespace patchfuse
