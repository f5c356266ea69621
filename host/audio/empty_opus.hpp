#pragma once

#include "host/os/descriptor.hpp"

namespace patchfuse {

/// Given no frames, libsndfile writes only an Opus file's headers, which decoders refuse. This adds a last page, whose
/// position trims away all of its sound.
void end_empty_opus(const Descriptor& file);

}  // namespace patchfuse
