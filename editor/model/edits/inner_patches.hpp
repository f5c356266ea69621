#pragma once

#include "editor/model/edits/edits.hpp"

// A patch's `patches`, and the nodes that use them.
namespace patchfuse::editor {

/// Whether a node runs a mono patch once for each side.
bool is_doubled(const NodeOutline& node);
/// Null if the patch has none of that name.
const InnerPatch* inner_called(const Patch& patch, const std::string& name);

/// How a node of `host` should name a preset's file, or any other.
std::string use_for(const std::filesystem::path& file, const Patch& host);
/// What a node runs, as a patch that stands alone: it has its file, and the `patches` that it can reach. Throws if the
/// node runs none, or if the file cannot be read.
Patch patch_run_by(const Patch& host, const Node& node);
/// The knobs of a node that runs this patch, and what each is inside. A macro has no port.
std::map<std::string, Endpoint> offered_knobs(const Patch& inner);
/// As it is written, or nothing if it is not.
std::optional<std::string> written_value(const Patch& patch, const Endpoint& knob);
void write_value(Patch& patch, const Endpoint& knob, const std::optional<std::string>& value);

/// In lower case, with an underscore for each space or mark.
std::string plain_word(std::string_view text);
/// `wanted`, made into a plain word, and numbered if `use` could already mean something by it.
std::string free_patch_name(const Patch& patch, const std::string& wanted);
/// The nodes that use it follow.
void rename_patch(Patch& patch, const std::string& name, const std::string& new_name);
/// A node has been renamed. An inner patch that had its name, and that only it uses, takes the new one too.
void name_patch_after(Patch& patch, const std::string& old_name, const std::string& node);
/// The `patches` that the nodes need, directly or through others.
NodeSet needed_patches(const Patch& patch);
void remove_unused_patches(Patch& patch);
/// Gives `host` the `patches` that the nodes of `part` need. One that differs from the host's of its name is renamed.
void adopt_patches(Patch& host, Patch& part);
/// Adds a patch from another file to `patches`, and gives its name there.
std::string keep_copy(Patch& host, Patch borrowed);

/// Makes the wires, the macros and the `expose` list follow knobs that have moved or gone.
void follow_knobs(Patch& patch, const KnobMoves& moves);

}  // namespace patchfuse::editor
