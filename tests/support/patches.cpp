#include "tests/support/patches.hpp"

#include <algorithm>

#include "core/types/points.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::test {
namespace {

Node plain(const NodeType& type, const std::string& name) {
  Node node{name, type.name};
  for (const Parameter& parameter : type.parameters) {
    if (parameter.kind == ParameterKind::audio_file) node.set(parameter.name, SOURCE_FOLDER "/patches/cabinet.wav");
    if (type.name == "circuit" && names_a_file(parameter)) node.set("file", SOURCE_FOLDER "/patches/diode-pair.cir");
    if (type.name == "capture" && names_a_file(parameter)) node.set("file", SOURCE_FOLDER "/tests/captures/small.nam");
    if (parameter.name == "expr")
      node.set("expr", "tanh((2 + a) * x) + sin(x + b) ^ 3 / (2 + cos(c * x)) + ln(1 + abs(d * x))");
    if (parameter.name == "smoothing") node.set("smoothing", 150);  // Keeps the reference engine quick.
  }
  return node;
}

/// Enough that a curve reads them from tables.
std::string many_points() {
  std::vector<CurvePoint> points;
  for (int i = -14; i <= 20; ++i) points.push_back({i / 16.0, std::tanh(i / 8.0)});
  return format_points(points);
}

Ports ports_for(const Node& node) {
  const NodeType& type = *node_types().find(node.type);
  return ports_of(type, lenient_settings(type, node));
}

Settings settings_for(const Node& node) { return lenient_settings(*node_types().find(node.type), node); }

bool is_hann_crossover(const Node& node) {
  return node.type == "crossover" && settings_for(node).text("filter") == "hann";
}

}  // namespace

std::vector<Node> variants_of(const NodeType& type) {
  std::vector<Node> variants{plain(type, "n")};
  const auto add = [&](const std::string& name, const std::string& value) {
    variants.push_back(plain(type, "n").set(name, value));
  };
  for (const Parameter& parameter : type.parameters) {
    for (size_t i = 1; i < parameter.choices.size(); ++i) add(parameter.name, parameter.choices[i]);
    if (parameter.kind == ParameterKind::integer) {
      add(parameter.name, concat(parameter.minimum));
      add(parameter.name, concat(parameter.maximum));
    }
    if (parameter.kind == ParameterKind::points) add(parameter.name, many_points());
    if (parameter.kind == ParameterKind::number && parameter.initial == 0)
      add(parameter.name, concat(parameter.maximum / 16));
  }
  return variants;
}

Patch wired_up(const Node& node) {
  Patch patch{.channels = Channels::stereo, .nodes = {node}};
  Ports ports = ports_for(node);
  if (node.type == "sidechain") ports.outputs = {"left", "right"};
  for (size_t i = 0; i < ports.inputs.size(); ++i)
    patch.connect(concat(i == 0 ? "in.left" : "in.right", " -> n.", ports.inputs[i]));
  for (size_t i = 0; i < ports.outputs.size(); ++i) {
    patch.add(concat("level", i), "gain").set("gain", 1.0 / (1 + i));
    patch.connect(concat("n.", ports.outputs[i], " -> level", i, " -> out.left"));
  }
  patch.connect("in.right -> out.right");
  return patch;
}

std::string refusal_of_knob_wire(const Node& node) { return is_hann_crossover(node) ? "takes no wire" : ""; }

std::string refusal_of_oversampling(const Node& node) {
  const bool late = is_hann_crossover(node) || node.type == "convolver" || node.type == "limiter" ||
                    node.type == "capture" || (node.type == "envelope" && settings_for(node).number("lookahead") > 0);
  return late && node.find("bypass") == nullptr ? "has latency, so it cannot be oversampled" : "";
}

bool is_taken(const Patch& patch, const std::string& refusal) {
  Names errors;
  for (const Diagnostic& found : check(patch)) {
    if (found.severity == Severity::error) errors.push_back(found.message);
  }
  if (refusal.empty() ? errors.empty() : errors.size() == 1 && errors[0].find(refusal) != std::string::npos)
    return errors.empty();
  throw std::logic_error(concat("expected ", refusal.empty() ? "no error" : quote(refusal), ", but got [",
                                join(errors, "; "), "] for\n", to_yaml(patch)));
}

Patch oddly_named() {
  Patch patch{.name = "1 \"Grüße\" */ ?\?/ @CLASS@ \\", .description = "first \\\nsecond \"\"\" <b>\r#error no\\"};
  Endpoint last{"in"};
  for (const char* name : {"my drive", "my-drive", "my_drive", "My_Drive", "2nd", "class",  "int",   "a\"b",
                           "*/",       "end\\",    "größe",    "音",       "声",  "frames", "scan",  "NULL",
                           "errno",    "linux",    "__x",      "Effect",   "std", "k_",     "states"}) {
    patch.add(name, patch.nodes.size() % 4 == 3 ? "dc_block" : "gain");
    patch.wires.push_back({last, {name}});
    last = {name};
  }
  patch.wires.push_back({last, {"out"}});
  return patch;
}

double nudged(const KnobInfo& knob) {
  const double up = knob.initial + std::max(0.3 * std::abs(knob.initial), 0.25);
  return up <= knob.maximum ? up : 0.7 * knob.initial;
}

}  // namespace patchfuse::test
