#pragma once

#include <atomic>
#include <list>
#include <memory>

namespace patchfuse {

/// Lends things to the audio thread. One control thread makes them and frees them, so the audio thread does neither.
template <class Item>
class Handoff {
 public:
  struct Loan {
    std::unique_ptr<Item> item;
    std::atomic<bool> returned = false;
  };

  /// An earlier offer that has not been taken is dropped.
  void offer(std::unique_ptr<Item> item) {
    Loan& loan = loans_.emplace_back();
    loan.item = std::move(item);
    give_back(waiting_.exchange(&loan));
    collect();
  }

  /// Frees what has come back.
  void collect() {
    loans_.remove_if([](const Loan& loan) { return loan.returned.load(); });
  }

  /// All that has not been freed, oldest first. For the control thread.
  [[nodiscard]] const std::list<Loan>& loans() const { return loans_; }

  // The audio thread's side.
  [[nodiscard]] bool has_offer() const noexcept { return waiting_.load() != nullptr; }
  Loan* take() noexcept { return waiting_.exchange(nullptr); }
  static void give_back(Loan* loan) noexcept {
    if (loan != nullptr) loan->returned = true;
  }

 private:
  std::list<Loan> loans_;
  std::atomic<Loan*> waiting_ = nullptr;
};

}  // namespace patchfuse
