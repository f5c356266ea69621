#include "core/graph/inner_graph.hpp"

#include "core/graph/patch_loader.hpp"
#include "core/text/symbols.hpp"

namespace patchfuse {
namespace {

/// The end of a message about something inside the node.
std::string trail_through(const NodeOutline& node, const std::filesystem::path& outer_file) {
  const int line = node.written.location.line;
  const std::string place =
      line == 0 ? "" : concat(" at ", outer_file.empty() ? "line " : outer_file.string() + ":", line);
  return concat(" (in node ", quote(node.name()), place, ")");
}

void pass_on(const Diagnostics& faults, const NodeOutline& node, const std::filesystem::path& outer_file,
             Report& report) {
  for (const Diagnostic& fault : faults)
    report.add(
        {fault.severity, fault.file, fault.location, fault.message + trail_through(node, outer_file), node.name()});
}

Overrides overrides_of(const GraphNode& node) {
  Overrides overrides{.bypass = node.bypass};
  if (node.written.find("antialias") != nullptr) overrides.antialias = node.settings.text("antialias");
  for (const InnerKnob& knob : node.used->knobs) {
    const std::string& name = knob.parameter.name;
    if (node.written.find(name) != nullptr)
      overrides.values[to_string(knob.inside)] = format_number(node.settings.number(name));
  }
  return overrides;
}

/// A stated symbol is for exports of the inner patch alone. But where the node numbers its knobs in their order, their
/// hashes must reach an export, or its songs would depend on that order.
void carry_hashes(std::vector<KnobInfo>& inner, const std::string& node) {
  Names names;
  Names hashed;
  for (const KnobInfo& knob : inner) {
    if (!knob.exposed) continue;
    names.push_back(knob.name);
    hashed.push_back(has_hash(knob.symbol) ? knob.symbol : "");
  }
  const Names symbols = lasting_symbols(names, hashed);
  std::size_t next = 0;
  for (KnobInfo& knob : inner) {
    const std::string symbol = knob.exposed ? symbols[next++] : "";
    knob.symbol = has_hash(symbol) ? symbol_with_hash(concat(node, ".", symbol)) : "";
  }
}

/// A knob that the node has is "node.knob", and any other is "node/inner.knob".
void adopt_knobs(GraphNode& node, Graph& inner, std::vector<KnobInfo>& knobs) {
  const std::uint32_t first = static_cast<std::uint32_t>(knobs.size());
  std::map<std::string, std::string> own;
  for (const InnerKnob& knob : node.used->knobs) own[to_string(knob.inside)] = knob.parameter.name;
  carry_hashes(inner.knobs, node.name());
  for (KnobInfo& knob : std::exchange(inner.knobs, {})) {
    const auto found = knob.exposed ? own.find(knob.name) : own.end();
    knob.exposed = found != own.end();
    if (knob.exposed) node.knobs[found->second] = static_cast<std::uint32_t>(knobs.size());
    knob.name = knob.exposed ? concat(node.name(), ".", found->second) : concat(node.name(), "/", knob.name);
    if (!knob.label.empty()) knob.label = concat(node.name(), " ", knob.label);
    knobs.push_back(std::move(knob));
  }
  for (GraphNode& member : inner.nodes) {
    for (auto& [port, index] : member.knobs) index += first;
  }
}

bool takes_antialias(const NodeOutline& node) {
  return node.type != nullptr && find_parameter(*node.type, "antialias") != nullptr;
}

}  // namespace

NodeOutline Overrides::applied_to(NodeOutline node) const {
  if (node.type == nullptr || (values.empty() && !antialias && !bypass)) return node;
  for (const Parameter& parameter : node.type->parameters) {
    const auto found = values.find(concat(node.name(), ".", parameter.name));
    if (found != values.end()) node.written.set(parameter.name, found->second);
  }
  if (antialias && takes_antialias(node) && node.written.find("antialias") == nullptr)
    node.written.set("antialias", *antialias);
  node.read_settings();
  node.bypass = node.bypass || bypass;
  return node;
}

Macro Overrides::applied_to(Macro macro) const {
  if (const auto found = values.find(macro.name); found != values.end()) macro.value = found->second;
  return macro;
}

void report_use(const NodeOutline& node, const std::filesystem::path& outer_file, Report& report) {
  const Assignment* use = node.written.find("use");
  for (const Diagnostic& fault : node.used->faults) {
    if (fault.location.line > 0) {
      pass_on({fault}, node, outer_file, report);
    } else {
      report.error(use == nullptr ? node.written.location : use->value_location,
                   concat(node.name(), ".use: ", fault.file, fault.file.empty() ? "" : ": ", fault.message),
                   node.name());
    }
  }
  if (node.used->refusal == Refusal::past_a_limit) report.throw_if_failed();
}

Graph resolve_inner(GraphNode& node, const std::filesystem::path& outer_file, std::vector<KnobInfo>& knobs,
                    const Surroundings& surroundings, Report& report) {
  const UsedPatch& used = *node.used;
  Report inner_report(used.patch.file.string());
  Graph inner;
  try {
    inner = resolve_part(used.patch, *used.outline, overrides_of(node), surroundings, inner_report);
  } catch (const Error& error) {
    pass_on(error.diagnostics(), node, outer_file, report);
    report.throw_if_failed();
  }
  pass_on(inner_report.sorted(), node, outer_file, report);
  if (!node.bypass && inner.nodes[Graph::output_node].links.empty() && !inner_report.failed())
    report.warning(node.written.location,
                   concat("nothing is wired to 'out' inside ", quote(node.name()), ", so it is silent"), node.name());
  if (node.settings.text("antialias") == "true" && std::ranges::none_of(inner.nodes, takes_antialias)) {
    report.warning(node.location_of("antialias"),
                   concat(node.name(), ".antialias has no effect: no node inside has that setting"), node.name());
  }
  adopt_knobs(node, inner, knobs);
  for (GraphNode& member : inner.nodes) {
    const Nesting deeper = member.nesting.value_or(Nesting{used.patch.file.string()});
    member.nesting = {deeper.file, deeper.trail + trail_through(node, outer_file), node.name()};
    member.written.name = concat(node.name(), "/", member.name());
    if (!member.default_oversample) member.default_oversample = node.oversample;
  }
  return inner;
}

}  // namespace patchfuse
