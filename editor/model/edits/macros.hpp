#pragma once

#include "editor/model/edits/edits.hpp"

// The edits of a patch's macros. One that is refused throws an `Error`.
namespace patchfuse::editor {

/// Its label, or else its name.
std::string title_of(const Macro& macro);
/// Throws if there is none.
Macro& macro_called(Patch& patch, const std::string& name);
/// Null if no macro turns the knob.
const Macro* macro_turning(const Patch& patch, const Endpoint& knob);
/// Null if no macro turns the knob.
const Ends* ends_of(const Patch& patch, const Endpoint& knob);
/// `wanted`, or a numbered name if a new macro cannot have that one.
std::string free_macro_name(const Patch& patch, const std::string& wanted);

// None of these four changes the sound. A knob that joins a macro leaves `expose`, and any other macro.
/// The macro spans the knob's dial, and takes over its label. Gives the macro's name.
std::string add_macro(Patch& patch, const Endpoint& knob);
/// The knob gets the widest range on its dial that passes through its value where the macro now stands.
void add_to_macro(Patch& patch, const Endpoint& knob, const std::string& macro);
void take_out_of_macro(Patch& patch, const Endpoint& knob);
void remove_macro(Patch& patch, const std::string& macro);

void rename_macro(Patch& patch, const std::string& macro, const std::string& new_name);
void label_macro(Patch& patch, const std::string& macro, const std::string& label);
/// The name that goes with a new label. It is the one that the macro has, unless the editor made that up.
std::string name_after_label(const Patch& patch, const Macro& macro, const std::string& label);
void set_macro_value(Patch& patch, const std::string& macro, const std::string& value);
void set_end(Patch& patch, const Endpoint& knob, End end, const std::string& value);
void reverse_ends(Patch& patch, const Endpoint& knob);

// For the edits of nodes, which must keep the macros and `expose` in step.
/// Takes these knobs out of the macros and of `expose`. A macro goes with its last knob.
void forget_knobs(Patch& patch, const std::function<bool(const Endpoint&)>& is_lost);
/// Replaces or drops each range that a node's knob no longer takes.
void refit_ranges(Patch& patch, const std::string& node);
void rename_in_controls(Patch& patch, const std::string& node, const std::string& new_name);

}  // namespace patchfuse::editor
