#include "editor/model/commands.hpp"

#include <algorithm>
#include <cmath>

#include "core/patch/named_files.hpp"
#include "editor/model/clipboard.hpp"
#include "editor/model/file_parameters.hpp"
#include "editor/model/file_stepping.hpp"
#include "editor/model/groups.hpp"
#include "editor/model/inner_patches.hpp"
#include "editor/model/layout.hpp"
#include "editor/model/macros.hpp"
#include "editor/model/message.hpp"
#include "editor/model/reshape.hpp"
#include "editor/model/stereo.hpp"
#include "editor/model/values.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

bool awaits_file(const Face* face, const std::string& name) {
  const Parameter* parameter = face == nullptr || face->type == nullptr ? nullptr : find_parameter(*face->type, name);
  return parameter != nullptr && names_a_file(*parameter) && face->written.find(name) == nullptr;
}

}  // namespace

bool Commands::attempt(const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const std::exception& error) {
    complain(message_of(error));
    return false;
  }
}

bool Commands::attempt_and_report(const std::function<Losses()>& change) {
  const std::optional<Patch> outer = document.trail().empty() ? std::nullopt : std::optional(document.whole());
  Losses lost;
  if (!attempt([&] { lost = change(); })) return false;
  for (const std::string& outside : outer ? lost_between(*outer, document.whole()) : Losses())
    lost.push_back(outside + " outside");
  held_losses_ = document.borrowed_from() ? sentence_of(lost) : "";
  if (!lost.empty() && held_losses_.empty()) on_message(sentence_of(lost), Mood::loss);
  return true;
}

bool Commands::edit(const std::string& label, const Document::Edit& change) {
  return attempt_and_report([&] {
    document.edit(label, change);
    return Losses();
  });
}

bool Commands::rewire(const std::string& label, const Edit& change) {
  return attempt_and_report([&] {
    Losses lost;
    const NodeSet before = nodes_in_feedback(document.diagram());
    document.edit(label, [&](Patch& patch) {
      change(patch);
      lost = leave_feedback_plain(patch, before);
    });
    return lost;
  });
}

void Commands::turn(const Endpoint& parameter, double value, std::string_view style) {
  const Face* face = document.diagram().find(parameter.node);
  const Parameter* described =
      face == nullptr || face->type == nullptr ? nullptr : find_parameter(*face->type, parameter.port);
  if (described != nullptr) set(parameter, value_text(*described, value, style));
}

bool Commands::set(const Endpoint& parameter, const std::optional<std::string>& value) {
  if (!document.diagram().has_knob(parameter)) return set_on_all({parameter.node}, parameter.port, value);
  return attempt([&] { document.set(parameter, value); });
}

bool Commands::set_on_all(const NodeSet& nodes, const std::string& parameter, const std::optional<std::string>& value) {
  NodeSet swept = nodes;
  std::erase_if(swept,
                [&](const std::string& node) { return document.diagram().find_sweep({node, parameter}) == nullptr; });
  const bool done = attempt_and_report([&] {
    Losses lost;
    document.edit(concat(value ? "Set " : "Reset ", parameter), [&](Patch& patch) {
      for (const std::string& node : nodes) {
        if (swept.contains(node)) continue;
        const bool is_first_file = awaits_file(document.diagram().find(node), parameter);
        std::ranges::move(set_parameter(patch, {node, parameter}, value), std::back_inserter(lost));
        if (is_first_file) oversample_for_file(patch, node);
      }
    });
    return lost;
  });
  if (done && !swept.empty())
    tell(concat("A macro turns ", parameter, " on ", list_of({swept.begin(), swept.end()}, "and"),
                ", so it stays as it is there."));
  return done;
}

void Commands::give_file(const Endpoint& parameter, const std::filesystem::path& file) {
  const bool is_patch = !use_of(document.diagram().find(parameter.node)->written).empty();
  const std::string name = is_patch ? use_for(file, document.patch()) : reference_to(file, document.patch().file);
  if (set(parameter, name)) document.select({{parameter.node}});
}

bool Commands::step_file(const Endpoint& parameter, int steps) {
  const Face face = *document.diagram().find(parameter.node);
  const std::string& levelling = face.role().levelling;
  const bool was_level = face.settings.text(levelling) == "true";
  const bool stepped = edit("Step to another file", [&](Patch& patch) {
    const std::filesystem::path file = find_named_file(face.settings.text(parameter.port), patch.file);
    Node& node = *patch.find(parameter.node);
    node.set(parameter.port,
             reference_to(neighbour_of(file, *find_parameter(*face.type, parameter.port), steps), patch.file));
    if (!was_level) node.set(levelling, "true");
  });
  if (stepped && !was_level) tell(concat("Turned on ", levelling, ", to even out the files' levels."));
  return stepped;
}

void Commands::move_end(const Endpoint& knob, End end, double value) {
  const Sweep* sweep = document.diagram().find_sweep(knob);
  if (sweep == nullptr) return;
  const std::string text = value_text(*sweep->knob, value, sweep->style);
  edit("Set range", [&](Patch& patch) { set_end(patch, knob, end, text); });
}

bool Commands::rearrange(const std::string& label, const Rearrangement& change) {
  return attempt([&] { document.rearrange(label, change); });
}

void Commands::rename(const std::string& node, const std::string& new_name) {
  const bool renamed = rearrange("Rename", [&](Patch& patch) {
    rename_node(patch, node, new_name);
    name_patch_after(patch, node, new_name);
    KnobMoves moves;
    const Diagram diagram(patch);
    for (const Parameter* knob : diagram.find(new_name)->all_knobs())
      moves[concat(node, ".", knob->name)] = Endpoint{new_name, knob->name};
    return moves;
  });
  if (renamed) document.select({{new_name}});
}

std::string Commands::rename_macro(const std::string& macro, const std::string& new_name) {
  const bool renamed = rearrange("Rename", [&](Patch& patch) {
    editor::rename_macro(patch, macro, new_name);
    return KnobMoves{{macro, Endpoint{new_name}}};
  });
  return renamed ? new_name : macro;
}

std::string Commands::label_macro(const std::string& macro, const std::string& label) {
  // The whole's control for a macro further in keeps its symbol, whatever that macro is called.
  const bool keeps_name = document.trail().empty() && document.is_published({macro});
  std::string name = macro;
  const bool labelled = rearrange("Set label", [&](Patch& patch) {
    if (!keeps_name) name = name_after_label(patch, macro_called(patch, macro), label);
    editor::label_macro(patch, macro, label);
    editor::rename_macro(patch, macro, name);
    return KnobMoves{{macro, Endpoint{name}}};
  });
  return labelled ? name : macro;
}

void Commands::set_channels(Channels channels) {
  if (document.patch().channels == channels) return;
  std::string news;
  const bool changed = rearrange("Set channels", [&](Patch& patch) {
    if (channels == Channels::mono && !has_like_sides(patch))
      news = "The two sides differed, so each channel now gets what the left one did. Undo brings both back.";
    if (channels == Channels::stereo && !patch.nodes.empty())
      news = "Your nodes now run on both sides, with one set of knobs. Double-click the node to go inside.";
    return editor::set_channels(patch, channels);
  });
  if (changed && !document.borrowed_from()) tell(news);
}

void Commands::go_inside(const std::string& node) {
  attempt([&] { document.go_inside(node); });
}

void Commands::edit_a_copy() {
  if (attempt([this] { document.edit_a_copy(); }))
    tell(std::string(trim("This is now a copy, which is saved in your patch. " + std::exchange(held_losses_, ""))));
}

void Commands::retype_all(const NodeSet& nodes, const std::string& type) {
  NodeSet names;
  const bool done = attempt_and_report([&] {
    Losses lost;
    document.rearrange("Change Type", [&](Patch& patch) {
      KnobMoves moves;
      for (const std::string& node : nodes) {
        Retyped result = retype_node(patch, node, type_called(type));
        if (!document.diagram().find(node)->is_shaper()) start_clean_here(patch, result.name);
        names.insert(result.name);
        moves.merge(result.moves);
        std::ranges::move(result.lost, std::back_inserter(lost));
      }
      return moves;
    });
    return lost;
  });
  if (done && !document.borrowed_from()) document.select({names});
}

void Commands::write_note(std::optional<std::size_t> index, const std::string& text, Position position) {
  const std::size_t place = index.value_or(document.patch().notes.size());
  const bool done = edit(text.empty() ? "Delete" : "Write a Note", [&](Patch& patch) {
    if (place >= patch.notes.size()) patch.notes.push_back({"", {std::round(position.x), std::round(position.y)}});
    patch.notes[std::min(place, patch.notes.size() - 1)].text = text;
    std::erase_if(patch.notes, [](const Note& note) { return note.text.empty(); });
  });
  if (done) document.select({.note = text.empty() ? std::nullopt : std::optional(place)});
}

NodeSet Commands::selected_nodes() const {
  NodeSet names = document.selection().nodes;
  names.erase("in");
  names.erase("out");
  return names;
}

void Commands::remove(Heal heal) {
  if (document.selection().note) return write_note(document.selection().note, "", {});
  attempt_and_report([&] {
    Losses lost;
    document.edit("Delete", [&](Patch& patch) {
      if (const std::optional<Wire>& wire = document.selection().wire) disconnect(patch, *wire);
      lost = remove_nodes(patch, selected_nodes(), heal);
    });
    return lost;
  });
}

void Commands::duplicate() {
  const NodeSet names = selected_nodes();
  if (names.empty()) return;
  Position corner{INFINITY, -INFINITY};
  for (const std::string& name : names) {
    const Box& box = document.diagram().find(name)->box;
    corner = {std::min(corner.x, box.x + 16), std::max(corner.y, box.bottom() + 16)};
  }
  paste(copy_nodes(document.patch(), names), corner);
}

void Commands::group() {
  Regrouped result;
  if (rearrange("Group", [&](Patch& patch) { return (result = group_nodes(patch, selected_nodes())).moves; }))
    document.select({result.added});
}

void Commands::ungroup() {
  NodeSet added;
  const bool done = rearrange("Ungroup", [&](Patch& patch) {
    KnobMoves moves;
    for (const std::string& name : selected_nodes()) {
      if (use_of(*patch.find(name)).empty()) continue;
      Regrouped result = ungroup_node(patch, name);
      added.merge(result.added);
      moves.merge(result.moves);
    }
    return moves;
  });
  if (done) document.select({added});
}

void Commands::toggle_bypass() {
  const NodeSet names = selected_nodes();
  const bool bypassed =
      std::ranges::all_of(names, [this](const std::string& name) { return document.diagram().find(name)->bypass; });
  edit("Bypass", [&](Patch& patch) { set_bypass(patch, names, !bypassed); });
}

void Commands::nudge(Position offset) {
  const auto move = [offset](Position& place) { place = {place.x + offset.x, place.y + offset.y}; };
  edit("Move", [&](Patch& patch) {
    for (const std::string& name : document.selection().nodes) move(patch.layout[name]);
    if (const std::optional<std::size_t>& note = document.selection().note) move(patch.notes[*note].position);
  });
}

void Commands::select_all() {
  Selection all;
  for (const Face& face : document.diagram().faces) all.nodes.insert(face.name());
  document.select(all);
}

}  // namespace patchfuse::editor
