#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace patchfuse {

/// If a file that was given as a patch is plainly something else: what it is, and how to use it. `bytes` may be only
/// its start.
std::optional<std::string> fault_of_other_file(std::string_view bytes);

/// For the JSON of a neural model that is not Neural Amp Modeler's: whose it is, and what to do instead.
std::optional<std::string> fault_of_other_model(std::string_view text);

}  // namespace patchfuse
