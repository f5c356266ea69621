#include "cli/console.hpp"

#include <iostream>
#include <numeric>

#include "core/text/text.hpp"
#include "host/os/process.hpp"

namespace patchfuse::cli {
namespace {

constexpr std::chrono::milliseconds drawing_interval{100};
constexpr std::size_t bar_width = 40;

}  // namespace

Console::Console(std::size_t jobs, bool quiet)
    : shares_(jobs),
      quiet_(quiet),
      wants_bar_(!quiet && is_a_terminal(StandardStream::errors)),
      next_drawing_(std::chrono::steady_clock::now() + drawing_interval) {}

Console::~Console() { erase_bar(); }

void Console::erase_bar() {
  if (bar_shown_) std::cerr << "\r\x1B[K";
  bar_shown_ = false;
}

void Console::progress(std::size_t job, std::optional<double> share) {
  const std::scoped_lock lock(mutex_);
  shares_[job] = share.value_or(0);
  if (!wants_bar_ || std::chrono::steady_clock::now() < next_drawing_) return;
  next_drawing_ = std::chrono::steady_clock::now() + drawing_interval;
  const double done = std::accumulate(shares_.begin(), shares_.end(), 0.0) / static_cast<double>(shares_.size());
  const std::string bar = pad_right(std::string(static_cast<std::size_t>(done * bar_width), '#'), bar_width);
  std::cerr << (share || shares_.size() > 1 ? concat("\r[", bar, "] ", static_cast<int>(100 * done), "%")
                                            : "\rrendering...");
  bar_shown_ = true;
}

void Console::report(const Diagnostics& diagnostics) {
  const std::scoped_lock lock(mutex_);
  for (const Diagnostic& diagnostic : diagnostics) {
    if (!reported_.insert(to_string(diagnostic)).second) continue;
    erase_bar();
    std::cerr << to_string(diagnostic) + "\n";
  }
}

void Console::note(const std::string& line) {
  const std::scoped_lock lock(mutex_);
  erase_bar();
  if (!quiet_) std::cerr << line + "\n";
}

}  // namespace patchfuse::cli
