#pragma once

#include "core/types/inspectable.hpp"
#include "editor/model/diagram/diagram.hpp"

// Which files a node takes. It goes by the kinds and the endings that parameters state, and knows no type.
namespace patchfuse::editor {

/// Those that the files for a parameter usually have, as ".wav".
const Names& endings_of(const Parameter& parameter);
/// The type that has a parameter for files with this ending, or null.
const NodeType* type_for(const std::filesystem::path& file);
/// The parameter of this node that such a file is for, or an empty string.
std::string parameter_for(const Face& face, const std::filesystem::path& file);
/// What the file of this node can tell about it, or null.
const Inspectable* inspectable_file(const Face& face);
/// Gives a node that has just got its first file the `oversample` that the file asks for, unless it states one.
void oversample_for_file(Patch& patch, const std::string& name);

}  // namespace patchfuse::editor
