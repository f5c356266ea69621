// Levels and ratios as meters and other effects write them.
#include <algorithm>

#include "tests/support/signals.hpp"

namespace patchfuse::test {
namespace {

double first_knob(const std::string& fields, const std::string& name) {
  const std::vector<KnobInfo> knobs = compile(one_node(fields), {.engine = Engine::reference}).knobs();
  return std::ranges::find(knobs, "n." + name, &KnobInfo::name)->initial;
}

std::string error_in(const std::string& fields) {
  return error_of("patchfuse: 1\nnodes: {n: {" + fields + "}}\nwires: [in -> n -> out]\n");
}

TEST(Quantities, AreReadAsMetersWriteThem) {
  EXPECT_NEAR(first_knob("type: gain, gain: -20 dBFS", "gain"), 0.1, 1e-12);
  EXPECT_NEAR(first_knob("type: gain, gain: -40dBTP", "gain"), 0.01, 1e-12);
  EXPECT_EQ(first_knob("type: gain, gain: -inf dB", "gain"), 0);
  EXPECT_EQ(first_knob("type: compressor, ratio: 2.5:1", "ratio"), 2.5);
  for (const char* fields : {"type: gain, gain: -inf", "type: gain, gain: inf dB", "type: gain, gain: 4:1",
                             "type: compressor, ratio: 1:4", "type: compressor, attack: 3 dBFS"})
    EXPECT_NE(error_in(fields), "") << fields;
}

TEST(Quantities, ALevelOutOfRangeIsToldOfDecibels) {
  EXPECT_HAS(error_in("type: compressor, threshold: -18"), "for decibels write -18 dB");
  EXPECT_HAS(error_in("type: compressor, threshold: -200 dB"), "which is -100 to 20 dB");
}

}  // namespace
}  // namespace patchfuse::test
