#include "editor/model/files/file_parameters.hpp"

#include "editor/model/files/patch_files.hpp"
#include "nodes/nodes.hpp"

namespace patchfuse::editor {
namespace {

bool lists_ending_of(const Parameter& parameter, const std::filesystem::path& file) {
  return contains(parameter.extensions, lowercase(file.extension().string()));
}

}  // namespace

const Names& endings_of(const Parameter& parameter) {
  static const Names of_sounds{".wav", ".flac", ".aif", ".aiff", ".ogg", ".opus", ".mp3", ".m4a", ".caf", ".w64"};
  return parameter.kind == ParameterKind::audio_file ? of_sounds : parameter.extensions;
}

const NodeType* type_for(const std::filesystem::path& file) {
  for (const NodeType* type : node_types().types()) {
    if (std::ranges::any_of(type->parameters, [&](const Parameter& one) { return lists_ending_of(one, file); }))
      return type;
  }
  return nullptr;
}

std::string parameter_for(const Face& face, const std::filesystem::path& file) {
  if (is_named_as_patch(file)) return use_of(face.written).empty() ? "" : "use";
  if (face.type == nullptr) return "";
  // Sounds have too many endings to list, so any file that no type claims is taken for one.
  const auto found = std::ranges::find_if(face.type->parameters, [&](const Parameter& parameter) {
    return parameter.kind == ParameterKind::audio_file ? type_for(file) == nullptr : lists_ending_of(parameter, file);
  });
  return found == face.type->parameters.end() ? "" : found->name;
}

const Inspectable* inspectable_file(const Face& face) {
  return face.file ? dynamic_cast<const Inspectable*>(face.file->contents.get()) : nullptr;
}

void oversample_for_file(Patch& patch, const std::string& name) {
  const Diagram diagram(patch);
  const Inspectable* contents = inspectable_file(*diagram.find(name));
  Node& node = *patch.find(name);
  if (contents != nullptr && contents->suggested_oversample() > 1 && node.find("oversample") == nullptr)
    node.set("oversample", contents->suggested_oversample());
}

}  // namespace patchfuse::editor
