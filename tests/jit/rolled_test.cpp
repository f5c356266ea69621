// Code for many phases or many linked channels stands once. The interpreter writes both out, so it is the judge.
#include <patchfuse/export.hpp>

#include "host/library.hpp"
#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

void expect_as_written_out(const Patch& patch, int channels, const std::string& knob = "", float value = 0) {
  Audio input;
  for (int channel = 0; channel < channels; ++channel)
    input.push_back(noise(1500, 0.9 / (1 + channel % 3), channel + 1));
  Processor jit = compile(patch, {.channels = channels});
  Processor reference = compile(patch, {.channels = channels, .engine = Engine::reference});
  for (int round = 0; round < 2; ++round) {
    EXPECT_LT(null_db(stream(jit, input, round == 0 ? 512 : 0), stream(reference, input, 512)), -90) << to_yaml(patch);
    for (Processor* each : {&jit, &reference}) each->set(knob, value);
  }
}

size_t lines_in(const std::string& text) { return std::ranges::count(text, '\n'); }

TEST(RolledPhases, SoundAsTheyDoWrittenOutWithWiresGlidesAndABias) {
  for (const int factor : {2, 16}) {
    const Patch patch = patch_of(
        concat("b: {type: drive, amount: 3, bias: 0.2}, l: {type: lfo, rate: 900, depth: 0.1}, f: {type: filter}, "
               "c: {type: knee_clip, antialias: true, oversample: ",
               factor, "}, d: {type: curve, antialias: true, oversample: ", factor, "}"),
        "in -> b -> c -> d -> f -> out, l -> c.knee");
    EXPECT_HAS(compiled_text(patch, {}, Stage::plan), concat("d: loop over ", factor, " phases"));
    expect_as_written_out(patch, 1, "c.threshold", 0.3F);
  }
}

TEST(RolledPhases, KeepAnExportShort) {
  const auto length = [](int factor, ExportStyle style) {
    return lines_in(
        export_cpp(one_node(concat("type: curve, antialias: true, oversample: ", factor)), {.style = style}));
  };
  for (const ExportStyle style : {ExportStyle::fast, ExportStyle::simple})
    EXPECT_LT(length(16, style), 3 * length(2, style));
}

TEST(RolledChannels, SoundAsTwinsDo) {
  for (const char* fields :
       {"type: compressor, attack: 1", "type: gate, threshold: 0.8, oversample: 2", "type: limiter, ceiling: 0.3"})
    expect_as_written_out(patch_of(concat("b: {type: drive, bias: 0.1}, n: {", fields, "}"), "in -> b -> n -> out"), 5,
                          "b.amount", 2);
  expect_as_written_out(load_patch("matched-drive"), 3);
}

TEST(RolledChannels, HaveTheSameCodeHoweverManyTheyAre) {
  const Patch patch = load_patch("matched-drive");
  EXPECT_EQ(compiled_text(patch, {.channels = 64}, Stage::signal),
            compiled_text(patch, {.channels = 3}, Stage::signal));
}

TEST(RolledChannels, GiveWayToTwinsInFeedback) {
  expect_as_written_out(patch_of("n: {type: compressor}, d: {type: delay, time: 0.1}, g: {type: gain, gain: 0.3}",
                                 "in -> n -> d -> g -> n -> out"),
                        3);
}

}  // namespace
}  // namespace patchfuse::test
