#include <QApplication>
#include <QCommandLineParser>
#include <clocale>
#include <iostream>

#include "core/patch/edit.hpp"
#include "editor/look/theme.hpp"
#include "editor/panels/transport.hpp"
#include "editor/plots/picture.hpp"

#include "editor/window/main_window.hpp"
#include "editor/window/menus.hpp"
#include "host/library.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

constexpr const char* usage = R"(Usage: patchfuse-editor [OPTIONS] [PATCH] [INPUT]

PATCH is a patch file or a preset's name, and INPUT an audio file to play through it. Without them, the editor
opens what it had last time.

  --set NODE.PARAM=VALUE   Change a parameter, or NODE.type; repeatable
  --oversample N           1, 2, 4, 8 or 16, for each clipper and shaper that does not state its own
  --antialias              For each curve that does not state its own
  --plot FILE              Draw the plots to a .png or .svg, and open no window
  --force                  Replace an existing picture
  -h, --help
  --version
)";

/// The arguments go through Qt as Latin-1, which keeps the bytes of a name that is not UTF-8.
std::string bytes_of(const QString& argument) { return argument.toLatin1().toStdString(); }

int refuse_usage(const QString& reason) {
  std::cerr << "error: " << bytes_of(reason) << "\nRun 'patchfuse-editor --help' for usage.\n";
  return 2;
}

void apply_options(Patch& patch, const QCommandLineParser& given) {
  for (const QString& text : given.values("set")) apply_override(patch, bytes_of(text), node_types());
  set_oversampling(patch, given.value("oversample").toInt());
  if (given.isSet("antialias")) set_antialiasing(patch);
}

int run(int count, char** arguments) {
  QStringList words;
  for (const char* word : std::span(arguments, count)) words << QString::fromLatin1(word);
  QCommandLineParser given;
  given.addOptions({{"set", "", "value"},
                    {"oversample", "", "factor", "1"},
                    {"antialias", ""},
                    {"plot", "", "file"},
                    {"force", ""},
                    {QStringList{"h", "help"}, ""},
                    {"version", ""}});
  if (!given.parse(words)) return refuse_usage(given.errorText());
  if (given.isSet("help") || given.isSet("version")) {
    std::cout << (given.isSet("help") ? usage : concat("patchfuse-editor ", version(), "\n"));
    return 0;
  }
  const QStringList names = given.positionalArguments();
  if (names.size() > 2) return refuse_usage("give at most a patch and an input");
  if (!QStringList{"1", "2", "4", "8", "16"}.contains(given.value("oversample")))
    return refuse_usage("--oversample takes 1, 2, 4, 8 or 16");

  const bool plotting = given.isSet("plot");
  Patch patch = read_for_editing(names.empty() ? preset_folder() / concat(first_preset, ".yaml")
                                               : std::filesystem::path(bytes_of(names[0])));
  const Sound sound = names.size() > 1 ? Sound(bytes_of(names[1])) : Sound(Demo::guitar);
  if (plotting) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    qunsetenv("QT_QPA_PLATFORMTHEME");
  } else if (std::ranges::all_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"},
                                 qEnvironmentVariableIsEmpty)) {
    throw Error(
        "the editor needs a display, and there is none; 'patchfuse render' and 'patchfuse plot' work without one");
  }
  int only_the_name = 1;
  const QApplication application(only_the_name, arguments);
  std::setlocale(LC_NUMERIC, "C");  // Qt has taken up the user's, which other libraries would follow.
  clean_up_on_signals();
  if (plotting) {
    apply_theme(Scheme::light);
    apply_options(patch, given);
    write_picture(patch, sound, bytes_of(given.value("plot")),
                  given.isSet("force") ? Existing::replace : Existing::keep);
    return 0;
  }

  set_up_application();
  MainWindow window;
  names.empty() ? resume_last_patch(window.workspace) : window.workspace.document.open(std::move(patch));
  window.workspace.document.edit("Options", [&](Patch& opened) { apply_options(opened, given); });
  names.size() > 1 ? window.workspace.playback.set_sound(sound) : resume_last_sound(window.workspace);
  window.show();
  QTimer::singleShot(100, &window, [&window] { window.finish_starting(); });
  return QApplication::exec();
}

}  // namespace
}  // namespace patchfuse::editor

int main(int count, char** arguments) {
  try {
    return patchfuse::editor::run(count, arguments);
  } catch (const patchfuse::Error& error) {
    std::cerr << error.what() << "\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << "\n";
  }
  return 1;
}
