#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>

#include "host/os/process.hpp"

namespace patchfuse::editor {

/// A thread that does only the newest job given to it. A job must not throw. It returns what is left to do on the
/// thread that calls `deliver`.
class Worker {
 public:
  using Result = std::function<void()>;
  using Job = std::function<Result()>;
  enum class Priority { usual, low };

  explicit Worker(Priority priority)
      : thread_([this, priority](const std::stop_token& stop) { work(stop, priority); }) {}

  void start(Job job) {
    const std::scoped_lock lock(mutex_);
    waiting_ = std::move(job);
    wake_.notify_one();
  }

  /// `wake` is called on the worker's thread, whenever there is something to deliver.
  void wake_with(std::function<void()> wake) {
    const std::scoped_lock lock(mutex_);
    wake_owner_ = std::move(wake);
  }

  void deliver() {
    std::unique_lock lock(mutex_);
    const Result result = std::exchange(result_, {});
    lock.unlock();
    if (result) result();
  }

  [[nodiscard]] bool idle() {
    const std::scoped_lock lock(mutex_);
    return !waiting_ && !running_ && !result_;
  }

 private:
  void work(const std::stop_token& stop, Priority priority) {
    if (priority == Priority::low) lower_this_threads_priority();
    std::unique_lock lock(mutex_);
    while (wake_.wait(lock, stop, [this] { return static_cast<bool>(waiting_); }) && !stop.stop_requested()) {
      const Job job = std::exchange(waiting_, {});
      running_ = true;
      lock.unlock();
      Result result = job();
      lock.lock();
      result_ = std::move(result);
      running_ = false;
      if (result_ && wake_owner_) wake_owner_();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::function<void()> wake_owner_;
  Job waiting_;
  Result result_;
  bool running_ = false;
  std::jthread thread_;
};

}  // namespace patchfuse::editor
