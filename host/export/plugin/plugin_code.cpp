#include "host/export/plugin/plugin_code.hpp"

#include <algorithm>

#include "core/text/decode.hpp"
#include "core/types/quantity.hpp"
#include "embedded/mingw_notice.hpp"
#include "embedded/plugin_bypass.hpp"
#include "embedded/plugin_core.hpp"
#include "embedded/plugin_description.hpp"
#include "embedded/plugin_engine.hpp"
#include "embedded/plugin_glide.hpp"
#include "embedded/plugin_template.hpp"
#include "host/export/plugin/lasting_ids.hpp"
#include "host/library.hpp"
#include "jit/cpp/class_names.hpp"
#include "jit/cpp/source_text.hpp"
#include "jit/jit_runner.hpp"

namespace patchfuse {
namespace {

constexpr std::string_view notices_heading = "This plug-in holds code by others, under these notices.\n\n";

std::string hashed_id_text(const std::string& id) {
  Names words;
  for (const std::uint32_t word : hashed_id(id)) words.push_back(concat(word, "U"));
  return concat("{", join(words, ", "), "}");
}

bool is_quicker_in_pairs(const Patch& patch, const ExportOptions& options) {
  constexpr double usual_rate = 48000;
  const auto lowered = [&](int channels) {
    Report report(patch.file.string());
    return lower_patch(patch,
                       {.sample_rate = usual_rate,
                        .oversample = options.oversample,
                        .exposed_knobs_only = true,
                        .channels = channels,
                        .antialias = options.antialias},
                       report);
  };
  return plan_for_jit(*lowered(1), 2, 4, [&lowered] { return lowered(2); }).pair != nullptr;
}

/// The text of some headers, as one piece of a file.
std::string joined(const std::vector<std::string_view>& headers) {
  std::string text;
  for (const std::string_view header : headers) {
    for (const std::string_view line : split(header, "\n")) {
      const bool is_ours = line == "#pragma once" || line.starts_with("#include \"") || line.starts_with("// NOLINT");
      if (!is_ours && !(line.empty() && text.ends_with("\n\n"))) text += concat(line, "\n");
    }
  }
  return text;
}

/// A name is one line, whatever the patch says.
std::string name_literal(const std::string& name) { return string_literal(one_line(name)); }

std::string notices_literal(std::string_view notice) {
  return concat("R\"(", notices_heading, notice, ")\"\n#ifdef __MINGW32__\nR\"(\n", embedded::mingw_notice,
                ")\"\n#endif");
}

std::string row_of(const Names& fields) { return concat("          {", join(fields, ", "), "},\n"); }

std::string controls_text(const CppExport& code) {
  const auto truth = [](bool holds) { return std::string(holds ? "true" : "false"); };
  const Names numbered = numbered_param_names(code.knobs);
  const Names aliases = param_aliases(code.knobs);
  std::string text;
  for (std::size_t i = 0; i < code.knobs.size(); ++i) {
    const KnobInfo& knob = code.knobs[i];
    const Names lineage{truth(!knob.symbol.empty()), concat(control_id(knob.name)), concat(control_id(numbered[i])),
                        truth(!aliases[i].empty())};
    text += row_of({concat(control_id(code.params[i])), name_literal(control_name(knob)),
                    string_literal(symbol_of(knob.unit)), knob.unit == Unit::gain ? "Kind::level" : "Kind::number",
                    double_literal(knob.initial), double_literal(std::min(knob.usual.minimum, knob.usual.maximum)),
                    double_literal(std::max(knob.usual.minimum, knob.usual.maximum)), truth(turns_by_ratio(knob)),
                    truth(glides_by_ratio(knob)), concat("{", join(lineage, ", "), "}")});
  }
  return text + row_of({concat(control_id(bypass_symbol)), R"("Bypass", "", Kind::toggle, 0, 0, 1)"});
}

}  // namespace

PluginCode::PluginCode(const Patch& original, const ExportOptions& options, const std::string& stereo_id,
                       const std::string& mono_id)
    : patch(credited(original, options)), forms{{stereo_id, 2}} {
  ExportOptions wanted{.name = options.name, .oversample = options.oversample, .antialias = options.antialias};
  single = make_cpp_export(patch, wanted);
  if (patch.channels == Channels::stereo) return;
  forms.push_back({mono_id, 1});
  wanted.name = single.class_name + "Stereo";
  wanted.channels = 2;
  // Two objects of one channel cannot hear each other, or tell which side they are.
  if (needs_channels_together(patch) || is_quicker_in_pairs(patch, options)) pair = make_cpp_export(patch, wanted);
}

std::string PluginCode::name_of(const PluginForm& form) const {
  return single.title + (form.channels == 1 ? " (mono)" : " (stereo)");
}

std::string PluginCode::header() const {
  return pair ? sealed(concat(single.header, "\n", pair->header)) : single.header;
}

bool turns_by_ratio(const KnobInfo& knob) {
  return knob.taper != Taper::linear && knob.usual.minimum > 0 && knob.usual.maximum > 0;
}

std::string plugin_source(const PluginCode& code, const Wrapper& wrapper) {
  std::string namespaces;
  Names classes;
  for (const CppExport* each : {&code.single, code.pair ? &*code.pair : &code.single}) {
    const std::string space = "patchfuse_" + each->class_name;
    if (classes.empty() || code.pair)
      namespaces +=
          concat("#define ", space, " PATCHFUSE_NAME(engine_, PATCHFUSE_ENGINE, _of_", each->class_name, ")\n");
    classes.push_back(concat(space, "::", each->class_name));
  }
  std::string forms;
  for (const PluginForm& form : code.forms) {
    forms += row_of(
        {string_literal(form.id), name_literal(code.name_of(form)), concat(form.channels), hashed_id_text(form.id)});
  }
  const Names facts{name_literal(code.patch.author.empty() ? "patchfuse" : code.patch.author),
                    name_literal(code.patch.version.empty() ? "1.0.0" : code.patch.version),
                    name_literal(std::string(trim(code.patch.description))),
                    code.single.has_sidechain ? "true" : "false", double_literal(code.tail_seconds)};
  std::vector<std::string_view> headers{embedded::plugin_description, embedded::plugin_bypass, embedded::plugin_glide,
                                        embedded::plugin_core};
  headers.insert(headers.end(), wrapper.headers.begin(), wrapper.headers.end());
  return sealed(fill(embedded::plugin_template, {{"FORMAT", wrapper.format},
                                                 {"COMMAND", wrapper.command},
                                                 {"NOTE", wrapper.note.empty() ? "" : comment(wrapper.note) + "//\n"},
                                                 {"NAMESPACES", namespaces},
                                                 {"ENGINE", joined({embedded::plugin_engine})},
                                                 {"CLASSES", join(classes, ", ")},
                                                 {"WRAPPER", joined(headers)},
                                                 {"FACTS", join(facts, ",\n      ")},
                                                 {"NOTICES", notices_literal(wrapper.notice)},
                                                 {"FORMS", forms},
                                                 {"CONTROLS", controls_text(code.single)}}));
}

void check_control_ids(const PluginCode& code) {
  std::map<std::uint32_t, std::string> symbols{{control_id(bypass_symbol), "the bypass"}};
  for (const std::string& symbol : code.single.params) {
    const auto [other, is_new] = symbols.emplace(control_id(symbol), quote(symbol));
    if (is_new) continue;
    throw Error(code.patch.file.string(),
                concat(quote(symbol), " and ", other->second, " would have the same id in a host; rename one of them"));
  }
}

std::string notices_text(const Wrapper& wrapper) {
  return sealed(concat(notices_heading, wrapper.notice, "\n", embedded::mingw_notice), Seal::hash);
}

std::filesystem::path plugin_path(const std::filesystem::path& path, std::string_view suffix) {
  std::filesystem::path named = path.has_filename() ? path : path.parent_path();
  if (named.extension() == suffix) return named;
  throw Error(path.string(), concat("the plug-in's name must end in ", suffix));
}

}  // namespace patchfuse
