#pragma once

#include "editor/listening/midi_map.hpp"
#include "editor/listening/recorder.hpp"
#include "editor/listening/snapshots.hpp"
#include "editor/model/commands/commands.hpp"
#include "editor/sound/studio.hpp"

namespace patchfuse::editor {

/// What every panel works on: the document with its commands, and its sound.
class Workspace : public Commands {
 public:
  Playback playback;
  Studio studio{document, playback};
  MidiMap midi{*this};
  Snapshots snapshots{document, studio};
  Recorder recorder{*this, playback, studio.live};
};

}  // namespace patchfuse::editor
