#pragma once

#include <cstdint>
#include <optional>

#include "core/text/text.hpp"

// What exports and saved songs call a knob: `NODE_PARAM` for "node.param", and a macro by its own name. Other
// characters than an identifier's are mended, so names can collide.
namespace patchfuse {

/// FNV-1a. Songs hold what comes from it, so it may never change.
std::uint64_t lasting_hash(std::string_view text);

/// Names that collide are numbered in their order. Patches know the knobs of a `patch` node by these.
Names numbered_symbols(const Names& knobs);

/// The same in any order. A symbol in `stated` wins, unless it is empty. A knob whose number would depend on the order
/// gets a hash of its name instead, and the others have their numbered symbols.
Names lasting_symbols(const Names& knobs, const Names& stated);

/// The symbol for a name that only its hash tells from others, as in "amount_x3fa9c2".
std::string symbol_with_hash(const std::string& name);
bool has_hash(std::string_view symbol);

/// Why a patch may not state it, and what to write instead.
std::optional<std::string> fault_in_symbol(const std::string& symbol);

}  // namespace patchfuse
