#include <iostream>

#include "cli/commands.hpp"
#include "cli/patch_options.hpp"
#include "host/library.hpp"

namespace patchfuse::cli {
namespace {

struct Ir {
  PatchOptions options;
  std::string stage = "llvm";

  [[nodiscard]] Status run() const {
    const std::map<std::string, Stage> stages{{"signal", Stage::signal},
                                              {"plan", Stage::plan},
                                              {"loop", Stage::loop},
                                              {"llvm", Stage::llvm},
                                              {"asm", Stage::assembly}};
    std::cout << compiled_text(options.load(), options.compile_options(), stages.at(stage));
    return Status::success;
  }
};

}  // namespace

void describe_ir(Command& command) {
  const std::shared_ptr<Ir> state = std::make_shared<Ir>();
  state->options.describe(command);
  state->options.describe_rate(command);
  command.choice("--stage", {"signal", "plan", "loop", "llvm", "asm"}, state->stage, "Which form (default llvm)");
  command.examples(
      {"patchfuse ir soft-clipper", "patchfuse ir diode-pedal --stage plan", "patchfuse ir tanh-cascade --stage asm"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
