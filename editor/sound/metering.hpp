#pragma once

#include <patchfuse/processor.hpp>

#include "editor/model/nesting/trail.hpp"
#include "editor/sound/readings.hpp"
#include "editor/sound/venue.hpp"

// The fused loop has no buffers between nodes to look at, so meters are compiled into it as nodes with no outputs.
namespace patchfuse::editor {

/// For two channels, with no meters and no steady kernel. Throws if the patch is not valid.
Processor compile_quickly(const Patch& patch, double sample_rate);

enum class Kernels { general_only, both };

/// The same sound, with meters for the nodes at the end of the trail. It also throws if the trail leads nowhere, or if
/// the meters take the patch past a limit.
Processor compile_with_meters(Patch patch, const Trail& trail, double sample_rate, Kernels kernels);

/// What the probes of such a processor say of the nodes at the end of a trail.
Measured measured_at(const Trail& trail, const ProbeValues& values);

}  // namespace patchfuse::editor
