// Fills each aggregate of the release by position, so it stops compiling or exits with 1 if a field has moved.
#include <patchfuse/export.hpp>
#include <patchfuse/patchfuse.hpp>

int main() {
  using namespace patchfuse;
  const Parameter parameter{"k",
                            ParameterKind::knob,
                            2,
                            1,
                            3,
                            Unit::hertz,
                            Taper::logarithmic,
                            "help",
                            {"a"},
                            "text",
                            "twin",
                            [](const Settings&) { return true; },
                            "when",
                            [](const Settings&) { return std::string("no"); }};
  const Recording recording{8000, {1, 2}};
  const KnobInfo knob{"n.k", 2, 1, 3, Unit::gain, Taper::reciprocal, false};
  const Ports ports{{"a"}, {"b"}, {"c"}};
  const NodeType type{"t",
                      Category::filter,
                      "summary",
                      "help",
                      {parameter},
                      [](NodeContext&) {},
                      [ports](const Settings&) { return ports; },
                      true,
                      [](const Settings&) { return std::string("blend"); }};
  const Diagnostic diagnostic{Severity::warning, "file", {1, 2}, "message", "node"};
  const ExportOptions exporting{"Name", 4};
  const CompileOptions options{44100, 2, 4, Engine::jit, 8, true, false};
  const Node node{"g", "gain", {{"gain", "2", {1, 1}, {2, 2}}}, {3, 3}, {4, 4}};
  const Patch patch{"name",
                    "about",
                    Channels::mono,
                    0.5,
                    {node},
                    {{{"in", ""}, {"g", "in"}}, {{"g"}, {"out"}}},
                    std::vector<Endpoint>{{"g", "gain"}},
                    {{"g", {1, 2}}},
                    {{"name", {{"above"}, "beside"}}},
                    "p.yaml"};
  const bool kept = parameter.initial == 2 && parameter.minimum == 1 && parameter.maximum == 3 &&
                    parameter.help == "help" && parameter.initial_text == "text" && parameter.twin == "twin" &&
                    parameter.condition == "when" && recording.sample_rate == 8000 && recording.samples.size() == 2 &&
                    knob.initial == 2 && knob.minimum == 1 && knob.maximum == 3 && !knob.exposed &&
                    ports.inputs[0] == "a" && ports.outputs[0] == "b" && ports.bypass[0] == "c" &&
                    type.summary == "summary" && type.help == "help" && type.closes_cycles &&
                    diagnostic.file == "file" && diagnostic.location.column == 2 && diagnostic.message == "message" &&
                    diagnostic.node == "node" && exporting.oversample == 4 && options.channels == 2 &&
                    options.oversample == 4 && options.lanes == 8 && options.quick && !options.offline &&
                    patch.description == "about" && patch.normalize == 0.5 && patch.file == "p.yaml" &&
                    node.type_location.line == 4 && compile(patch, options).knobs().at(0).initial == 2;
  return kept ? 0 : 1;
}
