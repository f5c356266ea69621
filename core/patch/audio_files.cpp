#include "core/patch/audio_files.hpp"

#include <utility>

namespace patchfuse {
namespace {

namespace fs = std::filesystem;

std::vector<std::string*> references_in(Patch& patch, const Registry& registry) {
  std::vector<std::string*> references;
  for (Node& node : patch.nodes) {
    const NodeType* type = registry.find(node.type);
    for (Assignment& given : node.parameters) {
      const Parameter* parameter = type == nullptr ? nullptr : find_parameter(*type, given.name);
      if (parameter != nullptr && parameter->kind == ParameterKind::audio_file && !given.value.empty())
        references.push_back(&given.value);
    }
  }
  return references;
}

fs::path real_folder_of(const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file, ignored).parent_path(), ignored);
}

}  // namespace

std::vector<fs::path> audio_files_of(Patch patch, const Registry& registry) {
  std::vector<fs::path> files;
  for (const std::string* reference : references_in(patch, registry))
    files.push_back(patch.file.parent_path() / *reference);
  return files;
}

std::string reference_to(const fs::path& audio_file, const fs::path& patch_file) {
  const fs::path whole = real_folder_of(audio_file) / audio_file.filename();
  const fs::path relative = patch_file.empty() ? fs::path() : whole.lexically_relative(real_folder_of(patch_file));
  return relative.empty() || *relative.begin() == ".." ? whole.string() : relative.string();
}

void move_patch(Patch& patch, const fs::path& file, const Registry& registry) {
  const fs::path old_file = std::exchange(patch.file, file);
  if (!file.empty() && !old_file.empty() && real_folder_of(old_file) == real_folder_of(file)) return;
  for (std::string* reference : references_in(patch, registry))
    *reference = reference_to(old_file.parent_path() / *reference, file);
}

}  // namespace patchfuse
