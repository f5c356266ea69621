#pragma once

#include <patchfuse/signal.hpp>

#include "engine/code/id_vector.hpp"

namespace patchfuse {

enum class StateId : std::uint32_t {};
enum class LineId : std::uint32_t {};
enum class TableId : std::uint32_t {};

}  // namespace patchfuse
