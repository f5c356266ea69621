#pragma once

#include "editor/model/diagram/diagram.hpp"

namespace patchfuse::editor {

/// Those that the node's maths does not read with its present settings, such as the `gain_db` of a high-pass.
Names idle_knobs(const Face& face);

}  // namespace patchfuse::editor
