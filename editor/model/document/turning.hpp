#pragma once

#include "editor/model/diagram/diagram.hpp"

// Turning a knob or a macro in place, without copying the patch or writing it out.
namespace patchfuse::editor {

/// A knob by the name that `Processor::set` takes.
struct KnobValue {
  std::string name;
  float value;
};

/// To mend or to spoil a value changes whether the patch compiles, so that is more than a turn. A macro has no port.
bool only_turns(const Patch& patch, const Diagram& diagram, const Endpoint& control, const std::string& value);
/// Changes both the patch and its diagram. Gives what has moved: the control, and any knob that follows it.
std::vector<KnobValue> turn_in_place(Patch& patch, Diagram& diagram, const Endpoint& control, const std::string& value);

}  // namespace patchfuse::editor
