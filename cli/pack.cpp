#include "host/pack.hpp"

#include <iostream>

#include "cli/commands.hpp"
#include "cli/patch_options.hpp"
#include "cli/taken_files.hpp"

namespace patchfuse::cli {
namespace {

struct Pack {
  PatchOptions options;
  std::string folder;
  bool force = false;

  [[nodiscard]] Status run() const {
    const Patch patch = options.load();
    const std::vector<std::filesystem::path> written =
        pack_patch(patch, folder, force ? Existing::replace : Existing::keep);
    report_taken_files(patch);
    for (const std::filesystem::path& file : written) std::cout << file.string() << "\n";
    return Status::success;
  }
};

}  // namespace

void describe_pack(Command& command) {
  const std::shared_ptr<Pack> state = std::make_shared<Pack>();
  command.text("PATCH", "", state->options.patch, "A patch file, or a preset's name", Need::required);
  command.texts("--set", "NODE.PARAM=VALUE", state->options.overrides,
                "Change a parameter or a macro in the copy; repeatable");
  command.text("-o,--output", "FOLDER", state->folder, "The folder; it is made if need be", Need::required);
  command.flag("--force", state->force, "Replace files of the same names in the folder");
  command.examples({"patchfuse pack amp-and-cabinet -o my-amp"});
  command.on_run([state] { return state->run(); });
}

}  // namespace patchfuse::cli
