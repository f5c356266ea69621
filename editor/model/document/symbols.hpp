#pragma once

#include "editor/model/edits/edits.hpp"

// A control's symbol is its name in exports, and so in saved songs. A macro is an endpoint with no port.
namespace patchfuse::editor {

using Symbols = std::set<std::string>;

/// By the control's "node.knob", or by a macro's name.
std::map<std::string, std::string> symbols_of(const Patch& patch);
/// What the patch states, or an empty string.
std::string stated_symbol(const Patch& patch, const Endpoint& control);
/// An empty one lets the control's name decide.
void state_symbol(Patch& patch, const Endpoint& control, const std::string& symbol);

/// Completes an edit, so that each control that it has kept has the symbol that it had, if that is one of the `known`.
/// A symbol is stated only while the control's name would give another, and a new control never takes an old one's.
void keep_symbols(const Patch& before, Patch& after, const KnobMoves& moves, const Symbols& known);

}  // namespace patchfuse::editor
