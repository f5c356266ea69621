#pragma once

#include "core/ir/program.hpp"
#include "jit/cpp/class_names.hpp"

// What the fast and the simple form of an exported class have in common.
namespace patchfuse {

struct CppExport {
  std::string header;
  std::string class_name;
  std::string title;
  std::vector<KnobInfo> knobs;  ///< Those that are exposed.
  Names params;                 ///< Their identifiers.
  bool has_sidechain = false;
};

using Fields = std::map<std::string_view, std::string>;

std::vector<KnobInfo> exposed_knobs(std::vector<KnobInfo> knobs);
/// What `Param` lists: each name, and then each alias as "alias = name".
Names param_enumerators(const CppExport& described);
/// All but the header.
CppExport describe_class(const Program& program, const Patch& patch, const std::string& class_name);
/// The fields of a class's template that give its opening comment, its names, its channels and its `params`.
Fields interface_fields(const Program& program, const Patch& patch, const CppExport& described,
                        const ClassNames& names);

}  // namespace patchfuse
