#include "editor/model/files/patch_files.hpp"

#include "core/patch/endpoints.hpp"
#include "host/library.hpp"

namespace patchfuse::editor {

namespace fs = std::filesystem;

Patch read_for_editing(const fs::path& file_or_preset) {
  const fs::path file = fs::absolute(find_patch(file_or_preset));
  Report report(file.string());
  Patch patch = read_patch_file(file, report);
  for (const Node& node : patch.nodes) {
    if (const std::optional<std::string> fault = fault_in_node_name(node.name)) report.error(node.location, *fault);
  }
  report.throw_if_failed();
  return patch;
}

bool is_preset(const fs::path& file) {
  std::error_code ignored;
  return !file.empty() && fs::equivalent(fs::weakly_canonical(fs::absolute(file, ignored), ignored).parent_path(),
                                         preset_folder(), ignored);
}

bool is_named_as_patch(const fs::path& file) {
  return contains({".yaml", ".yml"}, lowercase(file.extension().string()));
}

std::string title_of(const Patch& patch) {
  if (!patch.name.empty()) return patch.name;
  return patch.file.empty() ? "Untitled" : patch.file.stem().string();
}

std::string file_stem_of(const Patch& patch) {
  if (!patch.file.empty()) return patch.file.stem().string();
  return replace_all(replace_all(lowercase(title_of(patch)), " ", "-"), "/", "-");
}

}  // namespace patchfuse::editor
