#pragma once

#include "tests/support/signals.hpp"

namespace patchfuse::test {

/// Plays a processor, and gives the stretches that are to be compared.
using Performance = std::function<std::vector<Audio>(Processor&)>;

/// As it starts, with its exposed knobs moved, and after a reset.
std::vector<Audio> three_rounds(Processor& processor, const Audio& input, int block, const Audio& sidechain = {});

/// Expects two performances of a patch to cancel to -90 dB in each stretch. No two engines can agree on a sample that
/// lies at a jump, as of a bitcrusher, or on a patch that magnifies rounding. So a stretch may leave more, if the
/// interpreter leaves as much against itself when each knob is off by a few steps of a `float`.
void expect_same_sound(const std::vector<Audio>& got, const std::vector<Audio>& expected, const Patch& patch,
                       const CompileOptions& options, const Performance& perform);

}  // namespace patchfuse::test
