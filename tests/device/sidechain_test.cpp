#include "host/device/player.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/signals.hpp"

namespace patchfuse::test {
namespace {

TEST(PlayerSidechain, IsHeardUntilItIsTakenAway) {
  Player player(48000);
  player.offer(compile(patch_of("s: {type: sidechain}", "s -> out"), {.channels = 2, .quick = true}));
  player.set_source(live_source({0, 1}));
  player.set_sidechain(live_source({1, 2}));
  player.set_playing(true);
  constexpr size_t frames = 8000;
  Samples input;
  for (size_t i = 0; i < frames; ++i) input.insert(input.end(), {0.9F, 0.25F, -0.5F});
  Samples output(2 * frames);
  const size_t before = allocations();
  player.process(input.data(), 3, output.data(), frames);
  EXPECT_EQ(allocations(), before);
  EXPECT_NEAR(output[2 * frames - 2], 0.25, 1e-6);
  EXPECT_NEAR(output.back(), -0.5, 1e-6);

  player.set_sidechain(nullptr);
  player.process(input.data(), 3, output.data(), frames);
  EXPECT_NEAR(output[0], 0.25, 0.001) << "it fades";
  EXPECT_EQ(output.back(), 0);
}

}  // namespace
}  // namespace patchfuse::test
