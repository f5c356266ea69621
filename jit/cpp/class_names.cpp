#include "jit/cpp/class_names.hpp"

#include "core/text/symbols.hpp"

namespace patchfuse {
namespace {

/// With the lower-case macros of <windows.h> that are not among `Identifiers`' own.
constexpr std::string_view words_in_the_class =
    "in out lanes inputs outputs start count clock states lines singles exacts scratch single exact channels params "
    "knob prepare set process latency reset steady general steady_loop general_loop ramps update finish tune info "
    "param value pascal cdecl hyper interface Quad Cursor Param ParamInfo Inputs inputs_at has_sidechain "
    "start_at_rest rest_operation set_up held next";

/// Programs may know a class of one of these names with "Patch" after it, from support code that had the word.
constexpr std::string_view once_taken =
    " AlignedFloats Array Block Column Count Entry Exchange Filtered Kind Line LineShape Matrix Motion Move Moving "
    "Order "
    "Ramp "
    "Readout RestCell RestLoop RestOperation RestSolver RestStep Round ScanTable Start Stride ToPhases Width ";

Names each_knobs(std::string KnobInfo::* field, const std::vector<KnobInfo>& knobs) {
  Names texts;
  for (const KnobInfo& knob : knobs) texts.push_back(knob.*field);
  return texts;
}

}  // namespace

Identifiers words_in_use(const SupportCode& support) {
  Identifiers taken;
  for (const std::string& name : support.functions()) taken.reserve(name);
  for (const std::string_view word : split(words_in_the_class, " ")) taken.reserve(std::string(word));
  return taken;
}

std::string wanted_class_name(const Patch& patch, const std::string& wanted) {
  if (!wanted.empty() && (to_identifier(wanted) != wanted || !Identifiers().is_free(wanted))) {
    throw Error(
        concat(quote(wanted),
               " cannot be the class's name; use ASCII letters, digits and '_', and no word that C++ has taken, "
               "as in ",
               to_class_name(wanted), "Effect"));
  }
  return wanted.empty() ? to_class_name(patch.file.empty() ? patch.name : patch.file.stem().string()) : wanted;
}

ClassNames class_names(const Patch& patch, const std::string& wanted, const SupportCode& support) {
  const std::string name = wanted_class_name(patch, wanted);
  if (!words_in_use(support).is_free(name) || support.words().contains(name)) return {name + "Patch", name};
  const bool was_taken = wanted.empty() && once_taken.find(concat(" ", name, " ")) != std::string_view::npos;
  return {name, was_taken ? name + "Patch" : ""};
}

Names param_names(const std::vector<KnobInfo>& knobs) {
  return lasting_symbols(each_knobs(&KnobInfo::name, knobs), each_knobs(&KnobInfo::symbol, knobs));
}

Names numbered_param_names(const std::vector<KnobInfo>& knobs) {
  return numbered_symbols(each_knobs(&KnobInfo::name, knobs));
}

Names param_aliases(const std::vector<KnobInfo>& knobs) {
  const Names params = param_names(knobs);
  Names aliases = numbered_param_names(knobs);
  for (std::size_t i = 0; i < aliases.size(); ++i) {
    if (!has_hash(params[i]) || contains(params, aliases[i])) aliases[i].clear();
  }
  return aliases;
}

std::string control_name(const KnobInfo& knob) {
  if (!knob.label.empty()) return knob.label;
  std::string name = knob.name;
  if (const std::size_t dot = name.rfind('.'); dot != std::string::npos) name[dot] = ' ';
  return replace_all(name, "_", " ");
}

}  // namespace patchfuse
