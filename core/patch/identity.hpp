#pragma once

#include <optional>
#include <string>

// Why a text cannot be a patch's `id` or `colour`, and what to write instead. An empty one states nothing.
namespace patchfuse {

std::optional<std::string> fault_in_id(const std::string& id);
std::optional<std::string> fault_in_colour(const std::string& colour);

}  // namespace patchfuse
