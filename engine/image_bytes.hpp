#pragma once

#include <stdexcept>

#include "engine/image.hpp"

// Images as bytes, for a file or for another process.
namespace patchfuse {

/// It goes up with any change to `Image`, to the loop IR, or to what an insert's numbers mean.
inline constexpr std::uint32_t image_version = 1;

/// The machine code runs where it lies, if the bytes start at a multiple of this in memory that may be executed.
inline constexpr std::size_t image_alignment = 4096;

struct BadImage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// FNV-1a.
std::uint64_t checksum_of(std::string_view bytes);

/// The entry of each piece counts from the start of `machine_code`. What the images share stands once. Throws if one
/// has a filter whose design the engine lacks.
std::string write_images(const std::vector<Image>& images, std::string_view machine_code);

/// Throws if the bytes are damaged, cut short or of another version. Bytes may follow. They must outlive the result.
std::vector<Image> read_images(std::string_view bytes);

/// The one that suits this CPU and so many channels best. Throws if none does.
const Image& best_image(const std::vector<Image>& images, int channels);

}  // namespace patchfuse
