#include "jit/cpp/foreign_macros.hpp"

#include <algorithm>

namespace patchfuse {
namespace {

/// Macros have a capital letter at the start, but for a few in <windows.h>, <complex.h> and Qt. One that takes
/// arguments does no harm, since no bracket follows a `Param`.
bool may_be_a_macro(const std::string& name) {
  return (name.front() >= 'A' && name.front() <= 'Z') ||
         contains({"interface", "pascal", "cdecl", "hyper", "complex", "imaginary", "noreturn", "emit", "signals",
                   "slots", "forever"},
                  name);
}

std::string hiding(const Names& macros, std::string_view why) {
  std::string text;
  for (const std::string& name : macros)
    text +=
        concat("#pragma push_macro(\"", name, "\")", text.empty() ? concat("  // ", why) : "", "\n#undef ", name, "\n");
  return text;
}

std::string restoring(const Names& macros) {
  std::string text;
  for (const std::string& name : macros) text += concat("#pragma pop_macro(\"", name, "\")\n");
  return text;
}

}  // namespace

// The common ones go before the standard headers, which they would break too. The others go after, since those
// headers define macros of their own. Arduino's `round` is kept out by brackets round the few calls.
Fields foreign_macro_fields(const Names& params) {
  const Names common{"min", "max", "abs"};
  Names own;
  std::ranges::copy_if(params, std::back_inserter(own), may_be_a_macro);
  return {{"HIDE_COMMON_MACROS", hiding(common, "<windows.h> and <Arduino.h> define these.")},
          {"HIDE_PARAM_MACROS", hiding(own, "These name controls here.")},
          {"RESTORE_MACROS", restoring(own) + restoring(common)}};
}

}  // namespace patchfuse
