#include "host/export/plugin/plugin_record.hpp"

#include <algorithm>

#include "core/patch/named_files.hpp"
#include "core/text/decode.hpp"
#include "core/types/quantity.hpp"
#include "host/export/plugin/plugin_facts.hpp"
#include "host/export/plugin/unrecorded_binary.hpp"

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

/// Lines of fields follow it: the id and "mono" or "stereo", then one for each control, and then an empty line.
constexpr std::string_view record_heading = "\npatchfuse plug-in record 1\n";

std::string record_line(Names fields) {
  for (std::string& field : fields) field = one_line(field);
  return join(fields, "\t") + "\n";
}

std::optional<std::string> bytes_if_readable(const fs::path& file) {
  constexpr std::size_t largest_plugin = std::size_t{1} << 28U;
  try {
    return read_named_file(file, largest_plugin, "it");
  } catch (const Error&) {
    return std::nullopt;
  }
}

double recorded_number(std::string_view text) {
  const Parsed<double> number = parse_quantity(text, Unit::none);
  return std::holds_alternative<double>(number) ? std::get<double>(number) : 0;
}

/// Empty if either is missing.
std::string_view text_between(std::string_view text, std::string_view before, std::string_view after) {
  const std::size_t found = text.find(before);
  if (found == std::string_view::npos) return {};
  text.remove_prefix(found + before.size());
  const std::size_t end = text.find(after);
  return end == std::string_view::npos ? std::string_view() : text.substr(0, end);
}

}  // namespace

ControlRecord record_of(const KnobInfo& knob, const std::string& symbol) {
  const auto [minimum, maximum] = std::minmax(knob.usual.minimum, knob.usual.maximum);
  return {symbol, knob.name, one_line(control_name(knob)), UsualRange{minimum, maximum}, turns_by_ratio(knob)};
}

PluginRecord record_of(const std::string& id, const Patch& patch, const std::vector<KnobInfo>& knobs) {
  PluginRecord record{id, patch.channels == Channels::mono};
  const Names symbols = param_names(knobs);
  for (std::size_t i = 0; i < knobs.size(); ++i) record.controls.push_back(record_of(knobs[i], symbols[i]));
  return record;
}

std::string record_text(const PluginRecord& record) {
  std::string text = concat(record_heading, record_line({record.id, record.has_mono_form ? "mono" : "stereo"}));
  for (const ControlRecord& control : record.controls) {
    const UsualRange range = control.range.value_or(UsualRange{});
    text += record_line({control.symbol, control.knob, control.label, concat(range.minimum), concat(range.maximum),
                         control.by_ratio == true ? "ratio" : "even"});
  }
  return text;
}

std::optional<PluginRecord> read_binary_record(const fs::path& binary, const std::vector<KnobInfo>& knobs) {
  const std::optional<std::string> bytes = bytes_if_readable(binary);
  if (!bytes) return std::nullopt;
  const std::size_t start = bytes->rfind(record_heading);
  if (start == std::string::npos) return infer_record(*bytes, knobs);
  std::optional<PluginRecord> record;
  for (const std::string_view line : split(std::string_view(*bytes).substr(start + record_heading.size()), "\n")) {
    const std::vector<std::string_view> fields = split(line, "\t");
    if (!record && fields.size() >= 2) {
      record = {std::string(fields[0]), fields[1] == "mono"};
    } else if (record && fields.size() >= 6) {
      record->controls.push_back({std::string(fields[0]), std::string(fields[1]), std::string(fields[2]),
                                  UsualRange{recorded_number(fields[3]), recorded_number(fields[4])},
                                  fields[5] == "ratio"});
    }
  }
  return record;
}

// It need only read Turtle as every release has laid it out.
std::optional<PluginRecord> read_lv2_record(const fs::path& bundle) {
  const std::string turtle = bytes_if_readable(bundle / "plugin.ttl").value_or("");
  const std::size_t end_of_uri = turtle.find(":stereo>\n  a lv2:Plugin");
  if (end_of_uri == std::string::npos) return std::nullopt;
  const std::size_t uri = turtle.rfind('<', end_of_uri) + 1;
  const std::size_t mono = turtle.find(":mono>\n  a lv2:Plugin", end_of_uri);
  PluginRecord record{turtle.substr(uri, end_of_uri - uri), mono != std::string::npos};
  // The stereo form comes first, and its controls end where its latency starts.
  const std::string_view ports = text_between(std::string_view(turtle).substr(end_of_uri), "\n  lv2:port ",
                                              "\n    a lv2:OutputPort, lv2:ControlPort");
  const std::vector<std::string_view> controls = split(ports, "\n    a lv2:InputPort, lv2:ControlPort");
  for (std::size_t i = 1; i < controls.size(); ++i) {
    const std::string facts = replace_all(controls[i], " ;\n", "\n");
    const auto end = [&facts](std::string_view key) { return recorded_number(text_between(facts, key, "\n")); };
    record.controls.push_back({.symbol = std::string(text_between(facts, "lv2:symbol \"", "\"\n")),
                               .label = std::string(text_between(facts, "lv2:name \"", "\"\n")),
                               .range = UsualRange{end("\n    lv2:minimum "), end("\n    lv2:maximum ")}});
  }
  return record;
}

}  // namespace patchfuse
