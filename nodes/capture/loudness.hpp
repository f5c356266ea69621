#pragma once

#include "engine/inserts/inserts.hpp"

namespace patchfuse::nam {

/// The RMS of a capture's output, in dB, for a standard noise. The trainer states the same for a recording of its own.
double measured_loudness(const Insert& capture, double sample_rate);

}  // namespace patchfuse::nam
