#include <QAbstractSlider>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QSettings>
#include <QStatusBar>
#include <QTextDocumentFragment>
#include <QToolButton>

#include "editor/look/plain.hpp"
#include "editor/plots/plot_panel.hpp"
#include "nodes/nodes.hpp"
#include "tests/device/jack_server.hpp"
#include "tests/editor/driver.hpp"

namespace patchfuse::test {
namespace {

std::string labels_in(const QWidget* widget) {
  std::string all;
  for (const QLabel* label : widget->findChildren<QLabel*>())
    all += label->isVisible() ? label->text().toStdString() + "\n" : "";
  return all;
}

TEST_F(Editor, TheInspectorHasAControlForEveryParameterOfEveryType) {
  for (const NodeType* type : node_types().types()) {
    document().open({.nodes = {{"n", type->name}}});
    click(header("n"));
    QCoreApplication::processEvents();
    for (const Parameter& parameter : type->parameters) {
      if (!applies(parameter, face("n").settings)) continue;
      EXPECT_NO_THROW(find<QWidget>("n." + parameter.name));
      EXPECT_HAS(labels_in(window.get()), plain_help(parameter.help));
    }
  }
}

TEST_F(Editor, TheInspectorTakesUnitsAndRefusesWhatDoesNotFit) {
  open(one_node("type: filter"));
  click(header("n"));
  fill_in("n.frequency", "2.5 kHz");
  fill_in("n.frequency", "90 kHz");
  EXPECT_HAS(canvas().messages.message(), "10 to 20000");
  EXPECT_EQ(find<QLineEdit>("n.frequency")->text(), "2.5 kHz");
  click(centre_of(find<QWidget>("n.frequency")->findChildren<QToolButton*>().back()));
  EXPECT_FALSE(document().modified());
  QTest::keyClick(find<QComboBox>("n.mode"), Qt::Key_Down);
  EXPECT_EQ(face("n").settings.text("mode"), "highpass");
  fill_in("name", "tone");
  EXPECT_EQ(wires(), (Names{"in>tone", "tone>out"}));

  // A shortcut in the middle of typing takes the typed value with it.
  QCoreApplication::processEvents();
  click(centre_of(find<QLineEdit>("tone.q")));
  keys("Ctrl+A");
  QTest::keyClicks(find<QLineEdit>("tone.q"), "3");
  will_choose("typed.yaml");
  keys("Ctrl+S");
  EXPECT_HAS(text("typed.yaml"), "q: 3");
}

TEST_F(Editor, APresetIsPlayedFromItsExposedKnobs) {
  open(load_patch("soft-clipper"));
  const double distortion = studio().analyst.analysis()->harmonics.thd_db;
  const QPoint knob = centre_of(find<QAbstractSlider>("drive.amount"));
  drag(knob, knob - QPoint(0, 40));
  settle();
  EXPECT_GT(studio().analyst.analysis()->harmonics.thd_db, distortion + 1);
  double_click(knob);
  EXPECT_FALSE(document().modified());  // It is back at the preset's value, not the node's default.
  keys("Ctrl+Z");
  keys("Ctrl+Z");
  EXPECT_FALSE(document().modified());
}

TEST_F(Editor, ACrossoverLineIsDragged) {
  open(load_patch("warm-bass"));
  const PlotPanel* plots = find<PlotPanel>();
  const Axes axes = plots->spectrum_axes();
  const auto line = [&](double frequency) { return plots->mapTo(window.get(), axes.at(frequency, 0.5).toPoint()); };
  drag(line(200), line(500));
  EXPECT_NEAR(face("split").settings.number("low_split"), 500, 10);
  drag(line(500), line(8000));
  EXPECT_LT(face("split").settings.number("low_split"), face("split").settings.number("high_split"));
  keys("Ctrl+Z");
  keys("Ctrl+Z");
  EXPECT_FALSE(document().modified());
}

TEST_F(Editor, TheCodeViewsFollowThePatch) {
  open(one_node("type: drive"));
  keys("Ctrl+2");
  wait_until([&] { return find<QPlainTextEdit>("LLVM IR")->toPlainText().contains("fmul"); });
  keys("Ctrl+3");
  document().edit("", [](Patch& patch) { rename_node(patch, "n", "boost"); });
  wait_until([&] { return find<QPlainTextEdit>("C++")->toPlainText().contains("boost_amount"); });
}

TEST_F(Editor, APatchsTextIsNeverMarkup) {
  const std::string markup = "<h1>Loud</h1> [*] &amp;";
  Patch patch = one_node("type: drive");
  patch.name = patch.description = markup;
  rename_node(patch, "n", "<b");
  open(patch);
  EXPECT_HAS(window->windowHandle()->title().toStdString(), markup);
  EXPECT_HAS(labels_in(window.get()), markup);
  for (const QLabel* label : window->findChildren<QLabel*>()) EXPECT_EQ(label->textFormat(), Qt::PlainText);
  EXPECT_EQ(QTextDocumentFragment::fromHtml(plain_tip(markup)).toPlainText(), qt(markup));
}

TEST_F(Editor, AGermanLocaleTypesCommasAndSavesPoints) {
  adopt_german_locale();
  QLocale::setDefault(QLocale("de_DE"));
  restart();
  open(load_patch("soft-clipper"));
  fill_in("drive.amount", "2,5");
  fill_in("clip.threshold", "0.25");
  drag(dial("clip", 1), dial("clip", 1) - QPoint(0, 11));
  drag(header("clip"), header("clip") + QPoint(7, 33));
  will_choose("de.yaml");
  keys("Ctrl+S");
  settle();
  QLocale::setDefault(QLocale::c());
  EXPECT_HAS(text("de.yaml"), "amount: 2.5");
  EXPECT_HAS(text("de.yaml"), "threshold: 0.25, knee: 0.");
  EXPECT_EQ(to_yaml(load_patch(folder / "de.yaml")), document().yaml());
  EXPECT_NEAR(*shaper_curve(face("clip").written, 9)->ceiling, 0.25, 1e-6);
  must(
      "LC_ALL=de_DE.UTF-8 patchfuse plot de.yaml -o de.svg; LC_ALL=C.UTF-8 patchfuse plot de.yaml -o c.svg; cmp de.svg "
      "c.svg");
}

TEST_F(Editor, WithNoDeviceOneLineSaysSoAndThePlotsWork) {
  playback().open_device({.output = "no-such-card"});
  open(load_patch("fuzz-face"));
  settle();
  keys("Space");
  settle();
  EXPECT_FALSE(playback().playing());
  EXPECT_HAS(canvas().messages.message(), "there is no sound output");
  EXPECT_HAS(labels_in(window->statusBar()), "No sound: ");
  EXPECT_GT(studio().analyst.analysis()->harmonics.thd_db, -15);
}

// PortAudio cannot start afresh once its JACK server has gone, so this suite comes after those that open devices.
using EditorLosingJack = Editor;

TEST_F(EditorLosingJack, PlaysThroughJackAndKeepsTheLastGoodPatch) {
  JackServer server;
  QSettings().setValue("output", "JACK");
  window->finish_starting();
  settle();
  ASSERT_NE(playback().device(), nullptr) << playback().device_fault();
  playback().set_sound(Demo::tone);
  playback().set_volume(1);
  const auto heard = [&] {
    settle();
    must(jack_recorder + "record heard.wav 2");
    const Samples left = sound("heard.wav").audio.front();
    return peak({left.end() - 24000, left.end()});
  };
  open(one_node("type: formula, expr: 'min(abs(x), a)', a: 0.25"));
  EXPECT_EQ(heard(), 0);
  keys("Space");
  EXPECT_NEAR(heard(), 0.25, 1e-5);

  click(header("n"));
  fill_in("n.expr", "x +* 2");
  fill_in("n.a", "0.125");
  EXPECT_NEAR(heard(), 0.125, 1e-5);
  ASSERT_TRUE(has_errors(studio().analyst.diagnostics()));
  EXPECT_EQ(studio().analyst.diagnostics().front().node, "n");
  fill_in("n.expr", "x * a");
  EXPECT_NEAR(heard(), 0.0625, 1e-4);
  EXPECT_HAS(labels_in(window->statusBar()), "DSP");

  playback().set_sound(LiveInput::mono);
  EXPECT_FALSE(playback().playing());
  settle();
  server.stop();
  wait_until([&] { return playback().device() == nullptr; });
  EXPECT_HAS(playback().device_fault(), "has stopped");
  keys("Space");
  settle();
  EXPECT_FALSE(playback().playing());
  EXPECT_HAS(canvas().messages.message(), "JACK has stopped");
}

TEST_F(Editor, NoHelpInTheInspectorShowsTheManualsMarkup) {
  for (const std::string& type : node_types().names()) {
    Patch patch;
    patch.add("n", type);
    document().open(patch);
    document().select({{"n"}});
    QCoreApplication::processEvents();
    EXPECT_FALSE(shows("`")) << type;
    for (const QWidget* widget : window->findChildren<QWidget*>())
      EXPECT_FALSE(widget->toolTip().contains('`')) << type;
  }
}

TEST_F(Editor, ThePlotsStayInPlaceWhenTheLatencyWarningComesAndGoes) {
  const QRect place = find<PlotPanel>()->geometry();
  for (const char* preset : {"multiband-live", "multiband", "multiband-live"}) {
    open(load_patch(preset));
    QTest::qWait(50);
    EXPECT_EQ(find<PlotPanel>()->geometry(), place) << preset;
  }
}

}  // namespace
}  // namespace patchfuse::test
