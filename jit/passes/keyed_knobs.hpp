#pragma once

#include <string>
#include <vector>

#include "core/ir/program.hpp"

namespace patchfuse {

/// The names of the knobs that change the sound only while there is a side-chain, wherever all the knobs are in their
/// usual ranges. A knob of which that cannot be proved is left out.
std::vector<std::string> keyed_knobs(Program& program);

}  // namespace patchfuse
