#pragma once

#include "editor/model/diagram/diagram.hpp"

// What an edit could not keep, in words.
namespace patchfuse::editor {

/// Each is a phrase, such as "the wire lfo → clip.knee".
using Losses = Names;

/// "lfo → clip.knee", as short as the diagram allows.
std::string text_of(const Diagram& diagram, const Wire& wire);
/// The macro that turns a knob, or its place on the panel.
Losses controls_of(const Patch& patch, const Endpoint& knob);
/// The wires, the targets of macros and the exposed knobs that a patch has lost. Any that were only renamed are kept.
Losses lost_between(const Patch& before, const Patch& after);
/// For the user. It is empty if nothing was lost.
std::string sentence_of(const Losses& losses);

}  // namespace patchfuse::editor
