#include "warm_bass.hpp"

#include <cstdio>

int main() {
  WarmBass fx;           // WarmBass::channels is 1, or 2 for a stereo patch.
  fx.prepare(48000.0);   // The only call that allocates.
  fx.set(WarmBass::Param::low_drive_amount, 4.0f);

  float samples[512] = {1.0f};
  float* channel = samples;
  fx.process(&channel, &channel, 512);

  for (const WarmBass::ParamInfo& knob : WarmBass::params) {
    std::printf("%s: %g to %g, default %g\n", knob.name, knob.minimum, knob.maximum, knob.initial);
  }
  std::printf("latency: %d frames\n", fx.latency());
}
