#include "editor/model/diagram/bands.hpp"
#include "editor/model/diagram/values.hpp"
#include "editor/model/edits/exposed.hpp"
#include "editor/workspace.hpp"
#include "nodes/nodes.hpp"
#include "tests/support/patches.hpp"

namespace patchfuse::test {
namespace {

using namespace editor;

Diagram opened(const Patch& patch) {
  Document document;
  document.open(patch);
  return document.diagram();
}

void expect_no_overlap(const Diagram& diagram) {
  for (const Face& face : diagram.faces) {
    for (const Face& other : diagram.faces)
      EXPECT_TRUE(&face == &other || !face.box.overlaps(other.box)) << face.name() << " " << other.name();
  }
}

TEST(EditorLayout, EveryPresetOpensFromLeftToRightWithNothingOverlapping) {
  for (const std::string& name : preset_names()) {
    SCOPED_TRACE(name);
    Patch patch = load_patch(name);
    expect_no_overlap(opened(patch));
    patch.layout.clear();
    const Diagram diagram = opened(patch);
    expect_no_overlap(diagram);
    for (const Cable& cable : diagram.cables)
      EXPECT_LT(diagram.find(cable.wire.from.node)->box.right(), diagram.find(cable.wire.to.node)->box.x);
    ASSERT_TRUE(patch.expose);
    EXPECT_EQ(exposed_knobs(patch, diagram), *patch.expose);
  }
}

TEST(EditorLayout, RandomGraphsWithCyclesDoNotOverlap) {
  for (unsigned seed = 0; seed < 100; ++seed) expect_no_overlap(opened(random_patch(seed)));
}

TEST(EditorLayout, ANodeShowsOnlyTheKnobsThatDoAnything) {
  const auto shown = [](const std::string& fields) {
    const Diagram diagram(one_node(fields));
    Names names;
    for (const Parameter* knob : diagram.find("n")->knobs) names.push_back(knob->name);
    return join(names, " ");
  };
  EXPECT_EQ(shown("type: filter, mode: highpass"), "frequency q");
  EXPECT_EQ(shown("type: filter, mode: bell, bypass: true"), "frequency q gain_db");
  EXPECT_EQ(shown("type: formula, expr: b * x + d"), "b d");
  EXPECT_EQ(shown("type: crossover"), "low_split high_split");
}

TEST(EditorValues, EveryDialGivesValuesThatItsParameterTakes) {
  for (const NodeType* type : node_types().types()) {
    for (const Parameter& knob : type->parameters) {
      if (knob.kind != ParameterKind::knob) continue;
      for (const double held : {knob.initial, knob.minimum, knob.maximum}) {
        const DialScale scale(knob, held);
        for (int step = 0; step <= 50; ++step) {
          const double value = scale.value_at(step / 50.0);
          EXPECT_NEAR(scale.position_of(value), step / 50.0, 1e-9);
          for (const char* style : {"", "3 dB", "5%"})
            EXPECT_NO_THROW(typed_value(knob, value_text(knob, value, style)));
        }
      }
    }
  }
  const Parameter& hardness = *find_parameter(*node_types().find("hardness_clip"), "hardness");
  EXPECT_NEAR(1 / DialScale(hardness, 2).value_at(0.5), (1 + 0.01) / 2, 1e-9);
}

TEST(EditorPlots, TheCurveHasItsZonesAndCeiling) {
  const Curve curve = *shaper_curve(one_node("type: knee_clip, threshold: 1, knee: 0.5").nodes[0], 401);
  const auto zone_at = [&](double x) { return curve.zones[(x + 2) * 100]; };
  for (const double side : {-1, 1}) {
    EXPECT_EQ(zone_at(0.45 * side), Zone::linear);
    EXPECT_EQ(zone_at(0.6 * side), Zone::knee);
    EXPECT_EQ(zone_at(1.4 * side), Zone::knee);
    EXPECT_EQ(zone_at(1.55 * side), Zone::flat);
  }
  EXPECT_EQ(curve.ceiling, 1);
  EXPECT_FALSE(shaper_curve(one_node("type: log_clip").nodes[0], 9)->ceiling);
  EXPECT_TRUE(patch_curve(load_patch("soft-clipper"), 9));
  EXPECT_FALSE(patch_curve(load_patch("warm-bass"), 9));
}

TEST(EditorPlots, TheBandsAreThoseOfThePatch) {
  const Bands bands = bands_of(Diagram(load_patch("warm-bass")), nullptr);
  Names columns;
  for (const Band& band : bands.bands)
    columns.push_back(concat(band.from, " ", band.to, " ", band.curve, " ", band.drive, " ", band.gain));
  EXPECT_EQ(columns, (Names{"20 200 tanh_clip 3 1.1", "200 2500 tanh_clip 1 1", "2500 20000 tanh_clip 0.5 1"}));
  EXPECT_EQ(bands.mix + " " + bands.output, "100% 0.9");
}

TEST(EditorPlots, TheSpectrumShowsAToneAtItsLevel) {
  const Analysis analysis =
      Analyser().analyse(one_node("type: gain, gain: -20 dB"), std::make_shared<Excerpt>(*open_demo(Demo::tone)));
  const size_t point = std::lround(100 * std::log10(220.0 / 20));
  EXPECT_NEAR(analysis.original->trace.spectrum[point], db(0.5), 0.1);
  EXPECT_NEAR(analysis.processed.spectrum[point], db(0.05), 0.1);
}

TEST(EditorDocument, EditsKeepAFilesComments) {
  Workspace workspace;
  workspace.document.open(
      parse_patch("patchfuse: 1\nnodes:\n  # Why.\n  a: {type: drive}  # How.\nwires:\n  - in -> a -> out\n"));
  workspace.arranging.rename("a", "push");
  workspace.adding.add_where_heard("tanh_clip");
  for (const char* part : {"# Why.\n  push:", "# How.", "in -> push -> tanh_clip -> out"})
    EXPECT_HAS(workspace.document.yaml(), part);
}

}  // namespace
}  // namespace patchfuse::test
