#pragma once

#include "core/text/text.hpp"

// What a MIDI source is called from one run to the next.
namespace patchfuse::editor {

struct MidiSource {
  /// It stays the same when the source is plugged in again. The second of two that are alike has "#2" in it.
  std::string name;
  /// As RtMidi lists it, which on ALSA is with the number that its client has for now. Older settings hold this.
  std::string listed;
  bool heard = true;
};

/// The sources that are listed, as in "Pedal:Out 24:0 (ALSA)". Those that `ignored` names in either way are not heard.
std::vector<MidiSource> name_sources(const Names& listed, const Names& ignored);
/// `ignored`, with one of the listed sources turned on or off. It keeps those that are unplugged.
Names with_source(const Names& listed, Names ignored, const std::string& name, bool heard);

}  // namespace patchfuse::editor
