#pragma once

namespace patchfuse {

/// All that comes with one call to process. The buffers may have any alignment, and an output may be its own input.
struct AudioBlock {
  const float* const* inputs = nullptr;
  float* const* outputs = nullptr;
  int frames = 0;
  const float* const* sidechain = nullptr;
  int sidechain_channels = 0;

  /// Null for silence. The side-chain's channels repeat, so a mono one feeds all.
  [[nodiscard]] const float* sidechain_of(int channel) const noexcept {
    return sidechain == nullptr || sidechain_channels <= 0 ? nullptr : sidechain[channel % sidechain_channels];
  }
};

}  // namespace patchfuse
