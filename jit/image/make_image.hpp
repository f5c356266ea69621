#pragma once

#include "engine/image.hpp"
#include "jit/plan/plan.hpp"

namespace patchfuse {

/// All of an image but its machine code. The plan must be for a number of lanes.
Image make_image(Program& program, Plan& plan);

/// The pieces of a kernel, with no entries yet.
MachineCode outline_of(const Kernel& kernel);

/// The image's functions and the plan's kernels, an instruction to a line, and the names of its memories.
std::string loop_text(const Image& image, const Plan& plan);

}  // namespace patchfuse
