#pragma once

#include "core/lower/phase_walk.hpp"

namespace patchfuse {

/// Puts `input` through a curve with little aliasing. `present_curve` gives that of the walk's present phase. The
/// result is late by its latency.
Stream antialiased(Program& program, PhaseWalk& walk, const Phases& input,
                   const std::function<TransferCurve()>& present_curve);

/// A wire into a knob of such a curve, as it is midway along each line that the curve is then given.
Phases beside_antialiased_input(Program& program, const Phases& modulation);

}  // namespace patchfuse
