#include "nodes/clipper.hpp"

namespace patchfuse::nodes {
namespace {

constexpr std::string_view negative_suffix = "_neg";

void build(const Clipper& clipper, NodeContext& node) {
  const Signal x = node.input();
  const auto mirrored = [&](std::string_view suffix) {
    const Knobs knobs(node, suffix);
    return clipper.domain == Domain::odd ? clipper.curve(x, knobs) : times_sign(clipper.curve(abs(x), knobs), x);
  };
  const std::string& form = node.settings().text("form");
  const Signal above = form == "negative" ? x : mirrored("");
  const Signal below = form == "positive" ? x : mirrored(form == "asymmetric" ? negative_suffix : "");
  node.output(select(x < 0, below, above));
}

Parameter negative_twin(Parameter knob) {
  knob.twin = knob.name;
  knob.help = concat("The same as ", knob.name, ", for the negative half.");
  knob.name += negative_suffix;
  return only_for(
      "the asymmetric form", [](const Settings& settings) { return settings.text("form") == "asymmetric"; }, knob);
}

}  // namespace

void add_clipper(Registry& registry, Clipper clipper) {
  std::vector<Parameter> parameters = clipper.parameters;
  parameters.push_back(choice("form", {"symmetric", "positive", "negative", "asymmetric"},
                              "Which halves of the wave are clipped. Unequal halves make even harmonics."));
  for (const Parameter& parameter : clipper.parameters) {
    if (parameter.kind == ParameterKind::knob) parameters.push_back(negative_twin(parameter));
  }
  NodeType type{clipper.name, Category::clipper, clipper.summary, clipper.help, std::move(parameters)};
  type.build = [clipper = std::move(clipper)](NodeContext& node) { build(clipper, node); };
  registry.add(std::move(type));
}

}  // namespace patchfuse::nodes
