#pragma once

#include "editor/model/document/document.hpp"

namespace patchfuse::editor {

/// Two patches with the same structure compile to the same code, and differ only in where their knobs stand. The
/// patches that they use count too.
std::string structure_of(const Patch& patch);

/// Every knob of the compiled patch, those inside other patches too. The patch need not be valid.
std::vector<KnobValue> knobs_of(const Patch& patch);
/// The values with which every gate lets a faint sound through, unless a macro turns its floor.
std::vector<KnobValue> knobs_that_open_gates(const Patch& patch);

/// Sets the knobs of a processor, or of anything else with such a `set`.
template <class Target>
void set_knobs(Target& target, const std::vector<KnobValue>& knobs) {
  for (const KnobValue& knob : knobs) target.set(knob.name, knob.value);
}

}  // namespace patchfuse::editor
