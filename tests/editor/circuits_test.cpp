#include "editor/sound/response.hpp"
#include "tests/editor/driver.hpp"
#include "tests/editor/random_edits.hpp"

namespace patchfuse::test {
namespace {

/// The step of a spectrum at 200 Hz.
constexpr size_t at_200_hertz = 100;

class EditorCircuits : public Editor {
 protected:
  void write_divider(const std::string& supply) {
    write("pedal.cir", concat("divider\n.param level=0.5\nVsupply vcc 0 ", supply,
                              "\nRa vcc half 1k\nRb half 0 1k\nVin in 0\nR1 in out 10k\nR2 out 0 {20k*level}\n"));
  }
  void expect_gain(double gain) {
    settle();
    EXPECT_NEAR(studio().analyst.analysis()->response.at(at_200_hertz), db(gain), 0.02);
  }
};

TEST_F(EditorCircuits, ADroppedNetlistPlaysShowsItsPartsAndIsReloaded) {
  write_divider("9");
  open(patch_of("", "in -> out"));
  drop_file("pedal.cir", wire_into("out"));
  expect_gain(0.5);
  EXPECT_EQ(face("circuit").written.find("oversample")->value, "4");
  EXPECT_TRUE(shows("half:  4.500 V"));

  fill_in("circuit.level", "0.125");
  expect_gain(0.2);
  fill_in("circuit.r1", "2k5");
  expect_gain(0.5);

  write_divider("12");
  window->files.poll();
  wait_until([this] { return shows("half:  6.000 V"); });
  write("pedal.cir", "broken\nVin in 0\nR1 in out\n");
  window->files.poll();
  wait_until([this] { return has_errors(studio().analyst.diagnostics()); });
  write_divider("9");
  window->files.poll();
  wait_until([this] { return shows("half:  4.500 V"); });
  expect_gain(0.5);
}

TEST(SmallSignalResponse, IsThatOfTheSlopeAtRest) {
  Processor biased = compile(patch_of("d: {type: drive, amount: 10, bias: 0.5}, c: {type: tanh_clip, oversample: 4}, "
                                      "f: {type: filter, mode: lowpass, frequency: 2000, q: 3}",
                                      "in -> d -> c -> f -> out"),
                             {});
  const double offset = std::atanh(stream(biased, {Samples(1)}, 1)[0][0]);
  // At its corner, which is step 200, a low-pass has a gain of q.
  EXPECT_NEAR(small_signal_response(biased, 48000).at(200), db(3 * 10 / std::pow(std::cosh(offset), 2)), 0.1);
}

TEST_F(EditorCircuits, AnEmptyNodeIsOversampledByItsFirstNetlistOnly) {
  write_divider("9");
  const std::string netlist = (folder / "pedal.cir").string();
  Patch patch;
  patch.add("a", "circuit");
  patch.add("b", "circuit").set("oversample", 2);
  patch.add("c", "circuit").set("file", "moved.cir");
  open(patch);
  window->workspace.setting.set_on_all({"a", "b", "c"}, "file", netlist);
  ASSERT_NE(face("a").written.find("oversample"), nullptr);
  EXPECT_EQ(face("a").written.find("oversample")->value, "4");
  EXPECT_EQ(face("b").written.find("oversample")->value, "2");
  EXPECT_EQ(face("c").written.find("oversample"), nullptr);
}

TEST_F(EditorCircuits, OnlyTheSmallSignalPlotHoldsGatesOpen) {
  open(parse_patch(R"(patchfuse: 1
patches:
  shown: {nodes: {g: {type: gate}}, wires: [in -> g.in, g -> out]}
  hidden: {nodes: {g: {type: gate}}, wires: [in -> g.in, g -> out], expose: [g.hold]}
nodes: {g: {type: gate, threshold: 10}, a: {type: patch, use: shown}, b: {type: patch, use: hidden}, v: {type: gain}}
wires: [in -> g.in, g -> a -> b -> v -> out]
)"));
  expect_gain(1);
  window->workspace.setting.set({"v", "gain"}, "0.5");
  expect_gain(0.5);
  EXPECT_EQ(std::ranges::max(studio().analyst.analysis()->processed.samples), 0);
}

TEST_F(EditorCircuits, ThePartsFieldsLineUp) {
  write_divider("9");
  open(one_node("type: circuit, file: " + (folder / "pedal.cir").string()));
  document().select({{"n"}});
  QCoreApplication::processEvents();
  EXPECT_EQ(find<QLineEdit>("n.r1")->x(), find<QLineEdit>("n.vsupply")->x());
}

TEST_F(Editor, TheDialOfAPatchThatHoldsACircuitOrACaptureTurns) {
  open(read_for_editing(write_files_to_edit(folder)));
  window->workspace.adding.add_patch_where_heard("green-overdrive");
  for (const char* node : {"pedal", "amp", "green_overdrive"}) {
    settle();
    const std::string knob = face(node).knobs.at(0)->name;
    const double value = face(node).settings.number(knob);
    const Samples before = studio().analyst.analysis().value().processed.samples;
    drag(dial(node), dial(node) + QPoint(0, 30));
    settle();
    EXPECT_LT(face(node).settings.number(knob), value);
    EXPECT_FALSE(studio().analyst.has_faults());
    EXPECT_NE(studio().analyst.analysis().value().processed.samples, before);
  }
}

TEST_F(Editor, EveryPanelFollowsRandomEdits) {
  open(read_for_editing(write_files_to_edit(folder)));
  document().on_read_only = [] {};
  RandomEdits random(window->workspace, folder, 4);
  for (int step = 0; step < 60; ++step) {
    const RandomEdits::Kind& kind = random.next();
    kind.run();
    // That edit saves behind the window's back, as another program would.
    if (kind.name == "save and reopen") window->files.open(std::filesystem::path(document().whole().file));
    QCoreApplication::processEvents();
    EXPECT_EQ(canvas().scene().routes.size(), document().diagram().cables.size()) << kind.name;
  }
  settle();
  EXPECT_EQ(studio().analyst.has_faults(), has_errors(check(document().whole(), {.channels = 2})));
}

}  // namespace
}  // namespace patchfuse::test
