#pragma once

#include <sys/types.h>

#include <string>

namespace patchfuse {

/// A temporary file or empty folder. It is removed when this goes, or when a signal stops the program.
class Unfinished {
 public:
  explicit Unfinished(std::string path);
  Unfinished(const Unfinished&) = delete;
  Unfinished& operator=(const Unfinished&) = delete;
  ~Unfinished();

  [[nodiscard]] const char* path() const { return path_.c_str(); }

  /// A name that nothing else has.
  static std::string fresh_name();

 private:
  std::string path_;
};

/// A process group of ours. The terminal's Ctrl-C does not reach it, so while this lives, a signal to us ends it too.
class UnfinishedGroup {
 public:
  explicit UnfinishedGroup(pid_t leader);
  UnfinishedGroup(const UnfinishedGroup&) = delete;
  UnfinishedGroup& operator=(const UnfinishedGroup&) = delete;
  ~UnfinishedGroup();

 private:
  pid_t leader_;
};

/// Makes Ctrl-C and the like remove all that is unfinished. For a program's `main`.
void clean_up_on_signals();

}  // namespace patchfuse
