#pragma once

#include <patchfuse/patchfuse.hpp>

#include "core/lower/lower.hpp"
#include "core/patch/named_files.hpp"
#include "host/feedback_ranges.hpp"
#include "jit/llvm/portable_code.hpp"
#include "nodes/nodes.hpp"

// The steps between a file and a processor, for the command line and the editor.
namespace patchfuse {

class ImageRunner;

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

/// The same, with the nodes' probes kept. A node that has no outputs is built too, as a meter.
Processor compile_with_probes(Graph graph, const CompileOptions& options, Report& report);

/// For a processor compiled with `quick`: a job that compiles its steady kernel, and hands it to that processor, which
/// keeps its state. The job may run on any thread, while the processor plays or after it has been moved or destroyed.
std::function<void()> compile_steady(const Processor& processor);

/// What plays a processor's image, and goes on doing so without it. Throws if it is the reference engine.
std::shared_ptr<ImageRunner> image_runner_of(const Processor& processor);

/// The images that a plug-in plays, as `read_images` takes them. Only its exposed knobs are controls. Throws an `Error`
/// that lists every fault, or `BadImage` if a node type of this program's own has a filter design that a shell lacks.
std::string portable_images(const Patch& patch, int oversample, bool antialias, Architecture architecture);

enum class Stage { signal, plan, loop, llvm, assembly };
std::string compiled_text(const Patch& patch, const CompileOptions& options, Stage stage);

}  // namespace patchfuse
