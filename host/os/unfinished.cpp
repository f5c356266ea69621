#include "host/os/unfinished.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <random>
#include <utility>

#include "core/text/text.hpp"

namespace patchfuse {
namespace {

/// Where a signal handler can read them.
std::array<std::atomic<const char*>, 1100> paths;
std::array<std::atomic<pid_t>, 64> groups;

template <class Value, std::size_t Size>
void swap_slot(std::array<std::atomic<Value>, Size>& slots, std::type_identity_t<Value> from,
               std::type_identity_t<Value> to) {
  for (std::atomic<Value>& slot : slots) {
    Value expected = from;
    if (slot.compare_exchange_strong(expected, to)) return;
  }
}

void remove_all(int signal_number) {
  for (const std::atomic<pid_t>& slot : groups) {
    if (const pid_t leader = slot.load()) kill(-leader, SIGTERM);
  }
  // A folder can go only after what is in it.
  for (bool removed = true; std::exchange(removed, false);) {
    for (const std::atomic<const char*>& slot : paths) {
      const char* path = slot.load();
      if (path != nullptr && (unlink(path) == 0 || rmdir(path) == 0)) removed = true;
    }
  }
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

}  // namespace

Unfinished::Unfinished(std::string path) : path_(std::move(path)) { swap_slot(paths, nullptr, path_.c_str()); }

Unfinished::~Unfinished() {
  if (unlink(path()) != 0) rmdir(path());
  swap_slot(paths, path(), nullptr);
}

UnfinishedGroup::UnfinishedGroup(pid_t leader) : leader_(leader) { swap_slot(groups, 0, leader_); }

UnfinishedGroup::~UnfinishedGroup() { swap_slot(groups, leader_, 0); }

std::string Unfinished::fresh_name() { return concat(".patchfuse-", getpid(), "-", std::random_device{}(), ".tmp"); }

void clean_up_on_signals() {
  for (const int signal_number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
    if (std::signal(signal_number, remove_all) == SIG_IGN) std::signal(signal_number, SIG_IGN);
  }
  std::signal(SIGXFSZ, SIG_IGN);  // A write past the size limit then fails like one to a full disk.
}

}  // namespace patchfuse
