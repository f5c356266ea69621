#include "editor/model/edits/inner_patches.hpp"

#include "core/graph/patch_type.hpp"
#include "editor/model/files/patch_files.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

/// Adds the names that a patch's nodes look for outside it.
void add_outside_uses(const Patch& patch, NodeSet& uses) {
  NodeSet all;
  for (const Node& node : patch.nodes) all.insert(use_of(node));
  for (const InnerPatch& inner : patch.patches) add_outside_uses(inner.patch, all);
  for (const InnerPatch& inner : patch.patches) all.erase(inner.name);
  uses.merge(all);
}

void redirect_uses(Patch& patch, const std::string& name, const std::string& new_name) {
  for (Node& node : patch.nodes) {
    if (use_of(node) == name) node.set("use", new_name);
  }
  for (InnerPatch& inner : patch.patches) {
    if (inner_called(inner.patch, name) == nullptr) redirect_uses(inner.patch, name, new_name);
  }
}

}  // namespace

bool is_doubled(const NodeOutline& node) { return node.own_type != nullptr && copies_in(node) > 1; }

const InnerPatch* inner_called(const Patch& patch, const std::string& name) {
  const auto found = std::ranges::find(patch.patches, name, &InnerPatch::name);
  return found == patch.patches.end() ? nullptr : &*found;
}

std::string use_for(const std::filesystem::path& file, const Patch& host) {
  const std::string name = is_preset(file) ? file.stem().string() : reference_to(file, host.file);
  return inner_called(host, name) == nullptr ? name : std::filesystem::absolute(file).string();
}

Patch patch_run_by(const Patch& host, const Node& node) {
  const std::string use = use_of(node);
  if (use.empty()) throw Error(concat(quote(node.name), " runs no patch"));
  const InnerPatch* own = inner_called(host, use);
  if (own == nullptr) {
    Diagnostics faults;
    Patch patch = read_used_file(find_used_file(use, host.file), node_types(), faults);
    if (has_errors(faults)) throw Error(faults);
    return patch;
  }
  Patch patch = own->patch;
  patch.file = host.file;
  std::ranges::copy_if(host.patches, std::back_inserter(patch.patches),
                       [own](const InnerPatch& other) { return inner_called(own->patch, other.name) == nullptr; });
  return patch;
}

std::map<std::string, Endpoint> offered_knobs(const Patch& inner) {
  std::map<std::string, Endpoint> knobs;
  for (const InnerKnob& knob : inner_knobs(inner, Outline(inner, node_types())))
    knobs[knob.parameter.name] = knob.inside;
  return knobs;
}

std::optional<std::string> written_value(const Patch& patch, const Endpoint& knob) {
  if (knob.port.empty()) {
    const Macro* macro = patch.find_macro(knob.node);
    return macro == nullptr || macro->value.empty() ? std::nullopt : std::optional(macro->value);
  }
  const Node* node = patch.find(knob.node);
  const Assignment* given = node == nullptr ? nullptr : node->find(knob.port);
  return given == nullptr ? std::nullopt : std::optional(given->value);
}

void write_value(Patch& patch, const Endpoint& knob, const std::optional<std::string>& value) {
  if (knob.port.empty()) {
    const auto macro = std::ranges::find(patch.macros, knob.node, &Macro::name);
    if (macro != patch.macros.end()) macro->value = value.value_or("");
  } else if (Node* node = patch.find(knob.node)) {
    value ? static_cast<void>(node->set(knob.port, *value)) : node->erase(knob.port);
  }
}

std::string plain_word(std::string_view text) {
  std::string word = lowercase(text);
  std::ranges::replace_if(word, [](char byte) { return byte >= 0 && !is_letter(byte) && !is_digit(byte); }, '_');
  return word;
}

std::string free_patch_name(const Patch& patch, const std::string& wanted) {
  const std::string stem = plain_word(wanted);
  NodeSet taken;
  add_outside_uses(patch, taken);
  for (const InnerPatch& inner : patch.patches) taken.insert(inner.name);
  for (const std::string& preset : preset_names()) taken.insert(preset);
  std::string name = stem;
  for (int number = 2; taken.contains(name); ++number) name = concat(stem, "_", number);
  return name;
}

void rename_patch(Patch& patch, const std::string& name, const std::string& new_name) {
  redirect_uses(patch, name, new_name);
  std::ranges::find(patch.patches, name, &InnerPatch::name)->name = new_name;
}

void name_patch_after(Patch& patch, const std::string& old_name, const std::string& node) {
  if (node == old_name || use_of(*patch.find(node)) != old_name || inner_called(patch, old_name) == nullptr) return;
  if (std::ranges::count(patch.nodes, old_name, use_of) == 1)
    rename_patch(patch, old_name, free_patch_name(patch, node));
}

NodeSet needed_patches(const Patch& patch) {
  NodeSet wanted;
  for (const Node& node : patch.nodes) wanted.insert(use_of(node));
  NodeSet needed;
  while (!wanted.empty()) {
    const InnerPatch* inner = inner_called(patch, wanted.extract(wanted.begin()).value());
    if (inner != nullptr && needed.insert(inner->name).second) add_outside_uses(inner->patch, wanted);
  }
  return needed;
}

void remove_unused_patches(Patch& patch) {
  const NodeSet needed = needed_patches(patch);
  std::erase_if(patch.patches, [&](const InnerPatch& inner) { return !needed.contains(inner.name); });
}

void adopt_patches(Patch& host, Patch& part) {
  remove_unused_patches(part);
  const auto clashes = [&host](const InnerPatch& inner) {
    const InnerPatch* namesake = inner_called(host, inner.name);
    return namesake != nullptr && to_yaml(namesake->patch) != to_yaml(inner.patch);
  };
  // A new name changes the patches that use it, and they may then clash in their turn.
  for (auto clash = std::ranges::find_if(part.patches, clashes); clash != part.patches.end();
       clash = std::ranges::find_if(part.patches, clashes)) {
    Patch both = host;
    both.patches.insert(both.patches.end(), part.patches.begin(), part.patches.end());
    rename_patch(part, std::string(clash->name), free_patch_name(both, clash->name));
  }
  for (const InnerPatch& inner : part.patches) {
    if (inner_called(host, inner.name) == nullptr) host.patches.push_back(inner);
  }
}

std::string keep_copy(Patch& host, Patch borrowed) {
  const std::string name = free_patch_name(host, "my_" + borrowed.file.stem().string());
  move_patch(borrowed, host.file, node_types());
  borrowed.file.clear();
  borrowed.normalize.reset();
  host.patches.push_back({name, std::move(borrowed)});
  return host.patches.back().name;
}

void follow_knobs(Patch& patch, const KnobMoves& moves) {
  const auto follow_in = [&moves]<class Item>(std::vector<Item>& items, const auto& knob_of) {
    std::vector<Item> kept;
    for (Item& item : items) {
      Endpoint& knob = std::invoke(knob_of, item);
      const auto move = moves.find(to_string(knob));
      if (move != moves.end() && !move->second) continue;
      if (move != moves.end()) knob = *move->second;
      kept.push_back(std::move(item));
    }
    items = std::move(kept);
  };
  follow_in(patch.wires, &Wire::to);
  follow_in(patch.controls, &Control::knob);
  std::vector<Macro> macros;
  for (Macro& macro : patch.macros) {
    const bool was_empty = macro.turns.empty();
    follow_in(macro.turns, &Turn::knob);
    if (was_empty || !macro.turns.empty()) macros.push_back(std::move(macro));
  }
  patch.macros = std::move(macros);
  if (patch.expose) follow_in(*patch.expose, std::identity());
}

}  // namespace patchfuse::editor
