#pragma once

#include "editor/model/document/document.hpp"
#include "editor/sound/readings.hpp"
#include "editor/sound/worker.hpp"

namespace patchfuse::editor {

/// Keeps a probe in step with the patch that is shown, and runs what has been played through it.
class NodeMeters {
 public:
  explicit NodeMeters(const Document& document) : document_(document) {}

  /// The last probe goes on until `refresh` has made the next.
  void note_rewiring() { stale_ = true; }
  /// Another patch is shown, whose nodes may have the same names.
  void drop_probe();
  void refresh(double sample_rate);
  void set(std::string_view knob, float value);
  /// Forgets the readings.
  void clear();

  /// One tick's worth, which may be none.
  void measure(std::span<const Moment> moments);
  [[nodiscard]] bool settled() { return prober_.idle(); }
  /// The peaks since the last call.
  Levels take_levels() { return std::exchange(levels_, {}); }
  [[nodiscard]] const Readings& readings() const { return readings_; }

 private:
  const Document& document_;
  bool stale_ = true;
  std::shared_ptr<LevelProbe> probe_;
  Levels levels_;
  ProbeHistory history_;
  Readings readings_;
  Worker prober_{Worker::Priority::low};
};

}  // namespace patchfuse::editor
