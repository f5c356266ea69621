#include "editor/model/commands/adding.hpp"

#include <cmath>

#include "core/patch/named_files.hpp"
#include "editor/model/diagram/layout.hpp"
#include "editor/model/edits/clipboard.hpp"
#include "editor/model/edits/inner_patches.hpp"
#include "editor/model/files/file_parameters.hpp"

namespace patchfuse::editor {
namespace {

/// A patch that is only half-made is taken, and shows its faults on the node.
void refuse_if_unusable(const Patch& patch, const std::string& name, const Document& document) {
  const Node& node = *patch.find(name);
  const Patch inner = patch_run_by(patch, node);
  std::error_code ignored;
  const bool is_own = inner_called(patch, use_of(node)) != nullptr;
  if (is_own ? leads_to_trail(document.whole(), document.trail(), use_of(node))
             : std::filesystem::equivalent(inner.file, document.whole().file, ignored))
    throw Error("A patch cannot be used inside itself.");
}

Spot spot_in(const std::optional<Wire>& wire, Position centre) {
  return {centre, wire ? std::vector<Harness>{{*wire}} : std::vector<Harness>()};
}

/// Whether the patch that is shown runs inside the feedback of one around it.
bool is_inside_feedback(const Document& document) {
  Trail above;
  for (const std::string& node : document.trail()) {
    const Diagram host(above.empty() ? document.whole() : look_inside(document.whole(), above).patch);
    if (nodes_in_feedback(host).contains(node)) return true;
    above.push_back(node);
  }
  return false;
}

}  // namespace

void start_clean_in(const Document& document, Patch& patch, const std::string& name) {
  if (!is_inside_feedback(document)) start_clean(patch, name);
}

void Adding::add_nodes(const std::string& label, const std::function<NodeSet(Patch&)>& change) {
  NodeSet added;
  if (editing_.edit(label, [&](Patch& patch) { added = change(patch); })) document_.select({added});
}

void Adding::add_type(const std::string& type, const Spot& spot) {
  add_nodes("Add " + type, [&](Patch& patch) {
    NodeSet added = place_node(patch, [&](Patch& host) { return add_node(host, type_called(type), {}); }, spot);
    for (const std::string& name : added) start_clean_in(document_, patch, name);
    return added;
  });
}

void Adding::add_use(const std::string& use, const Spot& spot) {
  const auto make = [&](Patch& patch) {
    std::string name = add_patch_node(patch, use, {});
    refuse_if_unusable(patch, name, document_);
    return name;
  };
  add_nodes("Add a Patch", [&](Patch& patch) { return place_node(patch, make, spot); });
}

void Adding::add(const std::string& type, Position centre, const std::optional<Wire>& wire) {
  add_type(type, spot_in(wire, centre));
}

void Adding::add_patch(const std::string& use, Position centre, const std::optional<Wire>& wire) {
  add_use(use, spot_in(wire, centre));
}

void Adding::add_for_file(const NodeType& type, const std::filesystem::path& file, Position centre,
                          const std::optional<Wire>& wire) {
  const auto make = [&](Patch& patch) {
    std::string name = add_node(patch, type, {});
    patch.find(name)->set(parameter_for(*Diagram(patch).find(name), file), reference_to(file, patch.file));
    oversample_for_file(patch, name);
    return name;
  };
  add_nodes("Add " + type.name, [&](Patch& patch) { return place_node(patch, make, spot_in(wire, centre)); });
}

void Adding::add_where_heard(const std::string& type) { add_type(type, where_heard()); }

void Adding::add_patch_where_heard(const std::string& use) { add_use(use, where_heard()); }

Spot Adding::where_heard() const {
  const Diagram& diagram = document_.diagram();
  const std::optional<Wire>& wire = document_.selection().wire;
  return wire ? spot_in(wire, diagram.find(wire->from.node)->box.centre())
              : spot_after(diagram, document_.selected_face());
}

void Adding::add_at(const std::string& type, const LooseEnd& end) {
  add_nodes("Add " + type, [&](Patch& patch) {
    const std::string name = add_node(patch, type_called(type), {});
    const Face face = *Diagram(patch).find(name);
    const Position port = end.from_output
                              ? face.input_at(face.ports.inputs.empty() ? "" : face.ports.inputs.front())
                              : face.output_at(face.ports.outputs.empty() ? "" : face.ports.outputs.front());
    patch.layout[name] = {std::round(end.at.x - port.x), std::round(end.at.y - port.y)};
    if (end.from_output) connect(patch, {end.anchor, {name}});
    for (const std::string& output : end.from_output ? Names() : face.main_outputs())
      connect(patch, {{name, output}, end.anchor});
    add_dry_wire(patch, name);
    step_aside(patch, name);
    start_clean_in(document_, patch, name);
    return NodeSet{name};
  });
}

void Adding::modulate(const Endpoint& knob, const std::string& type) {
  add_nodes("Modulate", [&](Patch& patch) { return NodeSet{add_modulator(patch, type_called(type), knob)}; });
}

void Adding::paste(const std::string& yaml, Position corner) {
  add_nodes("Paste",
            [&](Patch& patch) { return paste_nodes(patch, yaml, {std::round(corner.x), std::round(corner.y)}); });
}

void Adding::duplicate() {
  const NodeSet names = editing_.selected_nodes();
  if (names.empty()) return;
  Position corner{INFINITY, -INFINITY};
  for (const std::string& name : names) {
    const Box& box = document_.diagram().find(name)->box;
    corner = {std::min(corner.x, box.x + 16), std::max(corner.y, box.bottom() + 16)};
  }
  paste(copy_nodes(document_.patch(), names), corner);
}

}  // namespace patchfuse::editor
