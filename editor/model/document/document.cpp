#include "editor/model/document/document.hpp"

#include <algorithm>

#include "core/limits.hpp"
#include "core/patch/named_files.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {

namespace fs = std::filesystem;

Document::Document() : diagram_(whole()) { open(empty_patch()); }

void Document::open(Patch patch) {
  place_unplaced(patch);
  const std::string yaml = to_yaml(patch);
  for (Session& left : std::exchange(undone_, {})) {
    if (left.modified()) set_aside_.insert(set_aside_.begin(), std::move(left));
  }
  resume({History({patch, yaml, ""}), patch, yaml});
  publish_symbols();
}

void Document::browse(Patch patch) {
  end_gesture();
  if (modified()) set_aside_.push_back(session());
  open(std::move(patch));
}

Document::Session Document::session() {
  end_gesture();
  return session_;
}

void Document::resume(Session session) {
  session_ = std::move(session);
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
  Version moved = now();
  move_version(moved);
  save_patch(moved.patch, file);
  session_.history.change_every_version(move_version);
  note_saved();
}

void Document::reload(Patch patch) {
  end_gesture();
  commit({std::move(patch), "", "Reload", trail_});
  note_saved();
}

void Document::note_saved() {
  session_.saved_yaml = now().yaml;
  session_.file_differs = false;
  publish_symbols();
  announce(Change::saved);
}

void Document::mark_unsaved() {
  session_.file_differs = true;
  announce(Change::saved);
}

void Document::restore(Patch patch) {
  open(std::move(patch));
  session_.saved_yaml.clear();
  announce(Change::saved);
}

void Document::publish_symbols() {
  for (const auto& [control, symbol] : symbols_of(whole())) session_.known_symbols.insert(symbol);
}

bool Document::is_published(const Endpoint& control) const {
  return session_.known_symbols.contains(symbols_of(whole())[to_string(control)]);
}

void Document::reread_files() {
  ++files_version_;
  announce(Change::edited);
}

void Document::go_inside(const std::string& node) {
  Trail trail = trail_;
  trail.push_back(node);
  look_inside(whole(), trail);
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
      inside_ = look_inside(whole(), trail_);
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
  Version next{whole(), "", label, trail};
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
  keep_symbols(now().patch, whole, moves, session_.known_symbols);
}

void Document::change_whole(const std::string& label, const Rearrangement& change) {
  finish_turning();
  Version next{whole(), "", label, trail_};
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
  Version next{whole(), "", "Edit a Copy", trail_};
  copy_borrowed(next.patch, trail_);
  commit(std::move(next));
}

void Document::commit(Version next) {
  place_unplaced(next.patch);
  next.yaml = to_yaml(next.patch);
  if (next.yaml == now().yaml) return;
  if (next.yaml.size() > limits::patch_bytes) throw Error("the patch would be larger than the limit of 1 MiB");
  session_.history.add(std::move(next));
  announce(Change::edited);
}

void Document::set(const Endpoint& parameter, const std::optional<std::string>& value) {
  if (const Sweep* sweep = diagram_.find_sweep(parameter)) {
    const std::optional<double> wanted = value ? number_in(*sweep->knob, *value) : std::nullopt;
    if (!wanted) throw Error(concat("the macro ", quote(sweep->macro), " turns this knob; right-click to take it out"));
    return set_macro(std::string(sweep->macro),
                     value_text(macro_parameter(), sweep->share_for(*wanted), "%", Digits::fine));
  }
  const std::string label = concat(value ? "Set " : "Reset ", parameter.port);
  if (!value || parameter.port.empty() || !turn(label, parameter, *value))
    edit(label, [&](Patch& patch) { set_parameter(patch, parameter, value); });
}

void Document::set_macro(const std::string& name, const std::string& value) {
  if (!turn("Set " + name, {name}, value))
    edit("Set " + name, [&](Patch& patch) { set_macro_value(patch, name, value); });
}

bool Document::turn(const std::string& label, const Endpoint& control, const std::string& value) {
  // Inside, a value may be written in one of several places. Near the limit of size, an edit must be measured.
  if (inside_ || now().yaml.size() + value.size() > limits::patch_bytes / 2 ||
      !only_turns(whole(), diagram_, control, value))
    return false;
  if (written_value(whole(), control) == value) return true;
  const bool is_alone = !in_gesture();
  if (is_alone) begin_gesture();
  History& history = session_.history;
  history.keep_before_changing();
  history.now.label = label;
  history.now.trail.clear();
  turning_ = true;
  turned_ = turn_in_place(history.now.patch, diagram_, control, value);
  announce(Change::turned);
  if (is_alone) end_gesture();
  return true;
}

void Document::finish_turning() {
  if (!std::exchange(turning_, false)) return;
  session_.history.now.yaml = to_yaml(whole());
  announce(Change::edited);
}

void Document::begin_gesture() {
  end_gesture();
  session_.history.begin_gesture();
}

void Document::end_gesture() {
  finish_turning();
  if (session_.history.is_gesture_in_vain()) return cancel_gesture();
  if (session_.history.end_gesture()) announce(Change::selected);
}

void Document::cancel_gesture() {
  if (!session_.history.cancel_gesture()) return;
  turning_ = false;
  announce(Change::edited);
}

std::string Document::undo_label() const {
  if (const Version* step = session_.history.to_undo()) return step->label;
  return set_aside_.empty() ? "" : "Open " + title_of(whole());
}

std::string Document::redo_label() const {
  if (const Version* step = session_.history.to_redo()) return step->label;
  return undone_.empty() ? "" : "Open " + title_of(undone_.back().history.now.patch);
}

void Document::step_between(std::vector<Session>& from, std::vector<Session>& to) {
  to.push_back(session());
  Session next = std::move(from.back());
  from.pop_back();
  resume(std::move(next));
}

void Document::undo() {
  end_gesture();
  if (session_.history.to_undo() != nullptr) return show_step(session_.history.undo());
  if (!set_aside_.empty()) step_between(set_aside_, undone_);
}

void Document::redo() {
  end_gesture();
  if (session_.history.to_redo() != nullptr) return show_step(session_.history.redo());
  if (!undone_.empty()) step_between(undone_, set_aside_);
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
