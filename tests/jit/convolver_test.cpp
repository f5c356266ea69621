// The run-time convolver alone, at each width, against the sum that defines a convolution.
#pragma GCC diagnostic ignored "-Wpsabi"  // Its wide vectors never cross a call.
#include "engine/convolution/convolver.hpp"

#include <cstring>

#include "tests/support/files.hpp"

namespace patchfuse::test {
namespace {

void copy_taps(const double*, const float* data, int, float* taps, int count) { std::copy_n(data, count, taps); }

template <size_t Lanes>
void expect_direct_sum(size_t hop, size_t length) {
  SCOPED_TRACE(concat(Lanes, " lanes, hop ", hop, ", ", length, " taps"));
  const Samples taps = noise(length, 0.1, 5);
  const size_t frames = (2 * length / hop + 40) * hop;
  // Clicks all along the input keep the direct sum cheap, and take every ring of partitions all the way round.
  Audio input(2, Samples(frames));
  Audio expected = input;
  for (size_t channel = 0; channel < 2; ++channel) {
    for (size_t at = channel; at < frames; at += frames / 23 + 7 * channel) {
      input[channel][at] = std::cos(at);
      for (size_t k = 0; k < std::min(length, frames - at); ++k)
        expected[channel][at + k] += input[channel][at] * taps[k];
    }
  }
  runtime::Convolver<Lanes> convolver;
  convolver.prepare(hop, length, 1, 2, true);
  convolver.tune(0, copy_taps, nullptr, 0, taps.data(), length);
  for (const char* when : {"at first", "after a reset"}) {
    Audio output(2, Samples(frames));
    for (size_t at = 0; at < frames; at += hop) {
      for (size_t channel = 0; channel < 2; ++channel) {
        convolver.take(channel, &input[channel][at]);
        convolver.give(channel, 0, &output[channel][at]);
      }
      convolver.next_hop();
    }
    EXPECT_LT(null_db(output, expected), -120) << when;
    convolver.reset();
  }
}

TEST(Convolver, IsADirectSumOnEitherSideOfEachNewPart) {
  for (const size_t length : {1, 2176, 2177, 24576, 24577, 196608, 196609, 1572865}) expect_direct_sum<4>(64, length);
}

TEST(Convolver, IsADirectSumAtEveryWidthAndAtLongerHops) {
  for (const size_t hop : {64, 128}) {
    expect_direct_sum<1>(hop, 200001);
    expect_direct_sum<8>(hop, 200001);
    expect_direct_sum<16>(hop, 200001);
  }
}

using ConvolverExport = InFolder;

TEST_F(ConvolverExport, PlaysALongResponseAtAnyRateAfterTheMacrosOfWindows) {
  write_sound("ir.wav", {noise(14000, 0.1)});
  write("p.yaml", R"(patchfuse: 1
nodes: {split: {type: crossover, smoothing: 400}, cab: {type: convolver, file: ir.wav, normalize: true, trim: true}}
wires: [in -> split.mid -> cab -> out])");
  write("main.cpp", R"(#include <cstdio>
#define near
#define far
#define small char
#define interface struct
#include "p.hpp"
int main() {
  Cab fx;
  fx.prepare(768000);
  std::vector<float> sound(260000);
  sound[0] = 1;
  for (float* at = sound.data(); at < sound.data() + sound.size(); at += 50) fx.process(&at, &at, 50);
  std::fwrite(sound.data(), 4, sound.size(), stdout);
})");
  const std::string bytes =
      must("patchfuse export p.yaml -o p.hpp --name Cab && g++ -std=c++17 -O1 main.cpp && ./a.out");
  Samples exported(bytes.size() / 4);
  std::memcpy(exported.data(), bytes.data(), bytes.size());
  Processor jit = compile(load_patch(folder / "p.yaml"), {.sample_rate = 768000});
  EXPECT_LT(null_db(exported, stream(jit, {impulse(260000)}, 512)[0]), -90);
}

}  // namespace
}  // namespace patchfuse::test
