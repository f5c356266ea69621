#include "editor/model/commands/setting.hpp"

#include <algorithm>

#include "core/patch/named_files.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/edits/macros.hpp"
#include "editor/model/files/file_parameters.hpp"
#include "editor/model/files/file_stepping.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

bool awaits_file(const Face* face, const std::string& name) {
  const Parameter* parameter = face == nullptr || face->type == nullptr ? nullptr : find_parameter(*face->type, name);
  return parameter != nullptr && names_a_file(*parameter) && face->written.find(name) == nullptr;
}

}  // namespace

void Setting::turn(const Endpoint& parameter, double value, std::string_view style) {
  const Face* face = document_.diagram().find(parameter.node);
  const Parameter* described =
      face == nullptr || face->type == nullptr ? nullptr : find_parameter(*face->type, parameter.port);
  if (described != nullptr) set(parameter, value_text(*described, value, style));
}

bool Setting::set(const Endpoint& parameter, const std::optional<std::string>& value) {
  if (!document_.diagram().has_knob(parameter)) return set_on_all({parameter.node}, parameter.port, value);
  return editing_.attempt([&] { document_.set(parameter, value); });
}

bool Setting::set_on_all(const NodeSet& nodes, const std::string& parameter, const std::optional<std::string>& value) {
  NodeSet swept = nodes;
  std::erase_if(swept,
                [&](const std::string& node) { return document_.diagram().find_sweep({node, parameter}) == nullptr; });
  const bool done = editing_.attempt_and_report([&] {
    Losses lost;
    document_.edit(concat(value ? "Set " : "Reset ", parameter), [&](Patch& patch) {
      for (const std::string& node : nodes) {
        if (swept.contains(node)) continue;
        const bool is_first_file = awaits_file(document_.diagram().find(node), parameter);
        std::ranges::move(set_parameter(patch, {node, parameter}, value), std::back_inserter(lost));
        if (is_first_file) oversample_for_file(patch, node);
      }
    });
    return lost;
  });
  if (done && !swept.empty())
    editing_.tell(concat("A macro turns ", parameter, " on ", list_of({swept.begin(), swept.end()}, "and"),
                         ", so it stays as it is there."));
  return done;
}

void Setting::give_file(const Endpoint& parameter, const std::filesystem::path& file) {
  const bool is_patch = !use_of(document_.diagram().find(parameter.node)->written).empty();
  const std::string name = is_patch ? use_for(file, document_.patch()) : reference_to(file, document_.patch().file);
  if (set(parameter, name)) document_.select({{parameter.node}});
}

bool Setting::step_file(const Endpoint& parameter, int steps) {
  const Face face = *document_.diagram().find(parameter.node);
  const std::string& levelling = face.role().levelling;
  const bool was_level = face.settings.text(levelling) == "true";
  const bool stepped = editing_.edit("Step to another file", [&](Patch& patch) {
    const std::filesystem::path file = find_named_file(face.settings.text(parameter.port), patch.file);
    Node& node = *patch.find(parameter.node);
    node.set(parameter.port,
             reference_to(neighbour_of(file, *find_parameter(*face.type, parameter.port), steps), patch.file));
    if (!was_level) node.set(levelling, "true");
  });
  if (stepped && !was_level) editing_.tell(concat("Turned on ", levelling, ", to even out the files' levels."));
  return stepped;
}

void Setting::move_end(const Endpoint& knob, End end, double value) {
  const Sweep* sweep = document_.diagram().find_sweep(knob);
  if (sweep == nullptr) return;
  const std::string text = value_text(*sweep->knob, value, sweep->style);
  editing_.edit("Set range", [&](Patch& patch) { set_end(patch, knob, end, text); });
}

void Setting::toggle_bypass() {
  const NodeSet names = editing_.selected_nodes();
  const bool bypassed =
      std::ranges::all_of(names, [this](const std::string& name) { return document_.diagram().find(name)->bypass; });
  editing_.edit("Bypass", [&](Patch& patch) { set_bypass(patch, names, !bypassed); });
}

}  // namespace patchfuse::editor
