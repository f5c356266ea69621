#pragma once

#include <array>

#include "core/text/symbols.hpp"

// The numbers by which hosts and songs know a plug-in and its controls. None of this may ever change.
namespace patchfuse {

/// No knob has this symbol.
inline constexpr std::string_view bypass_symbol = "enabled";

/// VST3 keeps the top bit for hosts.
inline std::uint32_t control_id(std::string_view symbol) {
  const std::uint64_t hash = lasting_hash(symbol);
  return static_cast<std::uint32_t>(hash ^ hash >> 32U) & 0x7FFFFFFFU;
}

/// A VST3's class id, which also says whose a state is.
inline std::array<std::uint32_t, 4> hashed_id(const std::string& id) {
  const std::uint64_t first = lasting_hash(id);
  const std::uint64_t second = lasting_hash("patchfuse " + id);
  return {static_cast<std::uint32_t>(first >> 32U), static_cast<std::uint32_t>(first),
          static_cast<std::uint32_t>(second >> 32U), static_cast<std::uint32_t>(second)};
}

}  // namespace patchfuse
