#pragma once

#include "core/ir/program.hpp"

namespace patchfuse {

/// A signal at N times the patch's rate is N signals at that rate: its samples within one frame, in order.
using Phases = std::vector<Signal>;

/// A signal and how many frames late it is.
struct Stream {
  Phases phases;
  Signal latency = 0;
};

/// Changes the rate through linear-phase half-band filters, each late by whole frames.
Stream resample(Program& program, Stream stream, std::size_t factor);

/// Raises the rate of a knob's modulation by straight lines, which cannot overshoot.
Stream interpolate(Program& program, Stream stream, std::size_t factor);

}  // namespace patchfuse
