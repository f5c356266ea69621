#pragma once

#include <array>
#include <cstddef>

namespace patchfuse {

/// Live audio is always stereo, and is worked on in pieces of this many frames at most.
inline constexpr std::size_t block_frames = 256;

using Frame = std::array<float, 2>;
using Block = std::array<std::array<float, block_frames>, 2>;

/// All that goes into a patch with one block.
struct LiveBlock {
  Block sound{};
  Block sidechain{};
};

/// One frame of all that goes into a patch and comes out of it.
struct Moment {
  Frame input{};
  Frame sidechain{};
  Frame wet{};
  Frame dry{};  ///< The input, as late as `wet`.
};

inline Frame frame_of(const Block& block, std::size_t index) noexcept { return {block[0][index], block[1][index]}; }

inline void set_frame(Block& block, std::size_t index, Frame frame) noexcept {
  block[0][index] = frame[0];
  block[1][index] = frame[1];
}

}  // namespace patchfuse
