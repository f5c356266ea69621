#include "editor/model/commands/arranging.hpp"

#include <algorithm>
#include <cmath>

#include "editor/model/commands/adding.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/nesting/groups.hpp"
#include "editor/model/nesting/stereo.hpp"

namespace patchfuse::editor {

void Arranging::rename(const std::string& node, const std::string& new_name) {
  const bool renamed = editing_.rearrange("Rename", [&](Patch& patch) {
    rename_node(patch, node, new_name);
    name_patch_after(patch, node, new_name);
    KnobMoves moves;
    const Diagram diagram(patch);
    for (const Parameter* knob : diagram.find(new_name)->all_knobs())
      moves[concat(node, ".", knob->name)] = Endpoint{new_name, knob->name};
    return moves;
  });
  if (renamed) document_.select({{new_name}});
}

std::string Arranging::rename_macro(const std::string& macro, const std::string& new_name) {
  const bool renamed = editing_.rearrange("Rename", [&](Patch& patch) {
    editor::rename_macro(patch, macro, new_name);
    return KnobMoves{{macro, Endpoint{new_name}}};
  });
  return renamed ? new_name : macro;
}

std::string Arranging::label_macro(const std::string& macro, const std::string& label) {
  // The whole's control for a macro further in keeps its symbol, whatever that macro is called.
  const bool keeps_name = document_.trail().empty() && document_.is_published({macro});
  std::string name = macro;
  const bool labelled = editing_.rearrange("Set label", [&](Patch& patch) {
    if (!keeps_name) name = name_after_label(patch, macro_called(patch, macro), label);
    editor::label_macro(patch, macro, label);
    editor::rename_macro(patch, macro, name);
    return KnobMoves{{macro, Endpoint{name}}};
  });
  return labelled ? name : macro;
}

void Arranging::retype_all(const NodeSet& nodes, const std::string& type) {
  NodeSet names;
  const bool done = editing_.attempt_and_report([&] {
    Losses lost;
    document_.rearrange("Change Type", [&](Patch& patch) {
      KnobMoves moves;
      for (const std::string& node : nodes) {
        Retyped result = retype_node(patch, node, type_called(type));
        if (!document_.diagram().find(node)->is_shaper()) start_clean_in(document_, patch, result.name);
        names.insert(result.name);
        moves.merge(result.moves);
        std::ranges::move(result.lost, std::back_inserter(lost));
      }
      return moves;
    });
    return lost;
  });
  if (done && !document_.borrowed_from()) document_.select({names});
}

void Arranging::set_channels(Channels channels) {
  if (document_.patch().channels == channels) return;
  std::string news;
  const bool changed = editing_.rearrange("Set channels", [&](Patch& patch) {
    if (channels == Channels::mono && !has_like_sides(patch))
      news = "The two sides differed, so each channel now gets what the left one did. Undo brings both back.";
    if (channels == Channels::stereo && !patch.nodes.empty())
      news = "Your nodes now run on both sides, with one set of knobs. Double-click the node to go inside.";
    return editor::set_channels(patch, channels);
  });
  if (changed && !document_.borrowed_from()) editing_.tell(news);
}

void Arranging::write_note(std::optional<std::size_t> index, const std::string& text, Position position) {
  const std::size_t place = index.value_or(document_.patch().notes.size());
  const bool done = editing_.edit(text.empty() ? "Delete" : "Write a Note", [&](Patch& patch) {
    if (place >= patch.notes.size()) patch.notes.push_back({"", {std::round(position.x), std::round(position.y)}});
    patch.notes[std::min(place, patch.notes.size() - 1)].text = text;
    std::erase_if(patch.notes, [](const Note& note) { return note.text.empty(); });
  });
  if (done) document_.select({.note = text.empty() ? std::nullopt : std::optional(place)});
}

void Arranging::remove(Heal heal) {
  if (document_.selection().note) return write_note(document_.selection().note, "", {});
  editing_.attempt_and_report([&] {
    Losses lost;
    document_.edit("Delete", [&](Patch& patch) {
      if (const std::optional<Wire>& wire = document_.selection().wire) disconnect(patch, *wire);
      lost = remove_nodes(patch, editing_.selected_nodes(), heal);
    });
    return lost;
  });
}

void Arranging::group() {
  Regrouped result;
  if (editing_.rearrange("Group",
                         [&](Patch& patch) { return (result = group_nodes(patch, editing_.selected_nodes())).moves; }))
    document_.select({result.added});
}

void Arranging::ungroup() {
  NodeSet added;
  const bool done = editing_.rearrange("Ungroup", [&](Patch& patch) {
    KnobMoves moves;
    for (const std::string& name : editing_.selected_nodes()) {
      if (use_of(*patch.find(name)).empty()) continue;
      Regrouped result = ungroup_node(patch, name);
      added.merge(result.added);
      moves.merge(result.moves);
    }
    return moves;
  });
  if (done) document_.select({added});
}

void Arranging::nudge(Position offset) {
  const auto move = [offset](Position& place) { place = {place.x + offset.x, place.y + offset.y}; };
  editing_.edit("Move", [&](Patch& patch) {
    for (const std::string& name : document_.selection().nodes) move(patch.layout[name]);
    if (const std::optional<std::size_t>& note = document_.selection().note) move(patch.notes[*note].position);
  });
}

}  // namespace patchfuse::editor
