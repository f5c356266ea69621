#pragma once

#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/edits.hpp"

// The knobs that a patch offers beside its macros. An edit that is refused throws an `Error`.
namespace patchfuse::editor {

/// In the patch's own order.
std::vector<Endpoint> exposed_knobs(const Patch& patch, const Diagram& diagram);
bool is_exposed(const Patch& patch, const Endpoint& knob);
void set_exposed(Patch& patch, const Endpoint& knob, bool exposed);
/// The knob's entry, to be changed. Only a list has entries, so a patch that offers every knob gets one.
Control& control_of(Patch& patch, const Endpoint& knob);

/// The label that its entry states. Else its node's name and its own, or just one where the other would add nothing.
std::string exposed_label(const Patch& patch, const Face& face, const Parameter& knob);
void label_exposed(Patch& patch, const Endpoint& knob, const std::string& label);

/// What its control spans: the range that its entry states, or else its usual one, widened to hold its value.
UsualRange exposed_range(const Patch& patch, const Face& face, const Parameter& knob);
/// The range that its entry states, or else its usual one.
Ends exposed_ends(const Patch& patch, const Face& face, const Parameter& knob);
/// An empty value takes that end back to its usual place.
void set_exposed_end(Patch& patch, const Endpoint& knob, End end, const std::string& value);

}  // namespace patchfuse::editor
