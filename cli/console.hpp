#pragma once

#include <patchfuse/error.hpp>

#include <chrono>
#include <mutex>
#include <optional>
#include <set>

namespace patchfuse::cli {

/// Standard error for jobs that run at once: their messages, and on a terminal one progress bar below them.
class Console {
 public:
  Console(std::size_t jobs, bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// `share` is nothing if the job's length is unknown.
  void progress(std::size_t job, std::optional<double> share);
  /// Each is shown once, however many jobs raise it, and even if quiet.
  void report(const Diagnostics& diagnostics);
  void note(const std::string& line);

 private:
  void erase_bar();

  std::mutex mutex_;
  std::vector<double> shares_;
  std::set<std::string> reported_;
  bool quiet_;
  bool wants_bar_;
  bool bar_shown_ = false;
  std::chrono::steady_clock::time_point next_drawing_;
};

}  // namespace patchfuse::cli
