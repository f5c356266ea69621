#pragma once

#include "editor/sound/analyst.hpp"
#include "editor/sound/gauges.hpp"
#include "editor/sound/trim.hpp"

namespace patchfuse::editor {

/// Chooses the sound that a trim is measured on. A distortion's gain depends on its input, so a trim that was measured
/// on a silent intro would be far out.
class Trials {
 public:
  /// It may run on any thread, and throws if the sound cannot be read.
  using Maker = std::function<TrialSound()>;

  Trials(const Venue& venue, const Gauges& gauges, const Analyst& analyst)
      : venue_(venue), gauges_(gauges), analyst_(analyst) {}

  Maker next();
  void note_new_sound() { awaits_overview_ = true; }
  /// True once, if a new sound turns out to have a much louder part than the one that was tried.
  bool finds_a_better_part();

 private:
  const Venue& venue_;
  const Gauges& gauges_;
  const Analyst& analyst_;
  bool awaits_overview_ = false;
  Stretch tried_;
};

}  // namespace patchfuse::editor
