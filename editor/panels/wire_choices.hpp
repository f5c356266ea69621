#pragma once

#include "editor/model/commands/commands.hpp"

// The wires that can be made or removed from a list, with no pointer.
namespace patchfuse::editor {

struct WireChoice {
  std::string heading;
  std::string title;
  std::string far_end;  ///< What a user would type to find it.
  std::function<void()> run;
};

/// From each of the node's outputs to each input, then the removal of each wire that it has.
std::vector<WireChoice> wiring_choices(Commands& commands, const Face& face);
/// From each modulator, and from a new one of each type, to the knob. Then the removal of each wire into it.
std::vector<WireChoice> modulation_choices(Commands& commands, const Endpoint& knob);
/// For a modulator, from it to every knob. For any other node, the choices for each of its knobs.
std::vector<WireChoice> modulation_choices(Commands& commands, const Face& face);

}  // namespace patchfuse::editor
