#include "editor/model/document/history.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::size_t most_steps = 1000;

}  // namespace

void History::keep_for_undo(Version version) {
  if (gesture_ != Gesture::edited) past_.push_back(std::move(version));
  if (past_.size() > most_steps) past_.pop_front();
  if (gesture_ == Gesture::begun) gesture_ = Gesture::edited;
  if (gesture_ == Gesture::none) future_.clear();
}

void History::keep_before_changing() {
  if (gesture_ == Gesture::begun) keep_for_undo(now);
}

void History::continue_from(History earlier, const std::string& label) {
  past_ = std::move(earlier.past_);
  past_.push_back(std::move(earlier.now));
  future_.clear();
  now.label = label;
  now.trail.clear();
}

void History::change_every_version(const std::function<void(Version&)>& change) {
  change(now);
  std::ranges::for_each(past_, change);
  std::ranges::for_each(future_, change);
}

bool History::end_gesture() {
  if (std::exchange(gesture_, Gesture::none) != Gesture::edited) return false;
  future_.clear();
  return true;
}

bool History::cancel_gesture() {
  if (std::exchange(gesture_, Gesture::none) != Gesture::edited) return false;
  now = std::move(past_.back());
  past_.pop_back();
  return true;
}

Trail History::undo() {
  future_.push_back(std::exchange(now, std::move(past_.back())));
  past_.pop_back();
  return future_.back().trail;
}

Trail History::redo() {
  past_.push_back(std::exchange(now, std::move(future_.back())));
  future_.pop_back();
  return now.trail;
}

}  // namespace patchfuse::editor
