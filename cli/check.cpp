#include <iostream>

#include "cli/commands.hpp"
#include "cli/patch_options.hpp"

namespace patchfuse::cli {
namespace {

struct Check {
  Names patches;
  PatchOptions options;

  Status run() {
    Status status = Status::success;
    for (const std::string& patch : patches) {
      options.patch = patch;
      Diagnostics found;
      try {
        // A mono patch may be given any number of channels, and two show what passes between them.
        CompileOptions compiling = options.compile_options();
        compiling.channels = 2;
        found = check(options.load(), compiling);
      } catch (const Error& error) {
        found = error.diagnostics();
      }
      print(found);
      if (has_errors(found)) status = Status::bad_input;
      if (found.empty()) std::cerr << patch << ": ok\n";
    }
    return status;
  }
};

}  // namespace

void describe_check(Command& command) {
  const std::shared_ptr<Check> state = std::make_shared<Check>();
  command.texts("PATCH", "", state->patches, "Patch files, or presets' names", Need::required);
  state->options.describe_overrides(command);
  state->options.describe_rate(command);
  command.examples({"patchfuse check my-fuzz.yaml", "patchfuse check patches/*.yaml --rate 96000"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
