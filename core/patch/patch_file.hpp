#pragma once

#include <patchfuse/patch.hpp>

#include "core/report.hpp"
#include "core/types/registry.hpp"

namespace patchfuse {

inline constexpr int patch_format_version = 1;

inline Names patch_keys() {
  return {"patchfuse", "name",    "description", "channels", "normalize", "nodes", "wires", "expose", "layout",
          "author",    "version", "tags",        "patches",  "macros",    "notes", "id",    "colour"};
}
inline Names macro_keys() { return {"label", "symbol", "value", "turns"}; }
inline Names control_keys() { return {"knob", "symbol", "label", "range"}; }

/// Reads a patch file's bytes. It reports faults of form, and leaves what the nodes and wires mean to `resolve`, so a
/// half-made patch still opens. It throws if the text cannot be read on.
Patch read_patch(std::string_view bytes, const Registry& registry, Report& report);

/// A file's bytes, up to just past the limit for a patch.
std::string read_patch_bytes(const std::filesystem::path& file);

}  // namespace patchfuse
