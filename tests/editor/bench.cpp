#include <patchfuse/patchfuse.hpp>

#include <QApplication>
#include <QMouseEvent>
#include <QTemporaryDir>
#include <QWindow>
#include <iostream>

#include "editor/canvas/canvas.hpp"
#include "editor/window/main_window.hpp"
#include "editor/window/menus.hpp"
#include "host/library.hpp"
#include "host/os/child_process.hpp"

namespace {

using namespace patchfuse;
using namespace patchfuse::editor;
using Clock = std::chrono::steady_clock;

std::vector<double> milliseconds_of(int runs, const std::function<void(int)>& work) {
  std::vector<double> times;
  for (int run = 0; run < runs; ++run) {
    const Clock::time_point start = Clock::now();
    work(run);
    times.push_back(std::chrono::duration<double, std::milli>(Clock::now() - start).count());
  }
  return times;
}

void print_row(const std::string& what, std::vector<double> times) {
  std::ranges::sort(times);
  std::cout << concat("| ", what, " | ", format_fixed(times[times.size() / 2], 1), " | ", format_fixed(times.back(), 1),
                      " |\n");
}

void show(MainWindow& window, const Patch& patch) {
  window.workspace.document.open(patch);
  window.showNormal();
  while (!window.windowHandle()->isExposed()) QApplication::processEvents();
  window.repaint();
}

void settle(Studio& studio) {
  for (; !studio.settled(); studio.tick()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// How long a `Swapper` runs the second patch unheard. Its trim tells when the fade has begun.
double milliseconds_unheard(const Patch& before, const Patch& after) {
  constexpr double rate = 48000;
  Swapper swapper(rate);
  swapper.offer(image_runner_of(compile_quickly(before, rate)), 1);
  swapper.rest();
  swapper.process({}, 1);
  swapper.offer(image_runner_of(compile_quickly(after, rate)), 0.01F);
  int frames = 0;
  while (swapper.process({}, 1).trim[0] == 1) ++frames;
  return 1000 * frames / rate;
}

/// From the edit until the new code is ready for the audio thread, and until it starts to be faded in.
void time_rewiring(MainWindow& window) {
  Workspace& workspace = window.workspace;
  std::vector<double> times;
  std::vector<double> until_heard;
  for (const std::string& name : preset_names()) {
    workspace.document.open(load_patch(name));
    settle(workspace.studio);
    const Patch before = workspace.document.whole();
    times.push_back(milliseconds_of(1, [&](int /*run*/) {
      const double last = workspace.studio.live.build()->seconds;
      workspace.adding.add_where_heard("tanh_clip");
      for (; workspace.studio.live.build()->seconds == last; workspace.studio.tick())
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    })[0]);
    until_heard.push_back(times.back() + milliseconds_unheard(before, workspace.document.whole()));
  }
  print_row(concat("from adding a clean clipper to compiled, over ", times.size(), " presets"), times);
  print_row("from adding a clean clipper to heard", until_heard);
}

/// Ten chains of twenty.
Patch large_patch() {
  Patch patch;
  for (int i = 0; i < 200; ++i) {
    patch.add(concat("n", i), std::array{"drive", "knee_clip", "filter", "gain"}[i % 4]);
    patch.connect(concat(i % 20 == 0 ? "in" : concat("n", i - 1), " -> n", i, i % 20 == 19 ? " -> out" : ""));
  }
  return patch;
}

void time_frames(MainWindow& window) {
  Canvas& canvas = *window.canvas;
  const auto send = [&](QEvent::Type type, Qt::MouseButton button, QPointF point) {
    QMouseEvent event(type, point, point, type == QEvent::MouseMove ? Qt::NoButton : button, button, {});
    QApplication::sendEvent(&canvas, &event);
    QApplication::processEvents();
  };
  const auto time_drag = [&](const std::string& what, Qt::MouseButton button, Position place) {
    settle(window.workspace.studio);
    const QPointF start = canvas.viewport.view().map(qt(place));
    send(QEvent::MouseButtonPress, button, start);
    print_row("a frame of 200 nodes, " + what,
              milliseconds_of(60, [&](int run) { send(QEvent::MouseMove, button, start - QPointF(0, 5 + run)); }));
    send(QEvent::MouseButtonRelease, button, start);
  };
  show(window, large_patch());
  const Face middle = *window.workspace.document.diagram().find("n89");
  time_drag("panning with all in view", Qt::MiddleButton, middle.box.centre());
  for (const double zoom : {0.5, 1.0}) {
    canvas.viewport.zoom_by(zoom / canvas.viewport.view().m11(), canvas.viewport.view().map(qt(middle.box.centre())));
    time_drag(concat("panning at ", 100 * zoom, "%"), Qt::MiddleButton, middle.box.centre());
  }
  print_row("selecting a node among 200", milliseconds_of(20, [&](int run) {
              window.workspace.document.select({run % 2 == 0 ? NodeSet() : NodeSet{concat("n", run)}});
              QApplication::processEvents();
            }));
  window.workspace.document.begin_gesture();
  print_row("a thousand moves of a knob among 200 nodes, without painting", milliseconds_of(9, [&](int /*run*/) {
              for (int move = 0; move < 1000; ++move)
                window.workspace.setting.turn({"n89", "threshold"}, 0.3 + move % 100 / 200.0, "");
            }));
  window.workspace.document.end_gesture();
  time_drag("turning a knob", Qt::LeftButton, middle.dial_box(0).centre());
  time_drag("moving a node", Qt::LeftButton, {middle.box.centre().x, middle.box.y + 10});
}

}  // namespace

int main(int count, char** arguments) {
  const QTemporaryDir settings;
  for (const char* name : {"XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
    qputenv(name, settings.path().toUtf8());
  qputenv("QT_QPA_PLATFORM", qEnvironmentVariableIsEmpty("DISPLAY") ? "offscreen" : "xcb");
  qputenv("QT_LOGGING_RULES", "default.warning=false");
  const QApplication application(count, arguments);
  set_up_application();
  MainWindow window;
  if (count > 1) {
    show(window, load_patch("guitar-amp"));
    std::cout << "\n" << std::flush;
    return 0;
  }

  std::cout << "\n## The editor\n\n| milliseconds | median | worst |\n|---|---|---|\n";
  std::vector<double> starts;
  for (int run = 0; run < 9; ++run) {
    std::optional<ChildProcess> child;
    starts.push_back(milliseconds_of(1, [&](int /*run*/) {
      char sign = 0;
      child.emplace(Names{BUILD_FOLDER "/patchfuse-editor-bench", "--first-frame"});
      if (child->output().read(&sign, 1) != 1) throw Error("the window did not open: " + child->errors());
    })[0]);
    child->finish();
  }
  print_row("from a new process to its painted window", starts);
  show(window, empty_patch());
  time_rewiring(window);
  time_frames(window);
}
