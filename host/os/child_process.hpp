#pragma once

#include <sys/types.h>

#include <chrono>

#include "core/text/text.hpp"
#include "host/os/descriptor.hpp"
#include "host/os/unfinished.hpp"

namespace patchfuse {

/// A compiler does its work in programs that it starts, and has temporary files to remove when it is stopped.
enum class Stopping { alone, with_its_children };

/// Another program, started with no shell. If it is still running when this goes, it is stopped.
class ChildProcess {
 public:
  /// Its standard input is `input`, or empty.
  explicit ChildProcess(const Names& command, const Descriptor* input = nullptr, Stopping stopping = Stopping::alone);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// False if the program is not installed.
  [[nodiscard]] bool started() const { return id_ != 0; }
  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] const Descriptor& output() const { return output_; }
  /// Waits no longer than that, and drops its output. If it is true, `finish` will not wait.
  bool ends_within(std::chrono::milliseconds time);
  /// Reads the rest of its output, and waits. True if it succeeded.
  bool finish(std::string* rest = nullptr);
  /// The start of what it wrote to standard error.
  [[nodiscard]] std::string errors() const { return errors_.read_at(0, 4096); }

 private:
  pid_t id_ = 0;
  std::optional<bool> succeeded_;
  std::optional<UnfinishedGroup> group_;
  Descriptor output_;
  Descriptor errors_ = Descriptor::scratch();
};

}  // namespace patchfuse
