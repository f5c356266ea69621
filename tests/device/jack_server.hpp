#pragma once

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <optional>

#include "host/os/child_process.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {

/// A JACK server with no hardware, for this process and its children alone.
class JackServer {
 public:
  explicit JackServer(int rate = 48000) {
    // JACK names a client's socket without the server's name, so the clients of two tests at once would collide.
    flock(turn_, LOCK_EX);
    const std::string name = concat("patchfuse-test-", getpid());
    setenv("JACK_DEFAULT_SERVER", name.c_str(), 1);
    setenv("JACK_NO_START_SERVER", "1", 1);
    // In step with its clients, so that a busy machine slows the audio and does not break it.
    server_.emplace(
        Names{"jackd", "--no-realtime", "--sync", "--name", name, "-d", "dummy", "-r", concat(rate), "-p", "1024"});
    if (!ChildProcess({"jack_wait", "--wait", "--timeout", "30"}).finish())
      throw std::runtime_error("jackd did not start: " + server_->errors());
  }
  ~JackServer() {
    stop();
    close(turn_);
  }

  /// A server that is killed outright keeps one of the machine's eight places.
  void stop() {
    if (!server_) return;
    kill(server_->id(), SIGTERM);
    server_->finish();
    server_.reset();
  }

 private:
  int turn_ = open((std::filesystem::temp_directory_path() / concat("patchfuse-jack-", getuid(), ".lock")).c_str(),
                   O_CREAT | O_RDONLY | O_CLOEXEC, 0600);
  std::optional<ChildProcess> server_;
};

/// Defines `record FILE SECONDS`, which waits for PortAudio's two outputs to sound, and records them.
inline const std::string jack_recorder = R"(
record() {
  for _ in $(seq 600); do [[ $(jack_lsp -c system:playback_2) == *PortAudio* ]] && break; sleep 0.05; done
  jack_rec -f "$1" -d "$2" -b 24 $(jack_lsp | grep PortAudio:out) >/dev/null
}
)";

}  // namespace patchfuse::test
