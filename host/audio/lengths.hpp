#pragma once

#include "host/audio/audio_info.hpp"

// The metadata that depends on a sound's length, for a render that adds a tail. What goes is added to `unread`.
namespace patchfuse {

void drop_length_tags(Metadata& metadata);

/// A sequencer takes a loop's tempo from its length and its count of beats. So the count grows with the length, and a
/// chunk goes if the new length is no whole number of beats.
void recount_beats(Metadata& metadata, std::int64_t old_frames, std::int64_t new_frames);

}  // namespace patchfuse
