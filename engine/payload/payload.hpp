#pragma once

#include <tuple>

#include "engine/image_bytes.hpp"
#include "engine/payload/plugin_description.hpp"

// A shell is a plug-in with no patch in it. An export adds the payload: a description, and the patch's images.
namespace patchfuse::plugin {

/// It goes up with any change to a `Description`, or to how a payload is laid out.
inline constexpr std::uint32_t payload_version = 1;

/// Each shell has one. An export finds it by its first three fields, and fills in the others.
struct PayloadMark {
  std::array<char, 24> tag{"patchfuse payload mark"};
  std::uint32_t reads_payloads = payload_version;
  std::uint32_t reads_images = image_version;
  std::uint64_t distance = 0;  ///< From the mark to the payload, in memory.
  std::uint64_t size = 0;
};

struct Payload {
  Description description{};
  std::vector<Image> images{};
};

/// `images` are as `write_images` gives them. They run where they lie, if the result is aligned as they must be.
std::string write_payload(const Description& description, std::string_view images);
/// Throws `BadImage` if the bytes are damaged. They must outlive the result.
Payload read_payload(std::string_view bytes);

// Each structure's fields in their order, for a payload and for C++ source alike. The notices are not among them.

inline auto fields_of(Lineage& x) { return std::tie(x.is_stated, x.knob, x.numbered, x.has_alias); }
inline auto fields_of(Control& x) {
  return std::tie(x.id, x.name, x.unit, x.kind, x.initial, x.minimum, x.maximum, x.by_ratio, x.glides_by_ratio,
                  x.lineage);
}
inline auto fields_of(ChannelForm& x) { return std::tie(x.id, x.name, x.channels, x.hashed_id); }
inline auto fields_of(Description& x) {
  return std::tie(x.vendor, x.version, x.about, x.has_sidechain, x.tail_seconds, x.forms, x.controls);
}

}  // namespace patchfuse::plugin
