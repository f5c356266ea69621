
#include "cli/commands.hpp"
#include "cli/editor_program.hpp"
#include "host/os/process.hpp"

namespace patchfuse::cli {
namespace {

struct Edit {
  PatchOptions patch;
  std::string input;

  [[noreturn]] void run() const { become(editor_command(patch, input)); }
};

}  // namespace

Names editor_command(const PatchOptions& patch, const std::string& input) {
  std::error_code ignored;
  const std::filesystem::path program = program_file().parent_path() / "patchfuse-editor";
  if (!std::filesystem::exists(program, ignored)) {
    throw Error("patchfuse-editor is not beside this program; install Qt 6, and build with -DPATCHFUSE_EDITOR=ON");
  }
  Names words{program.string(), "--oversample=" + patch.oversample};
  if (patch.antialias) words.emplace_back("--antialias");
  for (const std::string& text : patch.overrides) words.push_back("--set=" + text);
  words.emplace_back("--");
  if (!patch.patch.empty()) words.push_back(patch.patch);
  if (!input.empty()) words.push_back(input);
  return words;
}

void describe_edit(Command& command) {
  const std::shared_ptr<Edit> state = std::make_shared<Edit>();
  command.text("PATCH", "", state->patch.patch, "A patch file, or a preset's name");
  command.text("INPUT", "", state->input, "An audio file to play through it");
  state->patch.describe_overrides(command);
  command.examples({"patchfuse edit", "patchfuse edit my-fuzz.yaml guitar.wav"});
  command.on_run([state]() -> Status { state->run(); });
}

}  // namespace patchfuse::cli
