#pragma once

#include <patchfuse/patch.hpp>

#include "jit/cpp/source_text.hpp"
#include "jit/cpp/support_code.hpp"

// The names in an export that programs rely on.
namespace patchfuse {

/// What the loops and `update` call, which no value may hide.
Identifiers words_in_use(const SupportCode& support);

struct ClassNames {
  std::string own;    ///< It has "Patch" after it if the header uses the word for something else.
  std::string alias;  ///< Another name outside the header's namespace, or an empty string.
};

/// `wanted`, or if that is empty, a name after the patch. Throws if `wanted` is no identifier.
std::string wanted_class_name(const Patch& patch, const std::string& wanted);
/// One of the two is that name.
ClassNames class_names(const Patch& patch, const std::string& wanted, const SupportCode& support);

/// The symbol of each exposed knob: the one that it states, or else `NODE_PARAM`. Their order does not matter.
Names param_names(const std::vector<KnobInfo>& knobs);
/// What earlier releases called each, and so what their songs hold.
Names numbered_param_names(const std::vector<KnobInfo>& knobs);
/// That name, where a hash has taken the place of its number. Otherwise an empty string.
Names param_aliases(const std::vector<KnobInfo>& knobs);
/// Its label, or else `NODE PARAM` with spaces.
std::string control_name(const KnobInfo& knob);

}  // namespace patchfuse
