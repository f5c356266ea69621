#include "jit/cpp/class_interface.hpp"

#include "core/ir/analysis.hpp"
#include "core/types/quantity.hpp"
#include "jit/cpp/foreign_macros.hpp"

namespace patchfuse {
namespace {

std::string param_info_text(const CppExport& described) {
  std::string rows;
  for (std::size_t i = 0; i < described.params.size(); ++i) {
    const KnobInfo& knob = described.knobs[i];
    const std::string start = concat("      {Param::", described.params[i], ", ", string_literal(knob.name), ", ",
                                     double_literal(knob.minimum), ", ", double_literal(knob.maximum), ", ",
                                     double_literal(knob.initial), ",");
    const std::string end = concat(string_literal(symbol_of(knob.unit)), ", ", string_literal(control_name(knob)), ", ",
                                   double_literal(knob.usual.minimum), ", ", double_literal(knob.usual.maximum), "},");
    rows += concat("\n", start, start.size() + end.size() < line_width ? " " : "\n       ", end);
  }
  return rows.empty() ? "" : concat("{", rows, "\n  }");
}

}  // namespace

std::vector<KnobInfo> exposed_knobs(std::vector<KnobInfo> knobs) {
  std::erase_if(knobs, [](const KnobInfo& knob) { return !knob.exposed; });
  return knobs;
}

Names param_enumerators(const CppExport& described) {
  Names enumerators = described.params;
  const Names aliases = param_aliases(described.knobs);
  for (std::size_t i = 0; i < aliases.size(); ++i) {
    if (!aliases[i].empty()) enumerators.push_back(concat(aliases[i], " = ", described.params[i]));
  }
  return enumerators;
}

CppExport describe_class(const Program& program, const Patch& patch, const std::string& class_name) {
  const std::vector<KnobInfo> knobs = exposed_knobs(program.knobs);
  return {.header = {},
          .class_name = class_name,
          .title = trim(patch.name).empty() ? class_name : patch.name,
          .knobs = knobs,
          .params = param_names(knobs),
          .has_sidechain = hears_sidechain(program)};
}

Fields interface_fields(const Program& program, const Patch& patch, const CppExport& described,
                        const ClassNames& names) {
  const bool stereo = program.roots.outputs.size() == 2;
  Fields fields{
      {"ABOUT", comment(described.title) + (patch.description.empty() ? "" : comment(patch.description)) +
                    (patch.author.empty() ? "" : comment("By " + patch.author)) +
                    (patch.version.empty() ? "" : comment("Version " + patch.version))},
      {"CLASS", names.own},
      {"ALIAS", names.alias.empty() ? "" : concat("using ", names.alias, " = ", names.own, ";\n")},
      {"CHANNELS", stereo ? "2" : "1"},
      {"CHANNEL_NOTE", stereo ? "Left and right." : "One channel. Use an object for each."},
      {"HAS_SIDECHAIN", described.has_sidechain ? "true" : "false"},
      {"PARAM_COUNT", concat(described.params.size())},
      {"PARAM_INFO", param_info_text(described)},
      {"SET_EXAMPLE", described.params.empty() ? ""
                                               : concat("//   fx.set(", names.own, "::Param::", described.params[0],
                                                        ", ", float_literal(described.knobs[0].initial), ");\n")}};
  fields.merge(foreign_macro_fields(described.params));
  return fields;
}

}  // namespace patchfuse
