// What a `patch` node says of a patch whose nodes read files.
#include "tests/support/nesting.hpp"

namespace patchfuse::test {
namespace {

Samples by_reference(const Patch& patch) { return run(patch, noise(200), {.engine = Engine::reference}); }

TEST(NodesWithFiles, OutliveAKnobAntialiasAndBypassAtAnyDepth) {
  for (const std::string holder : {"circuit, file: " SOURCE_FOLDER "/patches/diode-pair.cir",
                                   "capture, file: " SOURCE_FOLDER "/tests/captures/small.nam",
                                   "convolver, file: " SOURCE_FOLDER "/patches/cabinet.wav"}) {
    const auto flat = [&holder](const std::string& of_gain, const std::string& of_clip) {
      return patch_of(
          concat("g: {type: gain", of_gain, "}, c: {type: tanh_clip", of_clip, "}, f: {type: ", holder, "}"),
          "in -> g -> c -> f -> out");
    };
    Patch nested = flat("", "");
    for (const std::string knob : {"g_gain", "p_g_gain"}) {
      SCOPED_TRACE(concat(holder, " ", knob));
      nested = wrapped(nested);
      const auto with = [&nested](const std::string& name, const std::string& value) {
        Patch stated = nested;
        stated.find("p")->set(name, value);
        return by_reference(stated);
      };
      EXPECT_EQ(with(knob, "3"), by_reference(flat(", gain: 3", "")));
      EXPECT_EQ(with("antialias", "true"), by_reference(flat("", ", antialias: true")));
      EXPECT_EQ(with("bypass", "true"), noise(200));
    }
  }
}

TEST(NodesWithFiles, TakeTheKnobsThatTheirFileGives) {
  Patch flat = load_patch("green-overdrive");
  flat.find("pedal")->set("drive", 0.8);
  EXPECT_EQ(by_reference(one_node("type: patch, use: green-overdrive, pedal_drive: 0.8")), by_reference(flat));
}

}  // namespace
}  // namespace patchfuse::test
