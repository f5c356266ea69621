#include "host/export/plugin/plugin_code.hpp"

#include "embedded/class_engine.hpp"
#include "embedded/plugin_bypass.hpp"
#include "embedded/plugin_core.hpp"
#include "embedded/plugin_description.hpp"
#include "embedded/plugin_engine.hpp"
#include "embedded/plugin_glide.hpp"
#include "embedded/plugin_template.hpp"
#include "engine/payload/payload.hpp"
#include "host/library.hpp"
#include "jit/cpp/source_text.hpp"
#include "jit/jit_runner.hpp"

namespace patchfuse {
namespace {

bool is_quicker_in_pairs(const Patch& patch, const ExportOptions& options) {
  constexpr double usual_rate = 48000;
  Report report(patch.file.string());
  const std::unique_ptr<Program> program = lower_patch(patch,
                                                       {.sample_rate = usual_rate,
                                                        .oversample = options.oversample,
                                                        .exposed_knobs_only = true,
                                                        .antialias = options.antialias},
                                                       report);
  return suits_pairing(*program) && make_plan(*program, 4).steady.has_serial_loop;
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

template <class Structure>
Names field_literals(Structure structure);

/// A part of a `Description`, as its initialiser.
template <class Value>
std::string literal_of(const Value& value) {
  if constexpr (std::is_same_v<Value, bool>) {
    return value ? "true" : "false";
  } else if constexpr (std::is_same_v<Value, plugin::Kind>) {
    return std::array{"Kind::number", "Kind::level", "Kind::toggle"}.at(static_cast<std::size_t>(value));
  } else if constexpr (std::is_integral_v<Value>) {
    return concat(value);
  } else if constexpr (std::is_floating_point_v<Value>) {
    return double_literal(value);
  } else if constexpr (std::is_convertible_v<Value, std::string_view>) {
    return string_literal(value);
  } else if constexpr (std::ranges::range<Value>) {
    Names items;
    for (const typename Value::value_type& item : value) items.push_back(literal_of(item));
    return concat("{", join(items, std::is_class_v<typename Value::value_type> ? ",\n       " : ", "), "}");
  } else {
    return concat("{", join(field_literals(value), ", "), "}");
  }
}

template <class Structure>
Names field_literals(Structure structure) {
  return std::apply([](const auto&... fields) { return Names{literal_of(fields)...}; }, fields_of(structure));
}

std::string notices_literal(const PluginFormat& format) {
  return concat("R\"(", format.notices(), ")\"\n#ifdef __MINGW32__\nR\"(", mingw_notices(), ")\"\n#endif");
}

}  // namespace

PluginClasses::PluginClasses(const Patch& patch, const ExportOptions& options) {
  ExportOptions wanted{.name = options.name, .oversample = options.oversample, .antialias = options.antialias};
  single = make_cpp_export(patch, wanted);
  if (patch.channels == Channels::stereo) return;
  wanted.name = single.class_name + "Stereo";
  wanted.channels = 2;
  // Two objects of one channel cannot hear each other, or tell which side they are.
  if (needs_channels_together(patch) || is_quicker_in_pairs(patch, options)) pair = make_cpp_export(patch, wanted);
}

std::string PluginClasses::header() const {
  return pair ? sealed(concat(single.header, "\n", pair->header)) : single.header;
}

std::string plugin_source(const PluginFacts& facts, const PluginClasses& classes, const PluginFormat& format,
                          const std::string& command, const std::string& note) {
  std::string namespaces;
  Names names;
  for (const CppExport* each : {&classes.single, classes.pair ? &*classes.pair : &classes.single}) {
    const std::string space = "patchfuse_" + each->class_name;
    if (names.empty() || classes.pair)
      namespaces +=
          concat("#define ", space, " PATCHFUSE_NAME(engine_, PATCHFUSE_ENGINE, _of_", each->class_name, ")\n");
    names.push_back(concat(space, "::", each->class_name));
  }
  std::vector<std::string_view> headers{embedded::plugin_description, embedded::plugin_bypass, embedded::plugin_glide,
                                        embedded::plugin_core};
  headers.insert(headers.end(), format.wrappers.begin(), format.wrappers.end());
  return sealed(fill(embedded::plugin_template,
                     {{"FORMAT", std::string(format.title)},
                      {"COMMAND", command},
                      {"NOTE", note.empty() ? "" : comment(note) + "//\n"},
                      {"NAMESPACES", namespaces},
                      {"ENGINE", joined({embedded::plugin_engine, embedded::class_engine})},
                      {"CLASSES", join(names, ", ")},
                      {"WRAPPER", joined(headers)},
                      {"NOTICES", notices_literal(format)},
                      {"DESCRIPTION", join(field_literals(DescribedPlugin(facts).description), ",\n      ")}}));
}

}  // namespace patchfuse
