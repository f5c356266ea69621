#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace patchfuse {

template <class Id>
constexpr std::uint32_t index_of(Id id) {
  return static_cast<std::uint32_t>(id);
}

/// A vector that only one kind of id can index.
template <class Id, class Item>
class IdVector {
 public:
  IdVector() = default;
  explicit IdVector(std::size_t count, const Item& item = {}) : items_(count, item) {}

  Id add(Item item) {
    items_.push_back(std::move(item));
    return static_cast<Id>(items_.size() - 1);
  }
  typename std::vector<Item>::reference operator[](Id id) { return items_[index_of(id)]; }
  typename std::vector<Item>::const_reference operator[](Id id) const { return items_[index_of(id)]; }
  void resize(std::size_t count) { items_.resize(count); }
  [[nodiscard]] std::size_t size() const { return items_.size(); }
  [[nodiscard]] typename std::vector<Item>::iterator begin() { return items_.begin(); }
  [[nodiscard]] typename std::vector<Item>::iterator end() { return items_.end(); }
  [[nodiscard]] typename std::vector<Item>::const_iterator begin() const { return items_.begin(); }
  [[nodiscard]] typename std::vector<Item>::const_iterator end() const { return items_.end(); }

 private:
  std::vector<Item> items_;
};

}  // namespace patchfuse
