#include "host/export/plugin/lv2_turtle.hpp"

#include <array>

#include "jit/cpp/class_names.hpp"
#include "jit/cpp/source_text.hpp"

namespace patchfuse {
namespace {

constexpr std::string_view prefixes = R"(@prefix doap: <http://usefulinc.com/ns/doap#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix lv2: <http://lv2plug.in/ns/lv2core#> .
@prefix pg: <http://lv2plug.in/ns/ext/port-groups#> .
@prefix pprops: <http://lv2plug.in/ns/ext/port-props#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix units: <http://lv2plug.in/ns/extensions/units#> .
)";

std::string unit_of(Unit unit) {
  const auto own = [](std::string_view label, std::string_view symbol) {
    return concat("[ a units:Unit ; rdfs:label \"", label, "\" ; units:symbol \"", symbol, "\" ; units:render \"%f ",
                  symbol, "\" ]");
  };
  switch (unit) {
    case Unit::gain: return "units:coef";
    case Unit::decibels: return "units:db";
    case Unit::hertz: return "units:hz";
    case Unit::milliseconds: return "units:ms";
    case Unit::ohms: return own("ohms", "\u03A9");
    case Unit::nanofarads: return own("nanofarads", "nF");
    default: return "";
  }
}

/// A port's bounds only advise the host, and the plug-in takes the knob's full range.
Names control_facts(const KnobInfo& knob) {
  Names facts{"lv2:default " + double_literal(knob.initial), "lv2:minimum " + double_literal(knob.usual.minimum),
              "lv2:maximum " + double_literal(knob.usual.maximum)};
  if (const std::string unit = unit_of(knob.unit); !unit.empty()) facts.push_back("units:unit " + unit);
  // LV2 allows the hint only on a range that does not reach 0.
  if (turns_by_ratio(knob)) facts.emplace_back("lv2:portProperty pprops:logarithmic");
  return facts;
}

/// LV2 has no major version, and takes an odd number or a minor version of 0 for a test build. So A.B.C becomes
/// 4 + 2·(100·A + B) and 2 + 2·C, which rise with it. A bundle with no `enabled` port has a minor version 2 lower.
std::string credits(const Patch& patch) {
  std::array<int, 3> parts{};
  std::size_t part = 0;
  for (const char character : patch.version) {
    if (character == '.') ++part;
    if (part == parts.size() || character == '-' || character == '+') break;
    if (is_digit(character)) parts[part] = std::min(10 * parts[part] + character - '0', 999999);
  }
  return concat(
      patch.author.empty() ? "" : concat("  doap:maintainer [ foaf:name ", turtle_string(patch.author), " ] ;\n"),
      patch.version.empty() ? "" : concat("  doap:release [ doap:revision ", turtle_string(patch.version), " ] ;\n"),
      "  lv2:minorVersion ", 4 + 2 * (100 * parts[0] + parts[1]), " ;\n  lv2:microVersion ", 2 + 2 * parts[2], " ;\n");
}

/// One form's ports, in order, and the groups that its audio ports are in.
class Lv2Ports {
 public:
  explicit Lv2Ports(const PluginForm& form) : form_(form) {}

  void add(std::string_view kind, const std::string& symbol, const std::string& name, Names facts) {
    facts.insert(facts.begin(), {concat("a ", kind), concat("lv2:index ", ports.size()),
                                 "lv2:symbol " + turtle_string(symbol), "lv2:name " + turtle_string(name)});
    ports.push_back(concat("[\n    ", join(facts, " ;\n    "), "\n  ]"));
  }

  /// `direction` is "Input" or "Output". Groups share their symbols with ports, and no port's starts with '_'.
  void add_bus(std::string_view direction, const std::string& symbol, const std::string& name,
               const Names& group_facts = {}, const Names& port_facts = {}) {
    const bool mono = form_.channels == 1;
    Names facts{concat("a pg:", direction, "Group, pg:", mono ? "Mono" : "Stereo", "Group"),
                "lv2:symbol " + turtle_string("_" + symbol), "rdfs:label " + turtle_string(name)};
    facts.insert(facts.end(), group_facts.begin(), group_facts.end());
    groups += concat("\n", group(symbol), "\n  ", join(facts, " ;\n  "), " .\n");
    for (const std::string& side : mono ? Names{"center"} : Names{"left", "right"}) {
      facts = port_facts;
      facts.insert(facts.end(), {"pg:group " + group(symbol), "lv2:designation pg:" + side});
      add(concat("lv2:", direction, "Port, lv2:AudioPort"), mono ? symbol : concat(symbol, "_", side),
          mono ? name : concat(name, " ", side), facts);
    }
  }

  [[nodiscard]] std::string group(std::string_view symbol) const { return concat("<", form_.id, ":", symbol, ">"); }

  Names ports;
  std::string groups;

 private:
  const PluginForm& form_;
};

// A new port may only come last, and must be optional.
std::string describe(const PluginForm& form, const PluginFacts& plugin) {
  Lv2Ports all(form);
  all.add_bus("Input", "in", "In");
  all.add_bus("Output", "out", "Out", {"pg:source " + all.group("in")});
  for (std::size_t i = 0; i < plugin.knobs.size(); ++i) {
    const KnobInfo& knob = plugin.knobs[i];
    all.add("lv2:InputPort, lv2:ControlPort", plugin.symbols[i], control_name(knob), control_facts(knob));
  }
  all.add("lv2:OutputPort, lv2:ControlPort", "latency", "Latency",
          {"lv2:designation lv2:latency", "lv2:portProperty lv2:reportsLatency, lv2:integer, pprops:notOnGUI",
           "units:unit units:frame"});
  if (plugin.has_sidechain) {
    all.add_bus("Input", "sidechain", "Side-chain", {"pg:sideChainOf " + all.group("in")},
                {"lv2:portProperty lv2:isSideChain, lv2:connectionOptional"});
  }
  all.add("lv2:InputPort, lv2:ControlPort", "enabled", "Enabled",
          {"lv2:designation lv2:enabled", "lv2:default 1", "lv2:minimum 0", "lv2:maximum 1",
           "lv2:portProperty lv2:toggled, lv2:connectionOptional"});
  // Songs know a port by its symbol, so each that a hash has replaced stays, out of sight.
  const Names aliases = param_aliases(plugin.knobs);
  for (std::size_t i = 0; i < aliases.size(); ++i) {
    if (aliases[i].empty()) continue;
    Names facts = control_facts(plugin.knobs[i]);
    facts.emplace_back("lv2:portProperty pprops:notOnGUI, lv2:connectionOptional");
    all.add("lv2:InputPort, lv2:ControlPort", aliases[i], aliases[i] + " (for older songs)", facts);
  }
  const Patch& patch = plugin.patch;
  return concat(all.groups, "\n<", form.id, ">\n  a lv2:Plugin, lv2:DistortionPlugin, doap:Project ;\n  doap:name ",
                turtle_string(plugin.name_of(form)), " ;\n",
                patch.description.empty() ? "" : concat("  rdfs:comment ", turtle_string(patch.description), " ;\n"),
                credits(patch), "  lv2:optionalFeature lv2:hardRTCapable ;\n  pg:mainInput ", all.group("in"),
                " ;\n  pg:mainOutput ", all.group("out"), " ;\n  lv2:port ", join(all.ports, " , "), " .\n");
}

}  // namespace

std::string lv2_manifest(const PluginFacts& plugin, std::string_view binary) {
  std::string text(prefixes);
  for (const PluginForm& form : plugin.forms)
    text +=
        concat("\n<", form.id, ">\n  a lv2:Plugin ;\n  lv2:binary <", binary, "> ;\n  rdfs:seeAlso <plugin.ttl> .\n");
  return text;
}

std::string lv2_description(const PluginFacts& plugin) {
  std::string text(prefixes);
  for (const PluginForm& form : plugin.forms) text += describe(form, plugin);
  return text;
}

}  // namespace patchfuse
