#include "editor/window/outputs.hpp"

#include <patchfuse/patchfuse.hpp>

#include "editor/dialogs/dialogs.hpp"
#include "editor/look/drawing.hpp"
#include "editor/plots/picture.hpp"
#include "editor/sound/sidechain.hpp"
#include "host/pack.hpp"
#include "host/render/render_job.hpp"
#include "host/taken_files.hpp"

namespace patchfuse::editor {
namespace {

namespace fs = std::filesystem;

void report(const Workspace& workspace, const std::string& news, const Names& warnings) {
  if (warnings.empty()) return workspace.tell(news);
  workspace.on_message(concat(news, "\n", join(warnings, "\n")), Mood::loss);
}

}  // namespace

Patch valid_patch(const Workspace& workspace) {
  const Diagnostics found = check(workspace.document.whole());
  if (has_errors(found)) throw Error(found);
  return workspace.document.whole();
}

Names outside_files_of(const Patch& patch) {
  Names lines;
  for (const Diagnostic& warning : outside_warnings(patch, taken_files(patch))) lines.push_back(warning.message);
  return lines;
}

void render_to_file(Workspace& workspace, QWidget* parent, const Ending& ending) {
  const Patch patch = valid_patch(workspace);
  Sound sound = workspace.playback.sound();
  if (std::holds_alternative<LiveInput>(sound)) {
    const std::optional<fs::path> input = ask_for_audio(parent, "Choose a Sound to Render");
    if (!input) return;
    sound = *input;
  }
  const std::unique_ptr<AudioReader> reader = open_sound(sound);
  const fs::path* input = std::get_if<fs::path>(&sound);
  const fs::path stem = input == nullptr
                            ? fs::path(file_stem_of(patch))
                            : input->parent_path() / concat(input->stem().string(), "_", file_stem_of(patch));
  const std::optional<fs::path> file = ask_where_to_save(parent, "Render to a File", stem.string() + ".wav",
                                                         "Audio (*.wav *.flac *.aiff *.ogg *.opus *.mp3)");
  if (!file) return;
  RenderOptions options{.output = {Existing::replace}, .normalize = patch.normalize, .ending = ending};
  options.remedies = {.clipping = "lower the output gain, or set the patch's normalize",
                      .cut_tail = "Render with the Tail keeps the rest, and Render as a Loop wraps it round",
                      .endless_tail = "lower the patch's feedback"};
  if (const std::optional<Sound> sidechain = workspace.studio.sidechain())
    options.open_sidechain = [sidechain, &reader] { return open_looped(*sidechain, reader->info); };
  Names lines;
  const auto show = [&lines](const Diagnostics& warnings) {
    for (const Diagnostic& warning : warnings) lines.push_back(warning.message);
  };
  const bool written = run_with_progress(parent, "Rendering…", Cancel::offered, [&](const Progress& progress) {
    options.progress = progress;
    show(RenderJob(patch, {}, show).render(*reader, *file, options));
  });
  written ? report(workspace, "Wrote " + file->string(), lines) : workspace.tell("Cancelled. Nothing was written.");
}

void save_plots(Workspace& workspace, QWidget* parent) {
  const Patch patch = valid_patch(workspace);
  const std::optional<fs::path> file =
      ask_where_to_save(parent, "Save the Plots", file_stem_of(patch) + ".png", "Pictures (*.png *.svg)");
  if (!file) return;
  write_picture(patch, workspace.playback.sound(), *file, Existing::replace, workspace.studio.sidechain());
  workspace.tell("Wrote " + file->string());
}

void pack_to_folder(Workspace& workspace, QWidget* parent) {
  const Patch patch = valid_patch(workspace);
  const std::string name = file_stem_of(patch);
  const std::optional<fs::path> place = ask_for_folder(parent, qt("Choose Where to Put the Folder " + name));
  if (!place) return;
  const fs::path folder = *place / name;
  if (std::error_code ignored;
      fs::exists(folder, ignored) &&
      ask(parent, concat(folder.string(), " exists. Replace the files in it that have the same names?"),
          {"&Replace", "Cancel"}, Default::last) != 0)
    return;
  const std::size_t count = pack_patch(patch, folder, Existing::replace).size();
  report(workspace, concat("Packed ", count, count == 1 ? " file" : " files", " into ", folder.string()),
         outside_files_of(patch));
}

}  // namespace patchfuse::editor
