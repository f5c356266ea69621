#pragma once

#include "editor/model/document/document.hpp"
#include "editor/sound/metering.hpp"

namespace patchfuse::editor {

/// Turns what the playing code's probes have seen into readings for the nodes that are shown.
class NodeMeters {
 public:
  explicit NodeMeters(const Document& document) : document_(document) {}

  /// The sound has changed. The last readings stand until there are new ones, so that they do not blink.
  void start_afresh() { history_ = {}; }
  void clear();

  /// One tick's worth, which may be none.
  void add(const ProbeValues& values);
  /// The peaks since the last call.
  Levels take_levels() { return std::exchange(levels_, {}); }
  [[nodiscard]] const Readings& readings() const { return readings_; }

 private:
  const Document& document_;
  int empty_ticks_ = 0;
  Levels levels_;
  ProbeHistory history_;
  Readings readings_;
};

}  // namespace patchfuse::editor
