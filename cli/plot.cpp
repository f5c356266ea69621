#include <iostream>

#include "cli/commands.hpp"
#include "cli/editor_program.hpp"
#include "host/os/child_process.hpp"

namespace patchfuse::cli {
namespace {

struct Plot {
  PatchOptions patch;
  std::string input;
  std::string picture;
  bool force = false;

  [[nodiscard]] Status run() const {
    check_plot_names(input, picture, force);
    print(check(patch.load(), patch.compile_options()));
    write_plot(patch, input, picture, force);
    return Status::success;
  }
};

}  // namespace

void check_plot_names(const std::string& input, const std::string& picture, bool force) {
  if (!contains({".png", ".svg"}, lowercase(std::filesystem::path(picture).extension().string()))) {
    throw UsageError(concat(quote(picture), " is not a picture's name; end it in .png or .svg"));
  }
  if (input == "-") throw UsageError("a plot needs its input in a file, not a pipe");
  if (std::error_code ignored; !force && std::filesystem::exists(picture, ignored))
    throw Error(picture, "it already exists; use --force to replace it");
}

void write_plot(const PatchOptions& patch, const std::string& input, const std::string& picture, bool force) {
  Names words = editor_command(patch, input);
  words.insert(words.begin() + 1, "--plot=" + picture);
  if (force) words.insert(words.begin() + 1, "--force");
  ChildProcess editor(words);
  if (editor.finish()) return;
  std::cerr << editor.errors();
  throw Error(picture, "the plot was not drawn");
}

void describe_plot(Command& command) {
  const std::shared_ptr<Plot> state = std::make_shared<Plot>();
  state->patch.describe(command);
  command.text("INPUT", "", state->input, "An audio file (default: the built-in guitar loop)");
  command.text("-o,--output", "FILE", state->picture, "A name that ends in .png or .svg", Need::required);
  command.flag("--force", state->force, "Replace an existing output");
  command.examples({"patchfuse plot warm-bass bass.wav -o warm-bass.png",
                    "patchfuse plot soft-clipper --set clip.knee=0.4 -o knee.svg"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
