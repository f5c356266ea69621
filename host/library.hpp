#pragma once

#include <patchfuse/patchfuse.hpp>

#include "core/lower/lower.hpp"
#include "core/patch/named_files.hpp"
#include "host/feedback_ranges.hpp"
#include "nodes/nodes.hpp"

// The steps between a file and a processor, for the command line and the editor.
namespace patchfuse {

/// An existing file wins over a preset of the same name. Throws if there is neither.
std::filesystem::path find_patch(const std::filesystem::path& file_or_preset);
/// Reports faults of form only.
Patch read_patch_file(const std::filesystem::path& file, Report& report);

/// Looks up names, loads files and reports every fault that does not depend on the sample rate.
Graph resolve_patch(const Patch& patch, Report& report, const Registry& types = node_types());

/// As the public `check`, which takes the knobs that are offered by choice.
Diagnostics check(const Patch& patch, const CompileOptions& options, Offered offered);
/// As the public `compile`, for a patch that has been resolved into `graph`, with `report` as that left it.
Processor compile(Graph graph, const CompileOptions& options, Report& report);

/// Checks and lowers. Throws an `Error` that lists every fault.
std::unique_ptr<Program> lower_patch(const Patch& patch, const LowerOptions& options, Report& report);

/// Whether it is a mono patch whose channels are linked or differ. Throws an `Error` that lists every fault.
bool needs_channels_together(const Patch& patch);

/// For a processor compiled with `quick`: a job that compiles the rest, and hands it to that processor, which keeps its
/// state. The job may run on any thread, while the processor plays or after it has been moved or destroyed.
std::function<void()> compile_rest(const Processor& processor);

enum class Stage { signal, plan, llvm, assembly };
std::string compiled_text(const Patch& patch, const CompileOptions& options, Stage stage);

}  // namespace patchfuse
