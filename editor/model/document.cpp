#include "editor/model/document.hpp"

#include <algorithm>

#include "core/patch/named_files.hpp"
#include "editor/model/layout.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

constexpr std::size_t most_steps = 1000;

}  // namespace

namespace fs = std::filesystem;

Document::Document() : diagram_(now_.patch) { open(empty_patch()); }

void Document::open(Patch patch) {
  place_unplaced(patch);
  const std::string yaml = to_yaml(patch);
  for (Session& left : std::exchange(undone_, {})) {
    if (left.modified()) set_aside_.insert(set_aside_.begin(), std::move(left));
  }
  resume({{patch, yaml, ""}, {}, {}, patch, yaml});
  publish_symbols();
}

void Document::browse(Patch patch) {
  end_gesture();
  if (modified()) set_aside_.push_back(session());
  open(std::move(patch));
}

Document::Session Document::session() {
  end_gesture();
  return {now_, past_, future_, as_opened_, saved_yaml_, file_differs_, known_symbols_};
}

void Document::resume(Session session) {
  now_ = std::move(session.now);
  past_ = std::move(session.past);
  future_ = std::move(session.future);
  as_opened_ = std::move(session.as_opened);
  saved_yaml_ = std::move(session.saved_yaml);
  file_differs_ = session.file_differs;
  known_symbols_ = std::move(session.known_symbols);
  gesture_ = Gesture::none;
  turning_ = false;
  selection_ = {};
  trail_.clear();
  announce(Change::opened);
}

void Document::save(const fs::path& file) {
  if (is_preset(file)) throw Error(file.string(), "the presets are read-only; save a copy in another folder");
  const auto move_version = [whole = fs::absolute(file)](Version& version) {
    if (version.patch.file == whole) return;
    move_patch(version.patch, whole, node_types());
    version.yaml = to_yaml(version.patch);
  };
  finish_turning();
  Version moved = now_;
  move_version(moved);
  save_patch(moved.patch, file);
  now_ = std::move(moved);
  std::ranges::for_each(past_, move_version);
  std::ranges::for_each(future_, move_version);
  saved_yaml_ = now_.yaml;
  file_differs_ = false;
  publish_symbols();
  announce(Change::saved);
}

void Document::reload(Patch patch) {
  end_gesture();
  commit({std::move(patch), "", "Reload", trail_});
  saved_yaml_ = now_.yaml;
  file_differs_ = false;
  publish_symbols();
  announce(Change::saved);
}

void Document::mark_unsaved() {
  file_differs_ = true;
  announce(Change::saved);
}

void Document::restore(Patch patch) {
  open(std::move(patch));
  saved_yaml_.clear();
  announce(Change::saved);
}

void Document::publish_symbols() {
  for (const auto& [control, symbol] : symbols_of(whole())) known_symbols_.insert(symbol);
}

bool Document::is_published(const Endpoint& control) const {
  return known_symbols_.contains(symbols_of(whole())[to_string(control)]);
}

void Document::reread_files() {
  ++files_version_;
  announce(Change::edited);
}

void Document::go_inside(const std::string& node) {
  Trail trail = trail_;
  trail.push_back(node);
  look_inside(now_.patch, trail);
  go_to(std::move(trail));
}

void Document::go_out_to(std::size_t depth) {
  if (depth >= trail_.size()) return;
  const std::string node = trail_[depth];
  go_to({trail_.begin(), trail_.begin() + static_cast<std::ptrdiff_t>(depth)});
  select({{node}});
}

void Document::go_to(Trail trail) {
  end_gesture();
  trail_ = std::move(trail);
  selection_ = {};
  held_.reset();
  announce(Change::navigated);
}

// An edit further out, or a change to a file, may have cut the trail short.
void Document::follow_trail() {
  inside_.reset();
  while (!trail_.empty() && !inside_) {
    try {
      inside_ = look_inside(now_.patch, trail_);
    } catch (const Error&) {
      trail_.pop_back();
    }
  }
}

void Document::edit(const std::string& label, const Edit& change) {
  change_whole(label, [&](Patch& whole) { return edit_inside(whole, trail_, change); });
}

void Document::edit_at(const Trail& trail, const std::string& label, const Edit& change) {
  finish_turning();
  Version next{now_.patch, "", label, trail};
  apply([&](Patch& whole) { return edit_inside(whole, trail, change); }, next.patch);
  commit(std::move(next));
}

void Document::rearrange(const std::string& label, const Rearrangement& change) {
  KnobMoves moves;
  const Rearrangement noting = [&](Patch& patch) { return moves = change(patch); };
  change_whole(label, [&](Patch& whole) { return rearrange_inside(whole, trail_, noting); });
  if (!borrowed_from()) on_knobs_moved(moves);
}

void Document::apply(const Rearrangement& change, Patch& whole) const {
  const KnobMoves moves = change(whole);
  keep_symbols(now_.patch, whole, moves, known_symbols_);
}

void Document::change_whole(const std::string& label, const Rearrangement& change) {
  finish_turning();
  Version next{now_.patch, "", label, trail_};
  if (!borrowed_from()) {
    apply(change, next.patch);
    return commit(std::move(next));
  }
  copy_borrowed(next.patch, trail_);
  const std::string copied = to_yaml(next.patch);
  apply(change, next.patch);
  if (to_yaml(next.patch) == copied) return;
  held_ = std::move(next);
  on_read_only();
}

void Document::edit_a_copy() {
  end_gesture();
  if (std::optional<Version> held = std::exchange(held_, std::nullopt)) return commit(std::move(*held));
  Version next{now_.patch, "", "Edit a Copy", trail_};
  copy_borrowed(next.patch, trail_);
  commit(std::move(next));
}

void Document::commit(Version next) {
  place_unplaced(next.patch);
  next.yaml = to_yaml(next.patch);
  if (next.yaml == now_.yaml) return;
  if (next.yaml.size() > limits::patch_bytes) throw Error("the patch would be larger than the limit of 1 MiB");
  keep_for_undo(std::exchange(now_, std::move(next)));
  announce(Change::edited);
}

void Document::keep_for_undo(Version version) {
  if (gesture_ != Gesture::edited) past_.push_back(std::move(version));
  if (past_.size() > most_steps) past_.pop_front();
  if (gesture_ == Gesture::begun) gesture_ = Gesture::edited;
  if (gesture_ == Gesture::none) future_.clear();
}

void Document::begin_gesture() {
  end_gesture();
  gesture_ = Gesture::begun;
}

void Document::end_gesture() {
  finish_turning();
  if (gesture_ == Gesture::edited && past_.back().yaml == now_.yaml) return cancel_gesture();
  if (std::exchange(gesture_, Gesture::none) != Gesture::edited) return;
  future_.clear();
  announce(Change::selected);
}

void Document::cancel_gesture() {
  if (std::exchange(gesture_, Gesture::none) != Gesture::edited) return;
  turning_ = false;
  now_ = std::move(past_.back());
  past_.pop_back();
  announce(Change::edited);
}

std::string Document::undo_label() const {
  if (!past_.empty()) return now_.label;
  return set_aside_.empty() ? "" : "Open " + title_of(whole());
}

std::string Document::redo_label() const {
  if (!future_.empty()) return future_.back().label;
  return undone_.empty() ? "" : "Open " + title_of(undone_.back().now.patch);
}

void Document::step_between(std::vector<Session>& from, std::vector<Session>& to) {
  to.push_back(session());
  Session next = std::move(from.back());
  from.pop_back();
  resume(std::move(next));
}

void Document::undo() {
  end_gesture();
  if (past_.empty() && !set_aside_.empty()) return step_between(set_aside_, undone_);
  if (past_.empty()) return;
  future_.push_back(std::exchange(now_, std::move(past_.back())));
  past_.pop_back();
  show_step(future_.back().trail);
}

void Document::redo() {
  end_gesture();
  if (future_.empty() && !undone_.empty()) return step_between(undone_, set_aside_);
  if (future_.empty()) return;
  past_.push_back(std::exchange(now_, std::move(future_.back())));
  future_.pop_back();
  show_step(now_.trail);
}

// A step that is undone out of sight would look as if nothing had happened.
void Document::show_step(const Trail& trail) { trail == trail_ ? announce(Change::edited) : go_to(trail); }

const Face* Document::selected_face() const {
  return selection_.nodes.size() == 1 ? diagram_.find(*selection_.nodes.begin()) : nullptr;
}

void Document::select(Selection selection) {
  if (selection == selection_) return;
  selection_ = std::move(selection);
  announce(Change::selected);
}

void Document::announce(Change change) {
  if (change != Change::selected && change != Change::turned) {
    const std::size_t depth = trail_.size();
    follow_trail();
    if (trail_.size() != depth) change = Change::navigated;
    if (change == Change::navigated) as_entered_ = patch();
    diagram_ = Diagram(patch());
  }
  std::erase_if(selection_.nodes, [this](const std::string& name) { return diagram_.find(name) == nullptr; });
  if (selection_.wire && std::ranges::find(diagram_.cables, *selection_.wire, &Cable::wire) == diagram_.cables.end())
    selection_.wire.reset();
  if (selection_.note >= patch().notes.size()) selection_.note.reset();
  for (const std::function<void(Change)>& listener : listeners_) listener(change);
}

}  // namespace patchfuse::editor
