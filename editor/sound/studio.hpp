#pragma once

#include "editor/sound/live_patch.hpp"
#include "editor/sound/node_meters.hpp"

namespace patchfuse::editor {

/// Tells the live patch, the analyst, the trim and the meters what each change to a document or a venue means for them.
/// It has no widgets. All of it is for one thread, which must call `tick` often.
class Studio {
 public:
  Studio(Document& document, Venue& venue);

  void tick();
  /// Whether all that follows from the last change has been delivered.
  [[nodiscard]] bool settled();

  /// Whether the patch has a `sidechain` node, or uses a patch whose own is heard.
  [[nodiscard]] bool takes_sidechain() const { return takes_sidechain_with(live.build()); }
  /// The second sound, while the patch takes one.
  [[nodiscard]] std::optional<Sound> sidechain() const;

  [[nodiscard]] const Trim& trim() const { return trim_; }
  /// Whether each patch that is opened is heard as loud as the dry sound.
  void set_trimming(bool on);
  /// Just after an edit: if trimming is on, the patch is heard as loud as it was.
  void keep_loudness_of(const Patch& before);
  /// Goes to the other of two patches, and plays it as loud as this one.
  void swap_to(Document::Session other);
  /// The other patch has changed.
  void forget_other_trim() { trim_.note_edit(); }

  /// The peaks since the last call.
  Levels take_levels() { return nodes_.take_levels(); }
  /// Empty while nothing plays.
  [[nodiscard]] const Readings& readings() const { return nodes_.readings(); }

  std::function<void()> on_auditioned = [] {};

 private:
  [[nodiscard]] bool takes_sidechain_with(const std::optional<Build>& build) const;
  void follow(Change change);
  void follow_knobs();
  void follow_new_sound();
  void note_edit();
  void restart(Meter& meter) const;
  void measure();

  Document& document_;
  Venue& venue_;
  std::string structure_;
  std::string analysed_;
  Trail metered_;
  bool swapping_ = false;
  Trim trim_;
  NodeMeters nodes_{document_};

 public:
  Audition audition{document_};
  Gauges gauges{48000};
  Analyst analyst{document_, venue_, [this] { return sidechain(); }};
  Trials trials{venue_, gauges, analyst};
  LivePatch live{document_, audition, venue_, trim_, trials};
};

}  // namespace patchfuse::editor
