#include "editor/panels/wire_choices.hpp"

#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

using WireChoices = std::vector<WireChoice>;

void offer_wire(Commands& commands, const Wire& wire, const std::string& heading, WireChoices& choices) {
  const Diagram& diagram = commands.document.diagram();
  const bool is_wired =
      std::ranges::find(diagram.cables, diagram.spelt_out(wire), &Cable::wire) != diagram.cables.end();
  if (is_wired || wire.from.node == wire.to.node) return;
  choices.push_back({heading, text_of(diagram, wire), to_string(diagram.shortened(wire).to),
                     [&commands, wire] { commands.rewire("Connect", [&](Patch& patch) { connect(patch, wire); }); }});
}

void offer_removal(Commands& commands, const Wire& wire, const std::string& heading, WireChoices& choices) {
  choices.push_back({heading, "Remove " + text_of(commands.document.diagram(), wire), "remove", [&commands, wire] {
                       commands.edit("Disconnect", [&](Patch& patch) { disconnect(patch, wire); });
                     }});
}

}  // namespace

WireChoices wiring_choices(Commands& commands, const Face& face) {
  const Diagram& diagram = commands.document.diagram();
  WireChoices choices;
  for (const std::string& output : face.ports.outputs) {
    for (const Face& target : diagram.faces) {
      for (const std::string& input : target.ports.inputs)
        offer_wire(commands, {{face.name(), output}, {target.name(), input}}, "connect", choices);
    }
  }
  for (const Cable& cable : diagram.cables) {
    if (cable.wire.from.node == face.name() || cable.wire.to.node == face.name())
      offer_removal(commands, cable.wire, "remove", choices);
  }
  return choices;
}

WireChoices modulation_choices(Commands& commands, const Endpoint& knob) {
  const Diagram& diagram = commands.document.diagram();
  WireChoices choices;
  for (const Face& source : diagram.faces) {
    if (source.is(Category::modulator)) offer_wire(commands, {{source.name()}, knob}, knob.port, choices);
  }
  for (const NodeType* type : node_types().types()) {
    if (type->category != Category::modulator) continue;
    choices.push_back({knob.port, concat("New ", type->name, " → ", to_string(knob)), to_string(knob),
                       [&commands, knob, type] { commands.adding.modulate(knob, type->name); }});
  }
  for (const Cable& cable : diagram.cables) {
    if (cable.wire.to == knob) offer_removal(commands, cable.wire, knob.port, choices);
  }
  return choices;
}

WireChoices modulation_choices(Commands& commands, const Face& face) {
  WireChoices choices;
  for (const Face& target : commands.document.diagram().faces) {
    for (const Parameter* knob : face.is(Category::modulator) ? target.all_knobs() : std::vector<const Parameter*>())
      offer_wire(commands, {{face.name()}, {target.name(), knob->name}}, target.name(), choices);
  }
  for (const Parameter* knob : face.all_knobs())
    std::ranges::move(modulation_choices(commands, Endpoint{face.name(), knob->name}), std::back_inserter(choices));
  return choices;
}

}  // namespace patchfuse::editor
