#pragma once

#include "core/ir/program.hpp"

namespace patchfuse {

enum class Architecture { x86_64, aarch64 };

/// Lowers a patch afresh, for any sample rate and for so many channels together.
using LowerFor = std::function<std::unique_ptr<Program>(int channels)>;

/// What `read_images` reads: images that run on any CPU of the architecture, under any system. There is one for each
/// width of vector, and for a mono patch another for two channels where `must_pair` says so or that is quicker.
std::string compile_portable(const LowerFor& lower_for, bool must_pair, Architecture architecture);

}  // namespace patchfuse
